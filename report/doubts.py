"""Saying why a check is still open, and what may help."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..engine.executions.execution import Execution
from ..engine.safety import losses
from ..engine.safety.evidence import NO_FINITE_MODEL, NO_MODEL, Alarm
from ..engine.safety.reachability import Problem
from ..engine.safety.verification import AFTER_A_BUG

_LOSSES = {
    losses.RECOMPUTED: (
        "{term} is lost on line {dropped}, and needed again on line {needed}",
        "keep {term} in a variable, and use that on line {needed}",
    ),
    losses.LATE_EQUALITY: (
        "{term} is lost on line {dropped}, and the equality on line {needed} comes too late for it",
        "test the equality of line {needed} before line {dropped}",
    ),
    losses.WITH_A_FACT: (
        "{term} is lost on line {dropped}, and with it the fact `{fact}`",
        "keep {term} in a variable past line {dropped}",
    ),
    losses.POINTER: ("{term} leaves the variables on line {dropped}, and is read again on line {needed}", ""),
}


class Doubt(NamedTuple):
    """`execution` could not be ruled out. It is empty if the search did not get as far as that."""

    reason: str
    execution: Execution = ()
    advice: tuple[str, ...] = ()


def doubts(problem: Problem, limit: str | None, line_of: Callable[[int], int]) -> dict[int, Doubt]:
    """For each open goal. `line_of` gives the line to name, for a program that is made of several files."""
    search, found = losses.Losses(problem.rulebook), {}
    stop = "; ".join(filter(None, [limit, problem.gave_up])) or "every method was tried"
    for goal in sorted(problem.pending):
        alarm = problem.alarms.get(goal)
        if alarm is None or (limit == AFTER_A_BUG and alarm.is_false):
            found[goal] = Doubt(stop, (), tuple(_general_advice(problem, limit, alarm)))
            continue
        # The heap's summary tells no assumptions apart, so there the latest alarm is the one that stayed.
        history = problem.history[goal][:: -1 if problem.rulebook.has_heap else 1]
        telling = sorted(
            (earlier for earlier in history if earlier.is_false), key=lambda earlier: earlier.was_overlooked
        )
        loss = search.first_in(earlier.execution for earlier in telling) if alarm.is_false else None
        reason, advice = f"{stop}; an execution could not be ruled out in general: {alarm.why}", []
        if loss:
            words = loss._replace(dropped=line_of(loss.dropped), needed=line_of(loss.needed))._asdict()
            lost, remedy = (text.format(**words) for text in _LOSSES[loss.kind])
            reason, advice = f"{reason}: {lost}", [remedy] if remedy else []
        execution = loss.execution if loss else alarm.execution
        found[goal] = Doubt(reason, execution, (*advice, *_general_advice(problem, limit, alarm)))
    return found


def _general_advice(problem: Problem, limit: str | None, alarm: Alarm | None) -> Iterator[str]:
    if limit == AFTER_A_BUG:
        yield "mend the bug, or pass --keep-going"
    elif alarm and alarm.why == NO_MODEL:
        yield "check the variants: they accept an execution that is infeasible under the usual meaning"
    elif alarm and alarm.why == NO_FINITE_MODEL:
        yield "read the execution: it may be a real failure that only an infinite model shows"
    elif limit and not problem.gave_up:
        yield f"raise {'--timeout' if 'time' in limit else '--max-states'}"
    if alarm and alarm.is_false and problem.is_out_of_ghosts and limit != AFTER_A_BUG:
        yield f"raise --max-ghosts: {problem.max_ghosts} were too few"
