"""Telling an execution that really reaches a goal from a false alarm."""

from __future__ import annotations

from collections.abc import Collection

from ..automaton.search import Point
from ..executions.blame import blame
from ..executions.execution import CALL, Execution
from ..executions.interpreter import runs_on
from ..executions.model import Elements, read_model
from ..executions.replay import Replayer, Run
from ..executions.source_steps import SourceSteps
from ..executions.witness import Counterexample, Model
from .evidence import INFEASIBLE, NO_MODEL, TOO_LONG, VIOLATION, Alarm, Finding


class Confirmer:
    """For executions that `method` found. A false alarm blames assumptions at `preferred` nodes if it can."""

    def __init__(self, replayer: Replayer, method: str, preferred: Collection[int] = ()) -> None:
        self.replayer = replayer
        self.rulebook = replayer.rulebook
        self.program = replayer.rulebook.program
        self.method = method
        self.preferred = preferred

    def refutation(self, execution: Execution) -> Alarm | None:
        """Its contradiction, if it has one."""
        return self._blamed(execution, self.replayer.unfold(execution))

    def _blamed(self, execution: Execution, run: Run) -> Alarm | None:
        """Blame ignores the order of letters, which a variant may not allow."""
        blamed = blame(self.replayer, run, self.preferred) if self.rulebook.allows_reductions else None
        return Alarm(execution, INFEASIBLE, run, blamed) if blamed else None

    def with_model(self, goal: int, execution: Execution) -> Finding | Alarm:
        run = self.replayer.unfold(execution)
        outcome = self.replayer.final(run)
        violations = outcome.remarks("violation") if goal == VIOLATION else []
        if outcome.state is None or (goal == VIOLATION and not violations):
            return self._blamed(execution, run) or Alarm(execution, INFEASIBLE)
        element = Elements(self.program, outcome.state)
        model = read_model(self.program, run, outcome.state, element)
        ended = [edge for kind, edge, _ in execution if kind != CALL]
        expected = [(edge.origin.position, edge.ends) for edge in ended if edge.origin and edge.ends is not None]
        if not runs_on(self.program, model, expected):
            return Alarm(execution, NO_MODEL)
        finding = self._reached(execution, SourceSteps(self.program, run.effects, element), model)
        return finding._replace(what=violations[-1] if violations else None)

    def folded(self, execution: Execution, point: Point, max_ghosts: int) -> Finding | Alarm:
        from ..executions.long_witnesses import is_feasible
        from ..executions.small_models import find_model

        if alarm := self.refutation(execution):
            return alarm
        budget = self.replayer.budget
        model = None if self.rulebook.variants else find_model(point, self.program.graph, budget)
        feasible = model is not None or is_feasible(point, self.rulebook, budget, max_ghosts)
        if not feasible:
            return Alarm(execution, TOO_LONG if feasible is None else INFEASIBLE)
        return self._reached(execution, SourceSteps.of(self.program, execution), model)

    def _reached(self, execution: Execution, source_steps: SourceSteps, model: Model | None) -> Finding:
        line = source_steps.steps[-1].line if source_steps.steps else 1
        return Finding(
            True, self.method, None, Counterexample(line, source_steps.steps, source_steps.stack, model), execution
        )
