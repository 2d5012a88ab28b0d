"""Telling an execution as source steps."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace

from ...frontend import letters
from ...frontend.letters import Access, Compare, Compute, Test, is_temporary, reads
from ...frontend.program import Program
from ...frontend.syntax import Assign, Call, Return, is_literal
from .execution import CALL, FOLDED, RETURN, Effect, Execution
from .frozen import FrozenMap
from .witness import Heap, Step

MAX_STEPS_UNFOLDED = 1000
"""In a longer witness, each finished call of more than a few steps is shown as one."""

_SHORT_CALL = 20


class SourceSteps:
    """The steps of an execution. `step_of[i]` is the step that event i is part of."""

    def __init__(
        self,
        program: Program,
        effects: Sequence[Effect],
        element: Callable[[str], str] | None = None,
        heaps: Iterable[Heap] = (),
        relevant: Container[int] | None = None,
    ) -> None:
        self._heap: Heap | None = None
        self._is_relevant = True
        heaps = iter(heaps)
        self._printer = program.printer()
        self._texts: dict[int, str] = {}
        self._all: list[Step] = []
        self._open: list[int] = []
        self._calls: dict[int, int] = {}
        owners: list[int] = []
        values: dict[str, str] = {}
        returning, null = False, program.module.forest and program.module.forest.null.name
        for index, effect in enumerate(effects):
            kind, edge, length = effect.event
            owners.append(len(self._all))
            self._heap, self._is_relevant = next(heaps, None), relevant is None or index in relevant
            is_entry = isinstance(edge.origin, Call) and edge.origin.is_entry
            if element and edge.origin and not (is_entry and kind == RETURN):
                values.update((program.spelling(x), element(v)) for x, v in _shown_values(effect) if _is_named(x, null))
            if is_entry:
                if kind in (CALL, FOLDED):
                    self._add(effect, "statement", None, values)
                continue
            if kind == RETURN:
                self._calls[self._open.pop()] = len(self._all)
                returning = True
            if kind == CALL:
                self._add(effect, "call", None, values)
                self._open.append(len(self._all) - 1)
            elif kind == FOLDED:
                self._add(effect, "folded", f"{length:,} edges", values)
            elif edge.ends is not None or (edge.origin is not None and index == len(effects) - 1):
                after_fold = index > 0 and effects[index - 1].event.kind == FOLDED and isinstance(edge.origin, Call)
                if not after_fold or effects[index - 1].event.edge.ends is not None:
                    self._add(effect, "return" if returning else "statement", edge.ends or None, values)
                returning = False
        self.step_of = [self._all[min(owner, len(self._all) - 1)] for owner in owners] if self._all else []
        self.stack = tuple(self._all[index] for index in self._open)
        self.steps = tuple(self._all) if len(self._all) <= MAX_STEPS_UNFOLDED else self._folded()

    @classmethod
    def of(cls, program: Program, execution: Execution) -> SourceSteps:
        """Without values."""
        return cls(program, [Effect(event) for event in execution])

    def place(self, event: int | None) -> tuple[Step | None, int | None]:
        """The step of an event, and its index among `steps` unless it is folded away."""
        step = None if event is None else self.step_of[event]
        return step, next((index for index, other in enumerate(self.steps) if other is step), None)

    def _add(self, effect: Effect, kind: str, outcome: str | None, values: dict[str, str]) -> None:
        origin = effect.event.edge.origin
        assert origin is not None
        line, column = origin.position
        if id(origin) not in self._texts:
            self._texts[id(origin)] = self._printer.step(origin)
        text = self._texts[id(origin)]
        self._all.append(
            Step(line, column, text, kind, outcome, len(self._open), FrozenMap(values), self._is_relevant, self._heap)
        )
        values.clear()

    def _folded(self) -> tuple[Step, ...]:
        shown, index = [], 0
        while index < len(self._all):
            last = self._calls.get(index, index)
            if last - index > _SHORT_CALL:
                shown.append(replace(self._all[last], kind="folded", outcome=f"{last - index - 1:,} steps"))
                index = last
            else:
                shown.append(self._all[index])
            index += 1
        return tuple(shown)


def _is_named(variable: str, null: str | None) -> bool:
    return not is_temporary(variable) and not is_literal(variable) and variable != null


def _shown_values(effect: Effect) -> list[tuple[str, str]]:
    edge = effect.event.edge
    in_condition = not isinstance(edge.origin, Assign | Call | Return)
    if in_condition and isinstance(edge.letter, Compare | Test | Compute | Access):
        return list(zip(reads(edge.letter), effect.operands, strict=True))
    shared = edge.letter.shared if effect.event.kind == CALL and isinstance(edge.letter, letters.Call) else 0
    return [(variable, value) for variable, value in effect.written[: len(effect.written) - shared] if value]
