"""The events that a failure depends on: a dynamic slice.

It has the events that carry values to the failing check, the tests that let those run, the tests whose other branch
would have changed such a value on its way, and the assumptions about these values.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from ...frontend import syntax as ast
from ...frontend.letters import MISUSE, Access
from ...frontend.program import Program
from ...frontend.walks import guards, statements_in
from .execution import CALL, RETURN
from .provenance import Origin, Provenance
from .replay import Run

_JUMP = "a jump"


def relevant_events(program: Program, run: Run, provenance: Provenance) -> set[int]:
    return _Slice(program, run, provenance).events()


def events_behind(program: Program, run: Run, provenance: Provenance, values: Iterable[Origin]) -> set[int]:
    """Those that these last values depend on. Where two runs part is often a test, so every test is traced too."""
    return _Slice(program, run, provenance).events_behind(values)


class _Slice:
    """A step is a range of events. Each has a `guard`: the test or the call that it runs under, as its step.

    `bypasses` has, for an activation and a variable, the last events of the tests that passed over a change of it.
    """

    def __init__(self, program: Program, run: Run, provenance: Provenance) -> None:
        self.run, self.provenance = run, provenance
        forest = program.module.forest
        self.shared = {*program.graph.signature.globals, *(forest.fields if forest else ())}
        bodies = [procedure.body or () for procedure in program.module.procedures]
        self.enclosing = dict(pair for body in bodies for pair in guards(body, None))
        self.skipped = dict(pair for body in bodies for pair in self._skipped_changes(body))
        self.step_of: list[range] = []
        self.activations: list[int] = []
        self.guard: dict[range, range | None] = {}
        self.bypasses: dict[tuple[int | None, str], list[int]] = {}
        self.returns: dict[range, range] = {}
        self._find_steps()
        self.marked: set[range] = set()
        self.traced: set[range] = set()
        self.values: set[str] = set()
        self.pending: list[tuple[Origin, int]] = []
        self.seen: set[tuple[int, int]] = set()

    def _skipped_changes(self, body: ast.Block) -> Iterator[tuple[tuple[int, str], set[str]]]:
        """For a test and its outcome, what the code that it passes over may change."""
        for statement in statements_in(body):
            if isinstance(statement, ast.While):
                yield (id(statement), "false"), self._changes(statement.body)
            elif isinstance(statement, ast.If):
                later = self._changes(statement.otherwise)
                for arm in reversed(statement.arms):
                    yield (id(arm), "true"), later
                    yield (id(arm), "false"), (own := self._changes(arm.body))
                    later = later | own

    def _changes(self, block: ast.Block) -> set[str]:
        changed: set[str] = set()
        for statement in statements_in(block):
            changed.update(name for name, _ in getattr(statement, "targets", ()))
            changed.update(self.shared if isinstance(statement, ast.Call) else ())
            changed.update([str(statement.target[0])] if isinstance(statement, ast.Store) else ())
            changed.update([_JUMP] if isinstance(statement, ast.Jump | ast.Return | ast.Goto) else ())
        return changed

    def _find_steps(self) -> None:
        frames: list[tuple[range | None, dict[int, range]]] = [(None, {})]
        first, returned_from = 0, None
        for index, ((kind, edge, _), *_) in enumerate(self.run.effects):
            returned_from = frames.pop()[0] if kind == RETURN else returned_from
            call, tests = frames[-1]
            self.activations.append(call.start + 1 if call else 0)
            if kind != CALL and edge.ends is None and index < len(self.run.effects) - 1:
                continue
            step = range(first, index + 1)
            self.step_of += [step] * len(step)
            # A failed access to the heap has an origin of its own, within the statement of the edge before.
            origins = (self.run.effects[event].event.edge.origin for event in reversed(step))
            enclosing = next((self.enclosing[id(origin)] for origin in origins if id(origin) in self.enclosing), None)
            self.guard[step] = returned_from or tests.get(enclosing or 0, call)
            if returned_from:
                self.returns[returned_from] = step
            tests[id(edge.origin)], first, returned_from = step, index + 1, None
            for name in self.skipped.get((id(edge.origin), edge.ends or ""), ()):
                self.bypasses.setdefault(self._owned(name, index), []).append(index)
            frames += [(step, {})] if kind == CALL else []

    def _owned(self, name: str, event: int) -> tuple[int | None, str]:
        return None if name in self.shared else self.activations[event], name

    def events(self) -> set[int]:
        if not self.step_of:
            return set()
        self._trace_with_guards(self.step_of[-1])
        letter, operands = self.run.effects[-1].event.edge.letter, self.provenance.read[-1]
        if isinstance(letter, Access) and letter.verb == MISUSE:
            freed = self.provenance.freed.get(self.provenance.element(operands[0].value))
            self._trace_with_guards(None if freed is None else self.step_of[freed])
        self._follow_values()
        for step in self.guard:
            is_assumption = isinstance(self.run.effects[step[-1]].event.edge.origin, ast.Assume)
            if is_assumption and not self.values.isdisjoint(v for i in step for v in self.run.effects[i].operands):
                self._mark(step)
        self._mark_jumps()
        return {event for step in self.marked for event in step}

    def events_behind(self, values: Iterable[Origin]) -> set[int]:
        self.pending += [(origin, len(self.run.effects) - 1) for origin in values]
        while self.pending:
            self._follow_values()
            self._mark_jumps()
            for step in self.marked - self.traced:
                if self.run.effects[step[-1]].event.edge.ends in ("true", "false"):
                    self._trace_with_guards(step)
        return {event for step in self.marked for event in step}

    def _mark_jumps(self) -> None:
        for activation in {self.activations[step[-1]] for step in self.marked}:
            self._mark_all(self.bypasses.get((activation, _JUMP), ()))

    def _mark(self, step: range | None) -> None:
        while step and step not in self.marked:
            self.marked.add(step)
            self._mark(self.returns.get(step))
            step = self.guard[step]

    def _mark_all(self, events: Iterable[int]) -> None:
        for event in events:
            self._mark(self.step_of[event])

    def _trace_with_guards(self, step: range | None) -> None:
        """Also follow the values that it reads, and those of the tests that it runs under."""
        self._mark(step)
        while step and step not in self.traced and self.run.effects[step[-1]].event.kind != CALL:
            self.traced.add(step)
            self.pending += [(origin, event) for event in step for origin in self.provenance.read[event]]
            step = self.guard[step]

    def _follow_values(self) -> None:
        while self.pending:
            origin, use = self.pending.pop()
            if (id(origin), use) in self.seen or (origin.event is None and origin.value.startswith('"')):
                continue
            self.seen.add((id(origin), use))
            self.values.add(origin.value)
            tests = self.bypasses.get(self._owned(origin.variable, use), [])
            self._mark_all(tests[bisect_left(tests, origin.event or 0) : bisect_left(tests, use)])
            if origin.event is not None:
                self._follow(origin, origin.event)

    def _follow(self, origin: Origin, event: int) -> None:
        step, is_access = self.step_of[event], isinstance(self.run.effects[event].event.edge.letter, Access)
        self._mark(step)
        self.pending += [(source, event) for source in (*origin.sources, *(self.provenance.read[event] * is_access))]
        # A constant says nothing by itself. What it stands for is in the test that chose it.
        if origin.symbol is None and origin.sources[0].event is None and origin.value.startswith('"'):
            self._trace_with_guards(self.guard[step])
            self.pending += [(read, earlier) for earlier in step for read in self.provenance.read[earlier]]
