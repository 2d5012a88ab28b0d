"""What the rungs of the ladder share: the nodes whose reachability is open, and what has been found out."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterable
from typing import NamedTuple

from .blame import blame
from .blocks import Path, long_paths
from .budget import Budget
from .execution import CALL, Execution, execution_to, is_folded
from .interpreter import runs_on
from .model import Elements, read_model
from .narration import Narration
from .replay import Replayer, Run
from .rulebook import Rulebook
from .search import Point, Search
from .witness import Counterexample, Model

VIOLATION = -2
"""The goal of reaching any violation that a variant defines."""


class Invariants(NamedTuple):
    """A proof: an exhausted search, whose states at the ends of `paths` are inductive."""

    search: Search
    paths: dict[int, list[Path]]


class Enumeration(NamedTuple):
    """A proof: every execution ends well, or starts with one of these infeasible ones."""

    infeasible: Iterable[Execution]


class Finding(NamedTuple):
    """`proof` is None for an unreachable goal when the method leaves none. `what` names a variant's violation."""

    reachable: bool
    method: str
    proof: Invariants | Enumeration | None = None
    counterexample: Counterexample | None = None
    execution: Execution = ()
    what: str | None = None


class Alarm(NamedTuple):
    """An execution to a goal that was not confirmed. `blamed` indexes its contradictory assumptions, if known."""

    execution: Execution
    why: str
    run: Run | None = None
    blamed: Collection[int] = ()


INFEASIBLE = "it is infeasible, but the automaton forgets why"
NO_MODEL = "the rules in force accept it, but the program does not run that way on their model"
TOO_LONG = "it is too long to replay, and not coherent"


class Inquiry:
    """With `witnesses`, a goal counts as reached only after the program has run that way on a model."""

    def __init__(
        self,
        rulebook: Rulebook,
        budget: Budget,
        goals: Iterable[int],
        max_ghosts: int,
        reductions: bool,
        witnesses: bool = True,
    ) -> None:
        self.rulebook = rulebook
        self.budget = budget
        self.program = rulebook.program
        self.graph = rulebook.program.graph
        self.max_ghosts = max_ghosts
        self.reductions = reductions and rulebook.allows_reductions
        self.witnesses = witnesses
        self.replayer = Replayer(rulebook, budget)
        self.pending = set(goals)
        self.findings: dict[int, Finding] = {}
        self.alarms: dict[int, Alarm] = {}
        self.paths = long_paths(self.graph, self.pending - {VIOLATION}) if self.pending else {}

    def settle(self, goals: Iterable[int], finding: Finding) -> None:
        for goal in self.pending.intersection(goals):
            self.pending.remove(goal)
            self.findings[goal] = finding

    def sweep(
        self, search: Search, method: str, proof: Invariants | None, preferred: Collection[int] = ()
    ) -> Generator[None, None, list[Alarm]]:
        """Run a search, pausing after each batch. Settle the goals that it settles, and return its false alarms."""
        undisturbed = set(self.pending)
        arrivals: list[tuple[int, Point]] = []
        alarms: list[Alarm] = []

        def examine_arrivals() -> None:
            while arrivals:
                goal, point = arrivals.pop()
                if goal in self.pending and (alarm := self._examine_point(goal, point, method, preferred)):
                    alarms.append(alarm)

        for batch in search.batches():
            out_of_ghosts = any(transition.outcome.remarks("incoherent") for transition in batch)
            for transition in batch:
                for goal in [transition.point.node] + [VIOLATION] * bool(transition.outcome.remarks("violation")):
                    if goal in undisturbed:
                        undisturbed.remove(goal)
                        arrivals.append((goal, transition.arrival))
            if out_of_ghosts or undisturbed.isdisjoint(self.pending):
                break
            # With no witness to show, the latest arrival goes first: it settles every goal on its way.
            if self.witnesses:
                examine_arrivals()
            yield
        else:
            self.settle(undisturbed, Finding(False, method, proof))
        examine_arrivals()
        return alarms

    def _examine_point(self, goal: int, point: Point, method: str, preferred: Collection[int]) -> Alarm | None:
        execution = execution_to(point)
        if not is_folded(execution):
            return self.examine(goal, execution, method, preferred)
        with self.budget.phase("replay"):
            return self._examine_folded(goal, point, execution, method, preferred)

    def _examine_folded(
        self, goal: int, point: Point, execution: Execution, method: str, preferred: Collection[int]
    ) -> Alarm | None:
        from .folded import is_feasible
        from .small_models import find_model

        if self.rulebook.allows_reductions:
            run = self.replayer.unfold(execution)
            if blamed := blame(self.replayer, run, preferred):
                return self._alarm(goal, Alarm(execution, INFEASIBLE, run, blamed))
        model = None if self.rulebook.variants else find_model(point, self.graph, self.budget)
        feasible = model is not None or is_feasible(point, self.rulebook, self.budget, self.max_ghosts)
        if not feasible:
            return self._alarm(goal, Alarm(execution, TOO_LONG if feasible is None else INFEASIBLE))
        counterexample = _counterexample(Narration.of(self.program, execution), model)
        self.settle([goal], Finding(True, method, None, counterexample, execution))
        return None

    def examine(self, goal: int, execution: Execution, method: str, preferred: Collection[int] = ()) -> Alarm | None:
        """Settle the goal if the execution really reaches it."""
        with self.budget.phase("replay"):
            run = self.replayer.unfold(execution)
            if self.witnesses or not self.rulebook.allows_reductions:
                return self._confirm(goal, execution, run, method, preferred)
            if blamed := blame(self.replayer, run, preferred):
                return self._alarm(goal, Alarm(execution, INFEASIBLE, run, blamed))
            self.settle([goal, *(event.edge.source for event in execution)], Finding(True, method))
            return None

    def _confirm(
        self, goal: int, execution: Execution, run: Run, method: str, preferred: Collection[int]
    ) -> Alarm | None:
        outcome = self.replayer.final(run)
        violations = outcome.remarks("violation") if goal == VIOLATION else []
        if outcome.state is None or (goal == VIOLATION and not violations):
            blamed = blame(self.replayer, run, preferred) if self.rulebook.allows_reductions else None
            return self._alarm(goal, Alarm(execution, INFEASIBLE, run, blamed or ()))
        element = Elements(self.program, outcome.state)
        model = read_model(self.program, run, outcome.state, element)
        ended = [edge for kind, edge, _ in execution if kind != CALL]
        expected = [(edge.origin.position, edge.ends) for edge in ended if edge.origin and edge.ends is not None]
        if not runs_on(self.program, model, expected):
            return self._alarm(goal, Alarm(execution, NO_MODEL))
        narration = Narration(self.program, run.effects, element)
        what = violations[-1] if violations else None
        self.settle([goal], Finding(True, method, None, _counterexample(narration, model), execution, what))
        return None

    def _alarm(self, goal: int, alarm: Alarm) -> Alarm:
        # The first is the shortest, but one that no model runs is the more telling.
        if goal not in self.alarms or (alarm.why != INFEASIBLE and self.alarms[goal].why == INFEASIBLE):
            self.alarms[goal] = alarm
        return alarm


def _counterexample(narration: Narration, model: Model | None) -> Counterexample:
    return Counterexample(narration.steps[-1].line if narration.steps else 1, narration.steps, narration.stack, model)
