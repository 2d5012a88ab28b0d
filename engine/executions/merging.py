"""Making a counterexample's model small, by merging elements wherever the run stays the same."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

from ...frontend.facts import quoted
from ...frontend.letters import Compare
from ...frontend.program import Program
from ...frontend.syntax import is_literal
from .execution import finished_steps
from .frozen import FrozenMap
from .interpreter import runs_on
from .model import sorts_of_values
from .replay import Run
from .witness import Model

_MAX_ELEMENTS = 120
"""Merging takes cubic time, and nobody reads a larger model."""

Element = Callable[[str], str]
Entry = TypeVar("Entry")
_Leaders = dict[str, str]


def smaller(program: Program, run: Run, model: Model, element: Element) -> tuple[Model, Element]:
    """The model as it was, unless the interpreter confirms the smaller one. Under laws it is small already."""
    if len(model.elements) > _MAX_ELEMENTS or program.module.laws:
        return model, element
    sorts = {element(value): sort for value, sort in sorts_of_values(program, run).items()}
    free = [e for e in model.elements if not is_literal(e)]
    unequal = (e for e in run.effects if isinstance(letter := e.event.edge.letter, Compare) and not letter.equal)
    apart = {(element(effect.operands[0]), element(effect.operands[1])) for effect in unequal}
    apart.update(combinations([element(quoted(name)) for name in program.graph.signature.distinct], 2))
    leaders = {e: e for e in free}
    for index, later in enumerate(free):
        earlier = (e for e in free[:index] if leaders[e] == e and leaders[later] == later)
        attempts = (_merged(leaders, e, later, model, apart) for e in earlier if sorts.get(e) == sorts.get(later))
        leaders = next(filter(None, attempts), leaders)
    stem = program.graph.unused_stem("e")
    numbered = {leader: f"{stem}{number}" for number, leader in enumerate(dict.fromkeys(leaders.values()))}
    names = {e: numbered[leader] for e, leader in leaders.items()}

    def renamed(e: str) -> str:
        """A value that the run never looks at has the first element."""
        return names.get(e) or (small_default if e.startswith(stem) and e[len(stem) :].isdigit() else e)

    small_default = names.get(model.elements[0], model.elements[0])
    small = _renamed(model, renamed)
    if not runs_on(program, small, finished_steps([effect.event for effect in run.effects])):
        return model, element
    return small, lambda value: renamed(element(value))


def _merged(
    leaders: _Leaders, first: str, second: str, model: Model, apart: Collection[tuple[str, str]]
) -> _Leaders | None:
    """With the two merged, and whatever their functions then have to merge. None if that changes a test."""
    pending, order = [(first, second)], list(leaders)
    while pending:
        kept, gone = pending.pop()
        if kept not in leaders or gone not in leaders:
            return None
        kept, gone = sorted((leaders[kept], leaders[gone]), key=order.index)
        leaders = {e: kept if leader == gone else leader for e, leader in leaders.items()}
        if any(leaders.get(a, a) == leaders.get(b, b) for a, b in apart):
            return None
        pending = [clash for rows in model.functions.values() for clash in _clashes(rows, leaders)][:1]
    return None if any(_clashes(rows, leaders) for rows in model.relations.values()) else leaders


def _clashes(rows: Mapping[tuple[str, ...], Entry], leaders: _Leaders) -> list[tuple[Entry, Entry]]:
    """The pairs of different results that the same arguments now have."""
    seen: dict[tuple[str, ...], Entry] = {}
    pairs = ((seen.setdefault(tuple([leaders.get(e, e) for e in key]), result), result) for key, result in rows.items())
    return [(a, b) for a, b in pairs if leaders.get(str(a), a) != leaders.get(str(b), b)]


def _renamed(model: Model, rename: Element) -> Model:
    def values(mapping: Mapping[str, str]) -> FrozenMap[str, str]:
        return FrozenMap({name: rename(value) for name, value in mapping.items()})

    def table(
        rows: Mapping[tuple[str, ...], Entry], result: Callable[[Entry], Entry]
    ) -> FrozenMap[tuple[str, ...], Entry]:
        return FrozenMap(sorted({tuple(map(rename, key)): result(value) for key, value in rows.items()}.items()))

    return replace(
        model,
        elements=tuple(dict.fromkeys(map(rename, model.elements))),
        start=values(model.start),
        functions=FrozenMap({name: table(rows, rename) for name, rows in model.functions.items()}),
        relations=FrozenMap({name: table(rows, bool) for name, rows in model.relations.items()}),
        havocs=tuple(map(rename, model.havocs)),
        locals=tuple(map(values, model.locals)),
    )
