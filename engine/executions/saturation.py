"""Trying a program's laws harder and harder on one execution, for as long as that can pay."""

from __future__ import annotations

from ..rulebook.effort import EFFORTS, Effort
from ..rulebook.laws import clauses
from .finite_models import SMALL_SIZES, finite_model
from .replay import Replayer, Run

_MAX_INSTANCES_TO_BUILD_ON = 400
_MAX_EXHAUSTIVE_INSTANCES = 3000


def refuting_effort(replayer: Replayer, run: Run) -> Effort | None:
    """The least effort with which the laws rule the run out, if one is found."""
    program = replayer.rulebook.program
    width = max(len(clause.variables) for clause in clauses(program, program.own_laws()))
    values = len({value for effect in run.effects for value in effect.operands}) + 1
    worth_trying = {False: True, True: values**width <= _MAX_EXHAUSTIVE_INSTANCES}
    for effort in EFFORTS[EFFORTS.index(replayer.rulebook.effort) + 1 :]:
        if not worth_trying[effort.exhaustive]:
            continue
        ending = replayer.at(effort).ending(run, False, "saturation")
        if ending.state is None and ending.is_certain:
            return effort
        instances = int(next(iter(ending.outcome.remarks("instances")), 0))
        if ending.state is None:
            worth_trying[effort.exhaustive] = False
        elif effort.exhaustive:
            worth_trying[True] = (values + instances) ** width <= _MAX_EXHAUSTIVE_INSTANCES
        else:
            worth_trying[False] = "cut_off" in ending.outcome.notes and instances <= _MAX_INSTANCES_TO_BUILD_ON
    return None


def laws_contradict(replayer: Replayer) -> bool:
    run = replayer.unfold(())
    if finite_model(replayer, run, frozenset(), SMALL_SIZES):
        return False
    return replayer.ending(run).state is None or refuting_effort(replayer, run) is not None
