"""Where two sets of rules differ: both automata run side by side until they judge an execution differently."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..automaton.plan import Move, letter_plan
from ..automaton.search import AnyState, Plain, Request, Search
from ..automaton.steps import EMPTY, Automaton, Outcome
from ..budget import Budget
from ..coherence.decision import up_to_last_letter
from ..executions.execution import Execution, execution_to
from ..rulebook.rulebook import Rulebook


class Summary(NamedTuple):
    """What the feasibility automaton finds by itself, with no ladder and no replay."""

    states: int
    failure_reachable: bool


class Difference(NamedTuple):
    execution: Execution
    judgements: tuple[str, ...]


def summarise(rulebook: Rulebook, budget: Budget) -> Summary:
    graph = rulebook.program.graph
    failures = {assertion.failure for assertion in graph.assertions}
    machine = Plain(Automaton(rulebook, budget, "feasibility", "forgetting"))
    states, fails = 0, False
    for batch in Search(letter_plan(graph, rulebook.has_user_rules), machine, budget).batches():
        states += sum(step.is_new for step in batch)
        fails |= any(step.point.node in failures or step.outcome.remarks("violation") for step in batch)
    return Summary(states, fails)


def shortest_difference(rulebooks: Sequence[Rulebook], budget: Budget) -> Difference | None:
    """Feasibility and coherence are searched apart, since coherence goes on along infeasible executions."""
    plan = letter_plan(rulebooks[0].program.graph, any(rulebook.has_user_rules for rulebook in rulebooks))
    found = []
    for concern in ("feasibility",) if rulebooks[0].has_heap else ("feasibility", "coherence"):
        machine = _SideBySide([Plain(Automaton(rulebook, budget, concern, "forgetting")) for rulebook in rulebooks])
        steps = (step for batch in Search(plan, machine, budget).batches() for step in batch if step.outcome.notes)
        if step := next(steps, None):
            found.append(Difference(up_to_last_letter(execution_to(step.arrival)), step.outcome.notes))
    return min(found, key=lambda difference: len(difference.execution), default=None)


class _SideBySide:
    """Its state has pairs (side, state), several after a split. A step has notes only if the sides disagree."""

    def __init__(self, sides: Sequence[Plain]) -> None:
        self.sides = sides
        self.initial = frozenset(enumerate([EMPTY] * len(sides)))

    def advance(self, requests: Sequence[Request]) -> list[Outcome]:
        columns = []
        for number, side in enumerate(self.sides):
            groups = [_requests_of(number, *request) for request in requests]
            outcomes = iter(side.advance([request for group in groups for request in group]))
            columns.append([[way for _ in group for way in next(outcomes).ways()] for group in groups])
        return [self._combine(ways) for ways in zip(*columns, strict=True)]

    def _combine(self, sides: Sequence[Sequence[Outcome]]) -> Outcome:
        judgements = tuple(map(_judgement, sides))
        states: AnyState = frozenset((number, way.state) for number, ways in enumerate(sides) for way in ways)
        if len(set(judgements)) > 1:
            return Outcome(states, judgements)
        # Past an agreed violation the marks of coherence mean nothing, so there is nothing to compare.
        return Outcome(None if not states or sides[0][0].remarks("incoherent") else states)


def _requests_of(side: int, both: AnyState, move: Move, done: AnyState | None) -> list[Request]:
    summaries = [None] if done is None else [state for number, state in done if number == side]
    return [(state, move, summary) for number, state in both if number == side for summary in summaries]


def _judgement(ways: Sequence[Outcome]) -> str:
    if not ways:
        return "infeasible"
    found = {f"not coherent ({kind.replace('_', ' ')})" for way in ways for kind in way.remarks("incoherent")}
    found |= {f"violation {what}" for way in ways for what in way.remarks("violation")}
    return ", ".join(sorted(found)) or "accepted"
