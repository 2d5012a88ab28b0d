"""Confirming an execution that is too long to write out, by running it on small data models until one fits.

On a few elements a repeated call soon gets the same arguments again, so the run is short although the execution is not.
Like the interpreter, the run uses no rule.
"""

from __future__ import annotations

from contextlib import suppress
from random import Random

from ...frontend.letters import Call, Compare, Compute, Copy, Havoc, Invoke, Letter, Test, reads
from ...frontend.program import Program
from ...frontend.syntax import BOOL, MAIN, TRUTH_NAMES, is_literal
from ..automaton.search import Point
from .finite_models import finite_model
from .frozen import FrozenMap
from .interpreter import obeys_axioms
from .model import Elements, read_model
from .replay import Replayer
from .witness import Model

_ATTEMPTS = 300
_ATTEMPTS_PER_TABLE = 6
_MAX_SPARE_ELEMENTS = 4

_Variables = dict[str, str]


class _Blocked(Exception):
    """An assumption is false in this model."""


def find_model(point: Point, replayer: Replayer) -> Model | None:
    """A model in which the execution to `point` runs, with its first element for every havoc and local."""
    program, random = replayer.rulebook.program, Random(0)
    has_laws = bool(program.all_laws())
    if has_laws and len(program.sorts()) > 1:
        return None
    lawful: Model | None = None
    for attempt in range(_ATTEMPTS):
        replayer.budget.check()
        if has_laws and attempt % _ATTEMPTS_PER_TABLE == 0:
            lawful = _lawful_tables(replayer, attempt // _ATTEMPTS_PER_TABLE)
        if has_laws and lawful is None:
            continue
        with suppress(_Blocked, RecursionError):
            model = _Trial(program, random, 1 + attempt % _MAX_SPARE_ELEMENTS, lawful).run(point)
            if obeys_axioms(program, model):
                return model
    return None


def _lawful_tables(replayer: Replayer, seed: int) -> Model | None:
    """A random model of the laws alone, which clingo finds."""
    program, run = replayer.rulebook.program, replayer.unfold(())
    state = finite_model(replayer, run, frozenset(), [2 + seed % _MAX_SPARE_ELEMENTS], seed)
    return None if state is None else read_model(program, run, state, Elements(program, run, state))


class _Trial:
    """Tables are filled in at random as the run consults them, beyond those of a `lawful` model."""

    def __init__(self, program: Program, random: Random, spare: int, lawful: Model | None) -> None:
        graph, module = program.graph, program.module
        self.graph = graph
        self.random = random
        signature, stem = graph.signature, graph.unused_stem("e")
        distinct = {
            name: name if is_literal(name) else f"{stem}{spare + i}" for i, name in enumerate(signature.distinct)
        }
        self.elements = (
            *(f"{stem}{i}" for i in range(spare)),
            *(e for e in distinct.values() if e not in TRUTH_NAMES.values()),
        )
        self.constants = {name: distinct.get(name) or random.choice(self.elements) for name in signature.constants}
        if lawful:
            self.elements = lawful.elements
            self.constants = {name: lawful.start[name] for name in signature.constants}
        self.start = {name: random.choice(self.elements) for name in signature.variables[graph.main.name]}
        for table in (self.constants, self.start):
            flags = [name for name in table if module.sort(MAIN, name) == BOOL and not is_literal(name)]
            table |= {name: random.choice(list(TRUTH_NAMES.values())) for name in flags}
        self.functions: dict[str, dict[tuple[str, ...], str]] = {}
        self.relations: dict[str, dict[tuple[str, ...], bool]] = {}
        if lawful:
            self.functions = {name: dict(rows) for name, rows in lawful.functions.items()}
            self.relations = {name: dict(rows) for name, rows in lawful.relations.items()}
        self.results: dict[tuple[Point, tuple[str, ...]], tuple[str, ...]] = {}

    def run(self, last: Point) -> Model:
        open_calls = []
        point = last
        while point.context.callers:
            point, move = point.context.callers[0]
            open_calls.append((point, move.edges[0].letter))
        variables = dict(self.start)
        for caller, call in reversed(open_calls):
            assert isinstance(call, Call)
            self.reach(caller, variables)
            variables = self.entering(call, variables)
        self.reach(last, variables)
        functions = FrozenMap({name: FrozenMap(sorted(rows.items())) for name, rows in self.functions.items()})
        relations = FrozenMap({name: FrozenMap(sorted(rows.items())) for name, rows in self.relations.items()})
        return Model(self.elements, FrozenMap(self.constants | self.start), functions, relations, (), (), ())

    def values(self, names: tuple[str, ...], variables: _Variables) -> tuple[str, ...]:
        return tuple([self.constants.get(name) or variables.get(name, self.elements[0]) for name in names])

    def entering(self, call: Call, variables: _Variables) -> _Variables:
        parameters = self.graph.routines[call.procedure].parameters
        return dict(zip(parameters, self.values(call.arguments, variables), strict=True))

    def reach(self, point: Point, variables: _Variables) -> None:
        """Run from the procedure's entry to `point`."""
        trail = []
        while point.parent and point.move:
            trail.append((point.move.edges, point.callee))
            point = point.parent
        for edges, summary in reversed(trail):
            for letter in filter(None, (edge.letter for edge in edges)):
                if isinstance(letter, Call) and summary:
                    variables.update(zip(letter.targets, self.call(letter, summary, variables), strict=True))
                else:
                    self.apply(letter, variables)

    def call(self, call: Call, summary: Point, variables: _Variables) -> tuple[str, ...]:
        inner = self.entering(call, variables)
        key = summary, tuple(inner.values())
        if key not in self.results:
            self.reach(summary, inner)
            self.results[key] = self.values(self.graph.routines[call.procedure].results, inner)
        return self.results[key]

    def apply(self, letter: Letter, variables: _Variables) -> None:
        operands = self.values(reads(letter), variables)
        match letter:
            case Copy(target) | Havoc(target):
                variables[target] = (*operands, self.elements[0])[0]
            case Invoke(targets):
                variables.update(dict.fromkeys(targets, self.elements[0]))
            case Compute(target, function):
                table = self.functions.setdefault(function, {})
                variables[target] = table.setdefault(operands, self.random.choice(self.elements))
            case Compare(_, _, equal) if (operands[0] == operands[1]) != equal:
                raise _Blocked
            case Test(relation, _, holds) if (
                self.relations.setdefault(relation, {}).setdefault(operands, holds) != holds
            ):
                raise _Blocked
