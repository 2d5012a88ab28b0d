"""The automata's states along one execution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from ...frontend.letters import Copy, Letter
from ..automaton.actions import block_actions, exit_actions, start_actions
from ..automaton.plan import Move, letter_move
from ..automaton.steps import EMPTY, Automaton, Job, Outcome, State
from ..budget import Budget
from ..executions.execution import CALL, EDGE, RETURN, Execution
from ..rulebook.rulebook import Rulebook
from .shown_atoms import ShownAtoms

_MAX_WAYS = 256


class Moment(NamedTuple):
    """The states after a letter, which belongs to event number `event`. `feasibility` is None once it has rejected."""

    event: int
    letter: Letter | None
    feasibility: State | None
    coherence: State
    notes: tuple[str, ...]
    atoms: tuple[str, ...] = ()


def follow(
    rulebook: Rulebook,
    budget: Budget,
    execution: Execution,
    ghosts: Mapping[int, Sequence[Copy]] | None = None,
    shown: Sequence[str] = (),
) -> list[Moment]:
    """One moment for each event, and before it one for each of the ghost assignments `ghosts[event]`.

    The atoms of the predicates `shown` are among the notes. Then the start has a moment too, with event number -1.
    """
    ghosts = ghosts or {}
    letters = [(i, letter) for i, event in enumerate(execution) for letter in (*ghosts.get(i, ()), event.edge.letter)]
    showing = ShownAtoms(rulebook, shown)

    def outcomes(concern: str) -> list[Outcome]:
        automaton = showing.added_to(Automaton(rulebook, budget, concern, "forgetting"), concern)
        return _Walk(automaton, execution, ghosts).best()

    feasibility = outcomes("feasibility")
    coherence = [Outcome(EMPTY)] * len(feasibility) if rulebook.has_heap else outcomes("coherence")
    moments = []
    for (index, letter), first, second in zip([(-1, None), *letters], feasibility, coherence, strict=True):
        notes = sorted({*first.notes, *second.notes})
        moments.append(Moment(index, letter, first.state, second.state or EMPTY, tuple(notes), showing.atoms(notes)))
    return moments if moments[0].atoms else moments[1:]


class _Place(NamedTuple):
    """After `length` letters: the outcome of the last, and the states of the callers."""

    outcome: Outcome
    length: int
    callers: tuple[State, ...]
    earlier: _Place | None


class _Walk:
    """Of the ways through an execution's splits, looks for the longest, and among those for one with a violation."""

    def __init__(self, automaton: Automaton, execution: Execution, ghosts: Mapping[int, Sequence[Copy]]) -> None:
        graph = self.graph = automaton.rulebook.program.graph
        names = sorted({copy.target for copies in ghosts.values() for copy in copies})
        self.automaton = automaton.with_variables(names)
        self.moves = [(EDGE, Move(0, (), start_actions(graph.main) if automaton.rulebook.has_user_rules else ""))]
        for index, (kind, edge, _) in enumerate(execution):
            self.moves += [(EDGE, Move(0, (), block_actions([copy]))) for copy in ghosts.get(index, ())]
            self.moves.append((kind, letter_move(graph, (edge,), names)))

    def best(self) -> list[Outcome]:
        ways = (self._outcomes(end) for end in islice(self._ends(), _MAX_WAYS))
        return max(ways, key=lambda way: [sum(bool(o.ways()) for o in way), any(o.remarks("violation") for o in way)])

    def _outcomes(self, end: _Place) -> list[Outcome]:
        outcomes = [Outcome(None)] * (len(self.moves) - end.length)
        while end.earlier:
            outcomes.append(end.outcome)
            end = end.earlier
        return outcomes[::-1]

    def _ends(self) -> Iterator[_Place]:
        pending = [self._next(_Place(Outcome(EMPTY), 0, (), None))]
        while pending:
            place = next(pending[-1], None)
            if place is None:
                pending.pop()
            elif place.outcome.state is None or place.length == len(self.moves):
                yield place
            else:
                pending.append(self._next(place))

    def _next(self, place: _Place) -> Iterator[_Place]:
        (kind, move), state, callers = self.moves[place.length], place.outcome.state or EMPTY, place.callers
        job: Job = state, move.actions, None
        if kind == RETURN and move.callee is not None:
            summary = self.automaton.step(state, exit_actions(self.graph.routine_at(move.callee))).state
            job, callers = (callers[-1], move.resume, summary or EMPTY), callers[:-1]
        elif kind == CALL:
            callers = (*callers, state)
        return (_Place(outcome, place.length + 1, callers, place) for outcome in self.automaton.cases(job))
