"""The states of a proof that a program is safe. Unlike those of the full automaton, none of them is a failure.

A proof takes long steps, and keeps states only between them. The states within such a step are worked out from there.
"""

from __future__ import annotations

from collections.abc import Iterable

from ...frontend.errors import InputError
from ..automaton.actions import block_actions
from ..automaton.blocks import Path
from ..automaton.plan import SUMMARY, call_on
from ..automaton.search import Plain, Point, Search, Transition
from ..automaton.steps import Job, State
from ..budget import Budget, LimitReached
from ..rulebook.rulebook import Rulebook
from ..safety.evidence import Aligned, Finding, Invariants
from ..safety.heap_search import search_heap
from ..safety.ladder import climb
from ..safety.reachability import Problem
from ..safety.refinement import Refinement
from ..safety.verification import problem_of
from .exploration import Arrow, StateGraph

_NO_STATES = "it was proved by {}, which has no states of this program"


def proof_states(rulebook: Rulebook, budget: Budget, max_ghosts: int) -> StateGraph:
    proof = _proof(rulebook, budget, max_ghosts)
    with budget.phase("exploration"):
        return _Filling(rulebook, proof).graph()


class _AllAtOnce(Problem):
    """Only a search that reaches no goal at all settles any."""

    def settle(self, goals: Iterable[int], finding: Finding) -> None:
        if self.pending <= set(goals):
            super().settle(set(self.pending), finding)


def _proof(rulebook: Rulebook, budget: Budget, max_ghosts: int) -> Invariants:
    problem, name = problem_of(rulebook, budget, max_ghosts), rulebook.program.name
    if not problem.pending or not problem.reductions:
        why = "a proof under this variant keeps no states" if problem.pending else "there is no assertion to prove"
        raise InputError(why, name, hint="leave out --proof")
    goals = set(problem.pending)
    climb(problem)
    if any(finding.reachable for finding in problem.findings.values()):
        raise InputError("the program is unsafe, so there is no proof", name, hint="leave out --proof")
    if problem.pending:
        raise LimitReached("no proof was found")
    first, *others = problem.findings.values()
    if isinstance(first.proof, Invariants) and not first.proof.is_backward and all(f is first for f in others):
        return first.proof
    # Such a proof was needed because the automaton alone forgets too much.
    if beyond := next((f for f in (first, *others) if isinstance(f.proof, Aligned | None)), None):
        raise LimitReached(_NO_STATES.format(beyond.method))
    again = _AllAtOnce(rulebook, budget, goals, 0, reductions=True)
    for _ in search_heap(again) if rulebook.has_heap else Refinement(again, may_guess=True).run():
        budget.check()
    proof = next((finding.proof for finding in again.findings.values()), None)
    if not isinstance(proof, Invariants):
        raise LimitReached(_NO_STATES.format(first.method))
    return proof


class _Filling:
    def __init__(self, rulebook: Rulebook, proof: Invariants) -> None:
        self.cfg, self.paths, search = rulebook.program.graph, proof.paths, proof.search
        assert isinstance(search.machine, Plain)
        self.automaton = search.machine.automaton
        again = Search(search.plan, search.machine, search.budget, search.subsume, search.covers)
        self.transitions = [transition for batch in again.batches() for transition in batch]
        self.numbers: dict[tuple[int, State], int] = {}
        self.arrows: dict[tuple[int, int], Arrow] = {}

    def number(self, node: int, state: State) -> int:
        return self.numbers.setdefault((node, state), len(self.numbers))

    def link(self, source: int, edges: Path, node: int, state: State, call: Transition | None = None) -> int:
        is_first, edge = (node, state) not in self.numbers, next((e for e in edges if e.letter), edges[0])
        target, summary = self.number(node, state), call.arrival.callee if call else None
        last = self.number(summary.parent.node, summary.parent.state) if summary and summary.parent else None
        self.arrows.setdefault(
            (source, target), Arrow(source, target, edge, bool(call and not summary), last, is_first, ())
        )
        return target

    def graph(self) -> StateGraph:
        following: dict[Point, list[Transition]] = {}
        for transition in (t for t in self.transitions if t.point.node != SUMMARY):
            following.setdefault(transition.point, [])
            if transition.source:
                following[transition.source].append(transition)
        # All in one go, so that each path then finds its steps in the cache.
        ways = ((point.state, path) for point in following for path in self.paths.get(point.node, ()))
        self.automaton.steps([job for way in ways if not call_on(way[1][0]) for job in self.jobs(*way).values()])
        for point, transitions in following.items():
            self.number(point.node, point.state)
            for path in self.paths.get(point.node, ()):
                self.fill(point, path, transitions)
        nodes, states = [node for node, _ in self.numbers], [state for _, state in self.numbers]
        return StateGraph(nodes, states, list(self.arrows.values()), 1, frozenset(range(1, len(nodes))))

    def fill(self, point: Point, path: Path, transitions: list[Transition]) -> None:
        sources = [self.number(point.node, point.state)]
        if call_on(path[0]):
            for call in transitions:
                self.link(sources[0], path, call.point.node, call.point.state, call)
            return
        kept = [(t.point.node, t.point.state) for t in transitions if t.point.node == path[-1].target]
        done = 0
        for end, job in self.jobs(point.state, path).items():
            states = [way.state or frozenset() for way in self.automaton.step(*job).ways()]
            arrivals = kept if end == len(path) and kept and states else [(path[end - 1].target, s) for s in states]
            if end == len(path) and not kept and path[-1].target != self.cfg.main.exit:
                return
            sources = [self.link(source, path[done:end], *arrival) for source in sources for arrival in arrivals]
            done = end

    def jobs(self, state: State, path: Path) -> dict[int, Job]:
        """To each statement that starts on the path, and to its end, by the number of edges so far."""
        ends = [end for end in range(1, len(path) + 1) if end == len(path) or path[end].source in self.cfg.starts]
        return {end: (state, block_actions(edge.letter for edge in path[:end] if edge.letter), None) for end in ends}
