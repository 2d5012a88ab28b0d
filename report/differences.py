"""A counterexample of the program that runs two versions, told as a difference between the two."""

from __future__ import annotations

from dataclasses import replace

from ..engine.executions.execution import CALL
from ..engine.executions.frozen import FrozenMap
from ..engine.executions.relevance import events_behind
from ..engine.executions.replay import Run
from ..engine.executions.source_steps import SourceSteps
from ..engine.executions.witness import Model, Side, Step
from ..frontend import syntax as ast
from ..frontend.program import Program
from ..frontend.versions.harness import HARNESS, INPUT, Pair
from ..frontend.versions.pairs import Versions
from .counterexamples import Story
from .results.equivalence import Difference, Execution


def difference(versions: Versions, pair: Pair, told: Story) -> Difference:
    program, element = told.program, told.provenance.element
    ends = {name: [told.provenance.frame[variable] for variable in both] for name, both in pair.outputs.items()}
    name = next(name for name, (old, new) in ends.items() if element(old.value) != element(new.value))
    relevant = events_behind(program, told.run, told.provenance, ends[name])
    told = told._replace(told=SourceSteps(program, told.run.effects, element, (), relevant))
    parts, executions = told.parts(*ends[name]), []
    for index, version in enumerate(versions.sides):
        steps = enumerate(told.told.steps)
        own = {i: step for i, step in steps if step.line != HARNESS.line and versions.side_at(step.line) is version}
        outputs = FrozenMap({output: element(both[index].value) for output, both in ends.items()})
        output, part = (_in_own_file(side, versions, own) for side in (told.side(ends[name][index]), parts[index]))
        renumbered = tuple(replace(step, line=versions.own_line(step.line)) for step in own.values())
        executions.append(Execution(renumbered, outputs, output, part))
    inputs = FrozenMap({program.spelling(x): element(value) for x, value in _inputs(program, told.run).items()})
    return Difference(inputs, name, executions[0], executions[1], _spelled(program, told.model))


def _in_own_file(side: Side, versions: Versions, steps: dict[int, Step]) -> Side:
    line = versions.own_line(side.line) if side.line else None
    return replace(side, line=line, step=list(steps).index(side.step) if side.step in steps else None)


def _inputs(program: Program, run: Run) -> dict[str, str]:
    calls = [e for e in run.effects if e.event.kind == CALL and getattr(e.event.edge.origin, "is_entry", False)]
    used = {value for effect in calls for value in effect.operands}
    return {x: value for x, value in run.start.items() if x.startswith(INPUT) and value in used}


def _spelled(program: Program, model: Model) -> Model:
    start = {program.spelling(x): v for x, v in model.start.items() if not ast.original(x)}
    locals_ = tuple(FrozenMap({program.spelling(x): v for x, v in frame.items()}) for frame in model.locals)
    return replace(model, start=FrozenMap(start), locals=locals_, entry=None)
