"""Saying what the automaton forgot on an execution that it could not rule out."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ...frontend.letters import LOAD, STORE, Access, Compare
from ..asp.terms import Function, leaves, read_fact, term_text
from ..automaton.steps import EMPTY
from ..budget import Budget, LimitReached
from ..coherence.dropped_terms import Stories, all_needs
from ..executions import provenance
from ..executions.execution import Execution, is_folded
from ..executions.replay import Replayer, Run, classes_of
from ..rulebook.rulebook import Rulebook

_SECONDS = 0.4
"""This runs after the time limit, within the worker's grace."""

_SHIPPED_KINDS = ("equal", "differ", "row", "implies")

RECOMPUTED, LATE_EQUALITY, WITH_A_FACT, POINTER = "recomputed", "late equality", "with a fact", "pointer"


class Loss(NamedTuple):
    """A term that is `dropped` on one line, and `needed` on another. A variant's `fact` may go with it."""

    execution: Execution
    kind: str
    term: str
    dropped: int
    needed: int = 0
    fact: str = ""


class Losses:
    """All searches for one result share their time."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.replayer = Replayer(rulebook, Budget(_SECONDS))

    def first_in(self, executions: Iterable[Execution]) -> Loss | None:
        with suppress(LimitReached):
            return next(filter(None, (self._loss(e) for e in executions if not is_folded(e))), None)
        return None

    def _loss(self, execution: Execution) -> Loss | None:
        replayer, rulebook = self.replayer, self.replayer.rulebook
        run = replayer.unfold(execution)
        if rulebook.has_heap:
            return _pointer_read_again(replayer, execution, run)
        stories = Stories(rulebook.program, run)
        if needs := all_needs(replayer, run):
            need = max(needs, key=lambda need: need.moment - stories.first_computed(need))
            lost, is_late = stories.tell(need), isinstance(execution[need.moment].edge.letter, Compare)
            return Loss(
                execution, LATE_EQUALITY if is_late else RECOMPUTED, lost.term, lost.dropped.line, lost.needed.line
            )
        return _lost_with_a_fact(replayer, execution, run, stories) if rulebook.needs_bounds else None


def _lost_with_a_fact(replayer: Replayer, execution: Execution, run: Run, stories: Stories) -> Loss | None:
    """The first value that a variant has a fact about, and that no variable holds any more."""
    for moment, outcome in enumerate(replayer.letter_by_letter(run, "feasibility")):
        state = outcome.state or EMPTY
        classes = classes_of(state)
        held = {classes.get(value, value) for value in stories.held[moment]}
        for kind, values in map(read_fact, sorted(state)):
            unnamed = [term_text(value) for value in leaves(values) if isinstance(value, Function)]
            for value in unnamed if kind.name not in _SHIPPED_KINDS else ():
                if value.startswith("value(") and value not in held:
                    line = stories.source_steps.step_of[max(0, moment - 1)].line
                    return Loss(execution, WITH_A_FACT, stories.spell(value), line, fact=term_text(kind))
    return None


def _pointer_read_again(replayer: Replayer, execution: Execution, run: Run) -> Loss | None:
    """The last field that is loaded again after some moment at which no variable held its value."""
    same: dict[str, str] = {}
    contents: dict[tuple[str | None, str], str] = {}
    held: dict[str, tuple[int, int]] = {}
    found: tuple[int, int, int] | None = None
    line = 0
    for index, (effect, frame) in enumerate(zip(run.effects, run.frames(), strict=False)):
        held |= {same.get(value, value): (index, line) for value in frame.values()}
        _, (_, _, letter, origin, *_), _ = effect.event
        line = origin.position.line if origin else line
        if isinstance(letter, Access) and letter.verb in (LOAD, STORE):
            cell, *stored = (same.get(value, value) for value in effect.operands)
            if stored or (letter.field, cell) not in contents:
                contents[letter.field, cell] = stored[0] if stored else effect.result
                continue
            value = same[effect.result] = contents[letter.field, cell]
            last, dropped = held.get(value, (index, 0))
            found = (index, dropped, line) if last < index else found
    if found is None:
        return None
    origins = provenance.Provenance(replayer.rulebook.program, run, lambda value: same.get(value, value))
    letter = execution[found[0]].edge.letter
    assert isinstance(letter, Access)
    term = f"{letter.field}({provenance.term_text(origins.read[found[0]][0])})"
    return Loss(execution, POINTER, term, *found[1:])
