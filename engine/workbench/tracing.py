"""The automata's states along one execution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...frontend.letters import Copy, Letter
from ..asp.rulebook import Rulebook
from ..automaton.actions import block_actions, exit_actions, start_actions
from ..automaton.plan import letter_move
from ..automaton.steps import EMPTY, Automaton, Outcome, State
from ..budget import Budget
from ..executions.execution import CALL, RETURN, Execution


class Moment(NamedTuple):
    """The states after a letter, which belongs to event number `event`. `feasibility` is None once it has rejected."""

    event: int
    letter: Letter | None
    feasibility: State | None
    coherence: State
    notes: tuple[str, ...]


def follow(
    rulebook: Rulebook, budget: Budget, execution: Execution, ghosts: Mapping[int, Sequence[Copy]] | None = None
) -> list[Moment]:
    """One moment for each event, and before it one for each of the ghost assignments `ghosts[event]`."""
    ghosts = ghosts or {}
    letters = [(i, letter) for i, event in enumerate(execution) for letter in (*ghosts.get(i, ()), event.edge.letter)]
    feasibility, coherence = (
        _outcomes(rulebook, Automaton(rulebook, budget, concern, "forgetting"), execution, ghosts)
        for concern in ("feasibility", "coherence")
    )
    return [
        Moment(index, letter, first.state, second.state or EMPTY, tuple(sorted({*first.notes, *second.notes})))
        for (index, letter), first, second in zip(letters, feasibility, coherence, strict=True)
    ]


def _outcomes(
    rulebook: Rulebook, automaton: Automaton, execution: Execution, ghosts: Mapping[int, Sequence[Copy]]
) -> Iterator[Outcome]:
    graph = rulebook.program.graph
    names = sorted({copy.target for copies in ghosts.values() for copy in copies})
    automaton.with_variables(names)

    def step(state: State | None, actions: str, summary: State | None = None) -> Outcome:
        return Outcome(None) if state is None else automaton.step(state, actions, summary)

    outcome = step(EMPTY, start_actions(graph.main) if rulebook.has_user_rules else "")
    callers: list[State | None] = []
    for index, (kind, edge, _) in enumerate(execution):
        for copy in ghosts.get(index, ()):
            outcome = step(outcome.state, block_actions([copy]))
            yield outcome
        move = letter_move(graph, (edge,), names)
        if kind == RETURN and move.callee is not None:
            summary, caller = step(outcome.state, exit_actions(graph.routine_at(move.callee))).state, callers.pop()
            outcome = Outcome(None) if summary is None else step(caller, move.resume, summary)
        else:
            callers += [outcome.state] if kind == CALL else []
            outcome = step(outcome.state, move.actions)
        yield outcome
