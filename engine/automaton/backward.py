"""The automaton run from failures back to the start. A state says what must hold for a failure to follow.

The rules are the same. Only the actions differ: a variable's name stands for its value after the letters, and it is
written with the value that it had before them.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cache

from ...frontend.facts import quoted
from ...frontend.letters import Compare, Compute, Copy, Test, is_temporary, reads, writes
from ..asp.terms import STRING
from .actions import Actions, assumption, computation
from .blocks import Path
from .plan import Move, Plan
from .search import Point, Request
from .steps import EMPTY, Automaton, Outcome, State

_FAILURES = -3
"""The node that the search starts in."""


def backward_plan(paths: Mapping[int, Sequence[Path]], goals: Collection[int]) -> Plan:
    """For a program without calls."""
    moves = {_FAILURES: [Move(goal, (), "") for goal in sorted(goals)]}
    for path in sorted((path for out in paths.values() for path in out), key=len):
        moves.setdefault(path[-1].target, []).append(Move(path[0].source, path, ""))
    return Plan(_FAILURES, moves)


def way_from(point: Point) -> tuple[list[Path], int]:
    """The paths from a point of the backward search to a goal, and that goal."""
    paths = []
    while point.parent and point.move and point.parent.node != _FAILURES:
        paths.append(point.move.edges)
        point = point.parent
    return paths, point.node


class Backward:
    """A machine for the search. It keeps the assumptions at `relevant` nodes, and those about a state's variables.

    A test of a relation counts as such only if the state also speaks of that relation.
    """

    initial = EMPTY

    def __init__(self, automaton: Automaton, relevant: Collection[int]) -> None:
        self.automaton = automaton
        self.relevant = relevant
        self.constants = set(map(quoted, automaton.rulebook.program.graph.signature.constants))
        self._names = cache(lambda fact: frozenset(STRING.findall(fact)) - self.constants)
        self._sources: dict[int, list[set[str]]] = {}
        self._actions: dict[tuple[int, frozenset[str]], Actions] = {}

    def advance(self, requests: Sequence[Request]) -> list[Outcome]:
        return self.automaton.steps(
            [(state, self._actions_from(state, move.edges), None) for state, move, _ in requests]
        )

    def _actions_from(self, state: State, path: Path) -> Actions:
        key = id(path), frozenset().union(*map(self._names, state))
        if key not in self._actions:
            self._actions[key] = self._reversed(path, set(key[1]))
        return self._actions[key]

    def _variables_read(self, path: Path) -> list[set[str]]:
        """For each edge, seen through the temporaries."""
        if id(path) not in self._sources:
            behind: dict[str, set[str]] = {}
            found = self._sources[id(path)] = []
            for letter in (edge.letter for edge in path):
                found.append(set().union(*(behind.get(x, {quoted(x)}) for x in (reads(letter) if letter else ()))))
                behind.update((x, found[-1]) for x in (writes(letter) if letter else ()) if is_temporary(x))
        return self._sources[id(path)]

    def _reversed(self, path: Path, live: set[str]) -> Actions:
        actions: list[Actions] = []
        earlier: dict[str, str] = {}
        for number, (edge, sources) in reversed(list(enumerate(zip(path, self._variables_read(path), strict=True)))):
            letter = edge.letter
            if letter is None:
                continue
            written = [name for name in map(quoted, writes(letter)) if name in live]
            results = [earlier.get(name, name) for name in written]
            can_clash = isinstance(letter, Compare) or (isinstance(letter, Test) and quoted(letter.relation) in live)
            if not (written or edge.source in self.relevant or (can_clash and not live.isdisjoint(sources))):
                continue
            earlier.update((name, f"new({number},{index})") for index, name in enumerate(written))
            live.difference_update(written)
            operands = [earlier.get(name, name) for name in map(quoted, reads(letter))]
            if isinstance(letter, Compare | Test):
                actions.append(assumption(letter, operands))
                live.update([quoted(letter.relation)] if isinstance(letter, Test) else ())
            elif isinstance(letter, Compute):
                actions.append(computation(results[0], letter, operands))
            elif isinstance(letter, Copy):
                actions.append(f"equal({results[0]},{operands[0]})")
            else:
                continue
            live.update(set(map(quoted, reads(letter))) - self.constants)
        return ";".join(
            [*actions, *(f"write({x},{value})" if x in live else f"clear({x})" for x, value in earlier.items())]
        )
