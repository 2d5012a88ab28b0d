"""Telling an execution that really reaches a goal from a false alarm."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress

from ..automaton.search import Point
from ..automaton.steps import EMPTY, State
from ..budget import LimitReached
from ..executions.blame import blame
from ..executions.execution import Execution, finished_steps
from ..executions.replay import Ending, Replayer, Run
from .evidence import (
    HARMLESS,
    INFEASIBLE,
    NO_FINITE_MODEL,
    NO_MODEL,
    TOO_LONG,
    TOO_MANY_CASES,
    VIOLATION,
    Alarm,
    Finding,
    Witness,
)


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

    def refutation_under_laws(self, execution: Execution) -> Alarm | None:
        """Likewise, with as much effort for the laws as it takes."""
        if not self.rulebook.has_laws:
            return self.refutation(execution)
        from ..executions.saturation import refuting_effort

        run = self.replayer.unfold(execution)
        ending = self.replayer.ending(run)
        if ending.state is None:
            return self._dismissed(execution, run, ending)
        effort = refuting_effort(self.replayer, run)
        return Alarm(execution, INFEASIBLE, run, effort=effort) if effort else None

    def _blamed(self, execution: Execution, run: Run) -> Alarm | None:
        blamed = blame(self.replayer, run, self.preferred) if self.rulebook.allows_blame else None
        overlooked = any(self.preferred and execution[i].edge.source not in self.preferred for i in blamed or ())
        return Alarm(execution, INFEASIBLE, run, blamed, was_overlooked=overlooked) if blamed else None

    def with_model(self, goal: int, execution: Execution) -> Finding | Alarm:
        run = self.replayer.unfold(execution)
        ending = self.replayer.ending(run, goal == VIOLATION)
        if ending.state is None:
            return self._dismissed(execution, run, ending)
        if ending.length is not None:
            execution = _up_to_the_next_letter(execution, ending.length)
            run = run._replace(effects=run.effects[: len(execution)])
        if self.rulebook.has_laws:
            return self._under_laws(execution, run, ending)
        return self._run_on(ending.state, execution, run, ending)

    def _dismissed(self, execution: Execution, run: Run, ending: Ending) -> Alarm:
        if not ending.is_certain:
            return Alarm(execution, TOO_MANY_CASES)
        if ending.is_harmless:
            return Alarm(execution, HARMLESS)
        return self._blamed(execution, run) or Alarm(execution, INFEASIBLE, run)

    def _under_laws(self, execution: Execution, run: Run, ending: Ending) -> Finding | Alarm:
        """Small models are cheap to look for. More instances of the laws come next, and larger models last."""
        from ..executions.finite_models import LARGER_SIZES, SMALL_SIZES, finite_model
        from ..executions.saturation import refuting_effort

        known = ending.state or EMPTY
        model = finite_model(self.replayer, run, known, SMALL_SIZES)
        if model is None and (effort := refuting_effort(self.replayer, run)):
            return Alarm(execution, INFEASIBLE, run, effort=effort)
        # If time runs out here, the execution is still worth showing. The next turn meets the limit again.
        with suppress(LimitReached):
            model = model or finite_model(self.replayer, run, known, LARGER_SIZES)
        if model is None:
            return Alarm(execution, NO_FINITE_MODEL)
        return self._run_on(model, execution, run, ending)

    def _run_on(self, state: State, execution: Execution, run: Run, end: Ending) -> Finding | Alarm:
        from ..executions.heaps import with_forest
        from ..executions.interpreter import runs_on
        from ..executions.model import Elements, read_model

        element = Elements(self.program, run, state)
        model = read_model(self.program, run, state, element)
        model = with_forest(model, self.program, run, element) if self.rulebook.has_heap else model
        if not runs_on(self.program, model, finished_steps(execution)):
            return Alarm(execution, NO_MODEL)
        what = None if end.length is None else end.outcome.remarks("violation")[-1]
        return Finding(True, self.method, None, Witness(model, run, element), execution, what)

    def folded(self, execution: Execution, point: Point, max_ghosts: int) -> Finding | Alarm:
        from ..executions.long_witnesses import is_feasible
        from ..executions.small_models import find_model

        if self.rulebook.has_heap:
            return Alarm(execution, TOO_LONG)
        if alarm := self.refutation(execution):
            return alarm
        budget = self.replayer.budget
        has_only_laws = self.rulebook.allows_reductions and not self.rulebook.has_user_rules
        model = find_model(point, self.replayer) if has_only_laws else None
        feasible = model is not None or is_feasible(point, self.rulebook, budget, max_ghosts)
        if not feasible:
            return Alarm(execution, TOO_LONG if feasible is None else INFEASIBLE)
        return Finding(True, self.method, None, Witness(model), execution)


def _up_to_the_next_letter(execution: Execution, length: int) -> Execution:
    later = (index for index in range(length, len(execution)) if execution[index].edge.letter)
    return execution[: next(later, len(execution)) if length else 0]
