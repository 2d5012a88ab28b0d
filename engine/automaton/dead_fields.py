"""Liveness for pointer fields. A field is dead if every way on overwrites or frees it before anything can read it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from ...frontend.cfg import Edge, Graph
from ...frontend.letters import FREE, LOAD, STORE, Access, Call, Letter, writes
from .actions import Field


def dead_fields(
    graph: Graph, paths: Mapping[int, Sequence[Sequence[Edge]]], pointers: Collection[str]
) -> dict[int, set[Field]]:
    """For each cut point. None is dead at a loop's head, so that invariants are about the real heap."""
    failures = {assertion.failure for assertion in graph.assertions}
    dead: dict[int, set[Field]] = {}

    def dead_before(path: Sequence[Edge]) -> set[Field]:
        fields = dead.get(path[-1].target, set())
        for edge in reversed(path):
            fields = _dead_before(edge.letter, fields, pointers)
        return fields

    for node in reversed(list(paths)):
        ways = [dead_before(path) for path in paths[node] if path[-1].target not in failures]
        dead[node] = set.intersection(*ways) if ways and node not in graph.loop_heads else set()
    return dead


def _dead_before(letter: Letter | None, after: set[Field], pointers: Collection[str]) -> set[Field]:
    if letter is None:
        return after
    dead = {(field, cell) for field, cell in after if cell not in writes(letter)}
    match letter:
        case Call():
            return set()
        case Access(verb, _, read) if verb == LOAD:
            # The cell that is read may be any of those.
            return {(field, cell) for field, cell in dead if field != read}
        case Access(verb, _, field, (cell, *_)) if verb in (STORE, FREE):
            return dead | {(pointer, cell) for pointer in pointers if verb == FREE or pointer == field}
    return dead
