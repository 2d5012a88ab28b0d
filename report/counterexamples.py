"""Telling a witness: its steps on a small model, which of them matter, and why the check fails."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..engine.executions.execution import last_position
from ..engine.executions.heaps import heaps
from ..engine.executions.merging import smaller
from ..engine.executions.provenance import Origin, Provenance, parting, parting_text, term_text
from ..engine.executions.relevance import relevant_events
from ..engine.executions.replay import Run
from ..engine.executions.source_steps import SourceSteps
from ..engine.executions.witness import Cause, Model, Side
from ..engine.rulebook.rulebook import Rulebook
from ..engine.safety.evidence import Finding
from ..frontend.letters import Access, Compare, Test, is_temporary
from ..frontend.program import Program
from ..frontend.syntax import TRUTH_NAMES
from .results.counterexample import Counterexample


class Story(NamedTuple):
    """A witness that was run on a model, ready to be told."""

    program: Program
    run: Run
    model: Model
    provenance: Provenance
    told: SourceSteps

    def side(self, origin: Origin, text: str | None = None) -> Side:
        made = origin.made()
        step, index = self.told.place(made.event)
        name = None if text else self._as_written(origin)
        return Side(
            text or term_text(made), self.provenance.element(made.value), step.line if step else None, index, name
        )

    def _as_written(self, origin: Origin) -> str:
        """The variable, or for a temporary the expression that it stands for."""
        if not is_temporary(origin.variable):
            return self.program.spelling(origin.variable)
        letter = self.run.effects[origin.event or 0].event.edge.letter
        operands = [self._as_written(operand) for operand in self.provenance.read[origin.event or 0]]
        symbol = letter.field if isinstance(letter, Access) else origin.symbol if origin.is_computed else None
        return f"{symbol}({', '.join(operands)})" if symbol else "".join(operands[:1])

    def parts(self, left: Origin, right: Origin) -> tuple[Side, ...]:
        element = self.provenance.element
        terms = parting(left, right, element)
        return tuple(self.side(term, parting_text(terms, term, element)) for term in terms)

    def deciding_event(self) -> int | None:
        """The last test within the failing step."""
        for index in reversed(range(len(self.run.effects))):
            if self.told.step_of[index] is not self.told.step_of[-1]:
                return None
            if isinstance(self.run.effects[index].event.edge.letter, Compare | Test | Access):
                return index
        return None


def story(rulebook: Rulebook, finding: Finding, line_of: Callable[[int], int] = int) -> Story | None:
    """A variant may tell values apart that the program does not, and its violation may depend on any step."""
    program, (model, run, element) = rulebook.program, finding.witness or (None, None, None)
    if not (model and run and element):
        return None
    if not rulebook.has_user_rules:
        model, element = smaller(program, run, model, element)
    provenance = Provenance(program, run, element, line_of)
    relevant = None if finding.what else relevant_events(program, run, provenance)
    snapshots = heaps(program, run, model, element) if rulebook.has_heap else ()
    return Story(program, run, model, provenance, SourceSteps(program, run.effects, element, snapshots, relevant))


def counterexample(program: Program, finding: Finding, told: Story | None) -> Counterexample:
    line = last_position(finding.execution).line
    if told is None:
        folded = SourceSteps.of(program, finding.execution)
        return Counterexample(line, folded.steps, folded.stack, finding.witness.model if finding.witness else None)
    return Counterexample(line, told.told.steps, told.told.stack, told.model, None if finding.what else _cause(told))


def _cause(told: Story) -> Cause | None:
    event = told.deciding_event()
    if event is None:
        return None
    letter, operands = told.run.effects[event].event.edge.letter, told.provenance.read[event]
    sides = tuple(map(told.side, operands))
    if isinstance(letter, Test):
        of = " of these values" if operands else ""
        return Cause(f"`{told.program.spelling(letter.relation)}` is {TRUTH_NAMES[letter.holds]}{of}", sides)
    if isinstance(letter, Compare) and letter.right in TRUTH_NAMES.values():
        return Cause(f"this Boolean is {letter.right}", sides[:1])
    if isinstance(letter, Compare) and letter.equal:
        return Cause("the two sides can be equal", sides)
    if isinstance(letter, Compare):
        return Cause("the two sides differ", sides, told.parts(*operands))
    freed, _ = told.told.place(told.provenance.freed.get(sides[0].value))
    return Cause(f"the cell was freed on line {freed.line}" if freed else f"the location is {sides[0].value}", sides)
