"""The subset construction over ghost choices: the set of states that some coherent choice so far leads to."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ...frontend.cfg import Graph
from .actions import Actions, block_actions, joined, passing
from .plan import SUMMARY, Move, call_on
from .search import Request
from .steps import EMPTY, EXHAUSTED, Automaton, Job, Outcome, State

Member = tuple[State, State]
"""The state in which the running procedure was entered, which pairs a return with its call, and the current one."""

Candidate = tuple[State | None, Job]
"""A step to take, and the entry state for its result; None when the result is itself an entry state."""


class Subsets:
    """A machine for the search. Its automaton has the rules for coherence and ghosts, and may have feasibility."""

    initial = frozenset({(EMPTY, EMPTY)})

    def __init__(self, automaton: Automaton, graph: Graph, ghosts: int) -> None:
        self.automaton = automaton
        self.graph = graph
        self.ghosts = ghosts

    def advance(self, requests: Sequence[Request]) -> list[Outcome]:
        # Each stage is evaluated for all requests at once; the next stage then finds its steps in the cache.
        active = [request for request in requests if request[1].actions]
        self.automaton.steps([self._probe(state, move) for members, move, _ in active for _, state in members])
        candidates = [self._candidates(*request) if request[1].actions else [] for request in requests]
        self.automaton.steps([job for options in candidates for _, job in options])
        self.automaton.budget.work += sum(map(len, candidates))
        return [
            self._merge(options) if move.actions and members else Outcome(members)
            for (members, move, _), options in zip(requests, candidates, strict=True)
        ]

    def _probe(self, state: State, move: Move) -> Job:
        """The step that tells which terms are wanted."""
        call = call_on(move.edges[0]) if move.callee is not None else None
        if call:
            passes = passing(call, self.graph.routines[call.procedure])
            return state, joined("offer", passes, block_actions((), call.targets)), None
        return state, move.actions if move.target == SUMMARY else f"{move.actions};save", None

    def _candidates(self, members: frozenset[Member], move: Move, summary: frozenset[Member] | None) -> list[Candidate]:
        options: list[Candidate] = []
        exits: dict[State, list[State]] = {}
        for entry, state in summary or ():
            exits.setdefault(entry, []).append(state)
        for entry, state in members:
            probe = self._probe(state, move)
            [outcome] = self.automaton.steps([probe])
            wanted = outcome.remarks("wanted")
            if move.callee is None:
                surplus = 0 if outcome.remarks("incoherent") else max(0, len(wanted) - self.ghosts)
                for released in combinations(wanted, surplus):
                    options.append((entry, (state, joined(probe[1], *(f"release({c})" for c in released)), None)))
                continue
            for kept in combinations(wanted, min(len(wanted), self.ghosts)):
                call: Job = (state, joined(move.actions, _for_ghosts("pass", kept)), None)
                if summary is None:
                    options.append((None, call))
                    continue
                resume = joined(move.resume, _for_ghosts("pass", kept), _for_ghosts("write", kept))
                entered = self.automaton.steps([call])[0].state
                options += [(entry, (state, resume, done)) for done in exits.get(entered or EMPTY, ())]
        return options

    def _merge(self, options: list[Candidate]) -> Outcome:
        members: set[Member] = set()
        violations: list[set[str]] = []
        for (entry, _), outcome in zip(options, self.automaton.steps([job for _, job in options]), strict=True):
            if outcome.state is None:
                # Ghosts only help to remember, so what one choice refutes is refuted.
                return Outcome(None)
            violations.append({note for note in outcome.notes if note.startswith("violation(")})
            if not outcome.remarks("incoherent"):
                members.add((outcome.state if entry is None else entry, outcome.state))
        # Likewise each choice overestimates the violations.
        return Outcome(frozenset(members), tuple(sorted(set.intersection(*violations))) if members else (EXHAUSTED,))


def _for_ghosts(action: str, classes: Sequence[str]) -> Actions:
    return ";".join(f"{action}(ghost({index}),{name})" for index, name in enumerate(classes))
