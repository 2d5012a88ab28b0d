"""A counterexample of the program that runs two versions, told as a difference between the two."""

from __future__ import annotations

from dataclasses import replace

from ..engine.executions.execution import CALL
from ..engine.executions.provenance import Origin, Provenance, parting, parting_text, term_text
from ..engine.executions.replay import Run
from ..engine.executions.source_steps import SourceSteps
from ..engine.executions.witness import FrozenMap, Model, Side, Step
from ..engine.safety.evidence import Finding
from ..frontend import syntax as ast
from ..frontend.program import Program
from ..frontend.versions.harness import HARNESS, Pair
from ..frontend.versions.pairs import Versions
from .results.equivalence import Difference, Execution

_INPUT = "input::"


def difference(versions: Versions, pair: Pair, run: Run, finding: Finding) -> Difference | None:
    """None if the execution is too long to write out."""
    program, element = pair.program, finding.element
    if not (program and element and finding.counterexample and finding.counterexample.model):
        return None
    provenance, told = Provenance(program, run, versions.own_line), SourceSteps(program, run.effects, element)
    ends = {name: [provenance.frame[variable] for variable in both] for name, both in pair.outputs.items()}
    name = next(name for name, (old, new) in ends.items() if element(old.value) != element(new.value))
    parts = parting(ends[name][0], ends[name][1], element)
    executions = []
    for index, version in enumerate(versions.sides):
        steps = [step for step in told.steps if step.line != HARNESS.line and versions.side_at(step.line) is version]

        def side(origin: Origin, text: str, steps: list[Step] = steps) -> Side:
            made = origin.made()
            step = None if made.event is None else told.step_of[made.event]
            place = next((i for i, other in enumerate(steps) if other is step), None)
            line = versions.own_line(step.line) if step and step.line != HARNESS.line else None
            return Side(text, element(made.value), line, place)

        outputs = FrozenMap({output: element(both[index].value) for output, both in ends.items()})
        own_steps = tuple(replace(step, line=versions.own_line(step.line)) for step in steps)
        end, part = ends[name][index], parts[index]
        output, cause = side(end, term_text(end)), side(part, parting_text(parts, part, element))
        executions.append(Execution(own_steps, outputs, output, cause))
    inputs = {program.spelling(x): element(value) for x, value in _inputs(program, run).items()}
    return Difference(
        FrozenMap(inputs), name, executions[0], executions[1], _spelled(program, finding.counterexample.model)
    )


def _inputs(program: Program, run: Run) -> dict[str, str]:
    calls = [e for e in run.effects if e.event.kind == CALL and getattr(e.event.edge.origin, "is_entry", False)]
    used = {value for effect in calls for value in effect.operands}
    return {x: value for x, value in run.start.items() if x.startswith(_INPUT) and value in used}


def _spelled(program: Program, model: Model) -> Model:
    start = {program.spelling(x): v for x, v in model.start.items() if not ast.original(x)}
    locals_ = tuple(FrozenMap({program.spelling(x): v for x, v in frame.items()}) for frame in model.locals)
    return replace(model, start=FrozenMap(start), locals=locals_, entry=None)
