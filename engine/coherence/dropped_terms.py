"""Which terms one execution needs after its variables have lost them, and the story of each."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...frontend.facts import quoted
from ...frontend.letters import Compute
from ...frontend.program import Program
from ..automaton.actions import joined
from ..automaton.steps import EMPTY, Outcome, State
from ..executions.execution import CALL, RETURN
from ..executions.replay import Replayer, Run, classes_of, origin_names
from ..executions.source_steps import SourceSteps
from .violations import NeededTerm

_MAX_APPLICATIONS = 24


class Need(NamedTuple):
    """At event number `moment`, one of these congruent `values` must be held, and no variable has one."""

    moment: int
    values: frozenset[str]


def _needs_at(moment: int, before: State, outcome: Outcome) -> list[Need]:
    missing = outcome.remarks("missing")
    classes = classes_of(before) if missing else {}
    return [Need(moment, frozenset({name, *(v for v, c in classes.items() if c == name)})) for name in missing]


def all_needs(replayer: Replayer, run: Run) -> list[Need]:
    outcomes = list(replayer.letter_by_letter(run, "coherence"))
    steps = enumerate(pairwise(outcomes))
    return [need for moment, (before, outcome) in steps for need in _needs_at(moment, before.state or EMPTY, outcome)]


def last_needs(replayer: Replayer, run: Run) -> list[Need]:
    """Those of the last letter alone, which takes two steps however long the execution is."""
    moment = max(index for index, effect in enumerate(run.effects) if effect.event.edge.letter)
    frame = next(frame for index, frame in enumerate(run.frames()) if index == moment)
    restores = [f"restore({quoted(variable)},{value})" for variable, value in frame.items()]
    automaton = replayer.automaton("coherence")
    before = automaton.step(EMPTY, joined(*(effect.knowledge() for effect in run.effects[:moment]), *restores)).state
    outcome = automaton.step(before or EMPTY, run.effects[moment].actions(replayer.graph))
    return _needs_at(moment, before or EMPTY, outcome)


def ghost_lineage(run: Run) -> list[int | None]:
    """For each moment, the one whose ghosts it has: the one before, or after a return that of the call."""
    earlier: list[int | None] = [None]
    calls: list[int] = []
    for moment, effect in enumerate(run.effects):
        if effect.event.kind == CALL:
            calls.append(moment)
        earlier.append(calls.pop() if effect.event.kind == RETURN else moment)
    return earlier


class Stories:
    """Explains the needs of one run."""

    def __init__(self, program: Program, run: Run) -> None:
        self.run = run
        self.source_steps = SourceSteps(program, run.effects)
        self.held = [frozenset(frame.values()) for frame in run.frames()]
        self.names = origin_names(run)
        self.computed = {e.result: i for i, e in enumerate(run.effects) if isinstance(e.event.edge.letter, Compute)}

    def first_computed(self, need: Need) -> int:
        return min((self.computed[value] for value in need.values if value in self.computed), default=need.moment)

    def tell(self, need: Need) -> NeededTerm:
        computed = self.first_computed(need)
        holding = [moment for moment in range(need.moment) if not self.held[moment].isdisjoint(need.values)]
        steps = self.source_steps.step_of
        term = self.spell(self.run.effects[computed].result)
        return NeededTerm(term, steps[computed], steps[max(holding, default=computed)], steps[need.moment])

    def spell(self, value: str) -> str:
        return self._spell(value, [_MAX_APPLICATIONS])

    def _spell(self, value: str, allowance: list[int]) -> str:
        if value not in self.computed:
            return self.names[value]
        allowance[0] -= 1
        effect = self.run.effects[self.computed[value]]
        assert isinstance(effect.event.edge.letter, Compute)
        if allowance[0] < 0:
            return "…"
        arguments = [self._spell(operand, allowance) for operand in effect.operands]
        return f"{effect.event.edge.letter.function}({', '.join(arguments)})"

    def crowd(self, needs: Sequence[Need]) -> tuple[list[Need], bool]:
        """The most needs that ghosts must serve at one moment; or one that no ghost can serve, and True."""
        earlier = ghost_lineage(self.run)
        waiting: dict[int, list[Need]] = {}
        for need in needs:
            moment: int | None = need.moment
            while moment is not None:
                if all(need.values.isdisjoint(other.values) for other in waiting.setdefault(moment, [])):
                    waiting[moment].append(need)
                if not self.held[moment].isdisjoint(need.values):
                    break
                moment = earlier[moment]
            if moment is None:
                return [need], True
        return max(waiting.values(), key=len, default=[]), False
