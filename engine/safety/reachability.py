"""What the rungs of the ladder share: the goals that are still open, and what has been found out."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterable, Iterator
from math import inf

from ...frontend.letters import Compare, Test
from ..automaton.blocks import MAX_LETTERS, long_paths
from ..automaton.search import Point, Search
from ..automaton.steps import EXHAUSTED, Automaton
from ..budget import Budget
from ..executions.execution import Execution, execution_to, is_folded
from ..executions.replay import Replayer
from ..rulebook.effort import Effort
from ..rulebook.rulebook import Rulebook
from .confirmation import Confirmer
from .evidence import VIOLATION, Alarm, Finding, Invariants

Turns = Iterator[bool]
"""A rung at work. It pauses after each turn, and says whether it would like help from the others."""

_WIDE = 128
_MAX_HISTORY = 16
_LETTERS_UNDER_LAWS = 12
"""A law such as transitivity relates all the values of a step to each other."""


class Problem:
    """With `witnesses`, a goal counts as reached only after the program has run that way on a model.

    `history` has each goal's first few alarms, and `alarms` its most telling one. `gave_up` says why a method did.
    """

    def __init__(
        self,
        rulebook: Rulebook,
        budget: Budget,
        goals: Collection[int],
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
        self.clears_dead_variables = reductions and rulebook.ignores_dead_variables
        self.witnesses = witnesses
        self.replayer = Replayer(rulebook, budget)
        self._has_exact_blame = rulebook.allows_blame and not (rulebook.has_laws or rulebook.has_cases)
        self.pending = set(goals)
        self.tests = [edge for edge in self.graph.edges() if isinstance(edge.letter, Compare | Test)] if goals else []
        self.has_guessed = False
        self.aligns_first = False
        self.gave_up: str | None = None
        self.findings: dict[int, Finding] = {}
        self.alarms: dict[int, Alarm] = {}
        self.history: dict[int, list[Alarm]] = {}
        self.is_out_of_ghosts = False
        most_letters = _LETTERS_UNDER_LAWS if rulebook.program.all_laws() else MAX_LETTERS
        self.paths = long_paths(self.graph, self.pending - {VIOLATION}, most_letters) if self.pending else {}

    def automaton(self, *concerns: str, depth: int = 0, reach: int = 1, effort: Effort | None = None) -> Automaton:
        """For a search, which forgets. So it has the bounds of the variants' rules, if forgetting can mislead them."""
        rulebook = self.rulebook.at(effort) if effort else self.rulebook
        concerns = ("feasibility", "forgetting", *concerns, *["bounds"] * rulebook.needs_bounds)
        return Automaton(rulebook, self.budget, *concerns, depth=depth, reach=reach)

    def tests_of_goals(self) -> set[int]:
        """The nodes of the tests within the assertions that are still open."""
        asked = {id(assertion.statement) for assertion in self.graph.assertions if assertion.failure in self.pending}
        return {edge.source for edge in self.tests if id(edge.origin) in asked}

    def settle(self, goals: Iterable[int], finding: Finding) -> None:
        for goal in self.pending.intersection(goals):
            self.pending.remove(goal)
            self.findings[goal] = finding

    def sweep(
        self,
        search: Search,
        automaton: Automaton,
        method: str,
        proof: Invariants | None,
        preferred: Collection[int] = (),
        patience: float = inf,
    ) -> Generator[bool, None, list[Alarm]]:
        """Run a search, pausing after each batch. Settle the goals that it settles, and return its false alarms.

        Once it has one of those, it goes on only until it has made `patience` transitions.
        """
        confirmer = Confirmer(self.replayer, method, preferred)
        undisturbed = set(self.pending)
        arrivals: list[tuple[int, Point]] = []
        alarms: list[Alarm] = []

        def examine_arrivals() -> None:
            while arrivals:
                goal, point = arrivals.pop()
                if goal in self.pending and (alarm := self.examine(goal, execution_to(point), confirmer, point)):
                    alarms.append(alarm)

        for batch in search.batches():
            out_of_ghosts = any(EXHAUSTED in transition.outcome.notes for transition in batch)
            for transition in batch:
                for goal in [transition.point.node] + [VIOLATION] * bool(transition.outcome.remarks("violation")):
                    if goal in undisturbed:
                        undisturbed.remove(goal)
                        arrivals.append((goal, transition.arrival))
            patience -= len(batch)
            if out_of_ghosts or (alarms and patience < 0) or undisturbed.isdisjoint(self.pending):
                break
            # With no witness to show, the latest arrival goes first: it settles every goal on its way.
            if self.witnesses:
                examine_arrivals()
            yield search.widest >= _WIDE
        else:
            self.settle(() if automaton.is_unbounded else undisturbed, Finding(False, method, proof))
        examine_arrivals()
        return alarms

    def examine(
        self, goal: int, execution: Execution, confirmer: Confirmer, point: Point | None = None
    ) -> Alarm | None:
        """Settle the goal if the execution really reaches it. A folded one needs the `point` that it leads to."""
        with self.budget.phase("replay"):
            if point and is_folded(execution):
                outcome = confirmer.folded(execution, point, self.max_ghosts)
            elif self.witnesses or not self._has_exact_blame:
                outcome = confirmer.with_model(goal, execution)
            else:
                outcome = confirmer.refutation(execution) or Finding(True, confirmer.method)
        if isinstance(outcome, Finding):
            self.settle([goal, *(event.edge.source for event in execution if not self.witnesses)], outcome)
            return None
        self.history.setdefault(goal, []).extend([outcome] if len(self.history.get(goal, ())) < _MAX_HISTORY else [])
        # The first alarm is the shortest, but one that no model runs is the more telling.
        if goal not in self.alarms or (self.alarms[goal].is_false and not outcome.is_false):
            self.alarms[goal] = outcome
        return outcome
