"""The last rung: follow executions with nothing dropped, shortest first. Exact, but it ends only if they all do."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from ..automaton.actions import Actions, joined
from ..automaton.plan import call_on, letter_plan
from ..automaton.steps import EMPTY, Automaton, Outcome, State
from ..executions.execution import CALL, EDGE, RETURN, Event, Unfolding
from .confirmation import Confirmer
from .evidence import INFEASIBLE, VIOLATION, Enumeration, Finding
from .reachability import Problem, Turns

METHOD = "following executions with nothing dropped"
_BATCH = 32
_PATIENCE_UNDER_LAWS = 12
"""An execution may have no finite model although a longer one has."""


class _Prefix(NamedTuple):
    """An execution so far. Giving the rules all its knowledge anew takes less memory than keeping its state."""

    earlier: _Prefix | None
    events: tuple[Event, ...]
    knowledge: Actions

    def chain(self) -> list[_Prefix]:
        links: list[_Prefix] = [self]
        while links[-1].earlier:
            links.append(links[-1].earlier)
        return links[::-1]

    def execution(self) -> list[Event]:
        return [event for link in self.chain() for event in link.events]


class _Tip(NamedTuple):
    prefix: _Prefix
    node: int
    unfolding: Unfolding
    state: State


class Unrolling:
    """`doubts` counts, for each goal, the executions that were neither confirmed nor refuted."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph = problem.graph
        self.stepwise = not problem.rulebook.allows_reductions
        self.confirmer = Confirmer(problem.replayer, METHOD)
        self.infeasible: list[_Prefix] = []
        self.doubts: Counter[int] = Counter()
        self.patience = _PATIENCE_UNDER_LAWS if problem.rulebook.has_laws else 1
        self.max_cases = inf if self.stepwise else 1
        self.keeps_states = self.stepwise or problem.rulebook.has_heap
        self.paths = problem.paths
        if self.stepwise:
            self.paths = {node: [move.edges for move in moves] for node, moves in letter_plan(self.graph).moves.items()}
        if self.keeps_states:
            self.automaton = problem.replayer.automaton("feasibility", *["saturation"] * problem.rulebook.has_laws)
        else:
            self.automaton = Automaton(problem.rulebook, problem.budget, "feasibility", cache=False)

    def run(self) -> Turns:
        problem, unfolding = self.problem, Unfolding(self.graph)
        start = _Tip(_Prefix(None, (), ""), self.graph.main.entry, unfolding, EMPTY)
        queue = deque([(start, unfolding.opening() if self.stepwise else "")])
        while queue and not problem.pending <= self._given_up():
            problem.budget.check()
            batch = [queue.popleft() for _ in range(min(len(queue), _BATCH))]
            jobs = [(tip.state, self._letter(tip, new), None) for tip, new in batch]
            problem.budget.transitions += len(batch)
            problem.budget.work += len(batch)
            for (tip, _), outcome in zip(batch, self.automaton.steps(jobs, self.max_cases), strict=True):
                self.infeasible += [tip.prefix] if outcome.state is None else []
                for way in outcome.ways():
                    problem.budget.states += 1
                    self._examine(tip, way)
                    queue.extend(self._successors(tip._replace(state=way.state or EMPTY)))
            yield False
        proof = Enumeration(_Executions(self.infeasible))
        problem.settle(problem.pending - self.doubts.keys(), Finding(False, METHOD, proof))

    def _given_up(self) -> set[int]:
        return {goal for goal, count in self.doubts.items() if count >= self.patience}

    def _examine(self, tip: _Tip, outcome: Outcome) -> None:
        # The laws have more to say than was heard, and a variant might have reported it.
        if "cut_off" in outcome.notes and self.problem.rulebook.needs_bounds:
            self.doubts.setdefault(VIOLATION, 0)
        for goal in [tip.node] + [VIOLATION] * bool(outcome.remarks("violation")):
            if goal in self.problem.pending - self._given_up():
                alarm = self.problem.examine(goal, tip.prefix.execution(), self.confirmer)
                if alarm and alarm.why == INFEASIBLE:
                    self.infeasible.append(tip.prefix)
                elif alarm:
                    self.doubts[goal] += 1

    def _letter(self, tip: _Tip, new: Actions) -> Actions:
        if self.keeps_states or not new:
            return new
        return joined(*(link.knowledge for link in tip.prefix.chain()))

    def _successors(self, tip: _Tip) -> Iterator[tuple[_Tip, Actions]]:
        for events, node in self._ways(tip):
            unfolding = tip.unfolding.fork()
            effects = unfolding.follow(events)
            new = joined(*(effect.actions(self.graph) if self.stepwise else effect.knowledge() for effect in effects))
            yield _Tip(_Prefix(tip.prefix, events, new), node, unfolding, tip.state), new

    def _ways(self, tip: _Tip) -> Iterator[tuple[tuple[Event, ...], int]]:
        caller = tip.unfolding.caller
        if caller and tip.node == self.graph.routine_at(tip.node).exit:
            [path] = self.paths[caller.edge.source]
            yield (Event(RETURN, path[0]), *(Event(EDGE, edge) for edge in path[1:])), path[-1].target
            return
        for path in self.paths.get(tip.node, ()):
            call = call_on(path[0])
            if call:
                yield (Event(CALL, path[0]),), self.graph.routines[call.procedure].entry
            else:
                yield tuple(Event(EDGE, edge) for edge in path), path[-1].target


class _Executions:
    """Written out only if a certificate asks for them."""

    def __init__(self, prefixes: list[_Prefix]) -> None:
        self.prefixes = prefixes

    def __iter__(self) -> Iterator[list[Event]]:
        return (prefix.execution() for prefix in self.prefixes)
