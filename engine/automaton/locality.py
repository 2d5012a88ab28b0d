"""The frame rule. A step only reads and changes facts that are linked, by shared names, to the names in its letter.

So the other facts need not go through clingo, and states that differ only in those share one cached step. This holds
for the shipped rules, except on calls, exits and returns, and for ghosts, which are numbered across the whole state.

Some facts merely lean on a linked class: that another variable is in it, or that another class differs from it. They
matter only if the class loses its name or gains a constant. They are left out until that is seen to happen.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from ...frontend.facts import quoted
from ..asp.terms import STRING

Facts = frozenset[str]

_NAME = re.compile(rf"{STRING.pattern}|\(\)")
_WRITTEN = re.compile(rf"(?:write|clear)\(({STRING.pattern})")
_SIMPLE = re.compile(rf"(equal|differ),\(({STRING.pattern}),({STRING.pattern})\)")
_WHOLE_STATE = ("call(", "exit", "return(")


class _Fact(NamedTuple):
    """It is linked by any of `names`, unless it leans: then by all of `needs`, or by one of `names` that changes."""

    names: tuple[str, ...]
    needs: tuple[str, ...] | None


class Part(NamedTuple):
    """`leaned_on` has the names that facts outside the part count on."""

    facts: Facts
    leaned_on: Collection[str] = ()


class Frames:
    def __init__(self, constants: Collection[str]) -> None:
        self._constants = set(map(quoted, constants))
        self._facts: dict[str, _Fact] = {}
        self._letters: dict[str, tuple[frozenset[str], frozenset[str]]] = {}
        self._changes: dict[Facts, frozenset[str]] = {}
        self._indexed: Facts | None = None
        self._index: dict[str, list[str]] = {}

    def _read(self, fact: str) -> _Fact:
        # The function's name in a kind such as row("f") links nothing: rows meet only if their arguments do.
        names, simple = tuple(set(_NAME.findall(fact, fact.index(",")))), _SIMPLE.fullmatch(fact)
        if simple is None or (simple[1] == "equal" and simple[2] in self._constants):
            return _Fact(names, None)
        return _Fact(names, (simple[2],) if simple[1] == "equal" else names)

    def _by_name(self, state: Facts) -> dict[str, list[str]]:
        """The moves from one state come one after another, so one index is enough."""
        if state is not self._indexed:
            self._indexed, self._index = state, {}
            for fact in state:
                if fact not in self._facts:
                    self._facts[fact] = self._read(fact)
                for name in self._facts[fact].names:
                    self._index.setdefault(name, []).append(fact)
        return self._index

    def touched(self, state: Facts, actions: str, also_changing: Collection[str] = ()) -> Part:
        if not state or actions.startswith(_WHOLE_STATE):
            return Part(state)
        if actions not in self._letters:
            self._letters[actions] = frozenset(_NAME.findall(actions)), frozenset(_WRITTEN.findall(actions))
        mentioned, written = self._letters[actions]
        index, known, linked = self._by_name(state), self._facts, {*mentioned, *also_changing}
        pending, facts, leaning = list(index.keys() & linked), set(), []
        for name in pending:
            for fact in index[name]:
                if fact in facts:
                    continue
                names, needs = known[fact]
                if needs is None or name in written or name in also_changing or linked.issuperset(needs):
                    facts.add(fact)
                    for other in names:
                        if other not in linked:
                            linked.add(other)
                            pending.append(other)
                else:
                    leaning.append((name, fact))
        return Part(frozenset(facts), {name for name, fact in leaning if fact not in facts})

    def disturbed(self, part: Part, after: Facts) -> frozenset[str]:
        """The names that are leaned on, and that the step has put into another class or given a constant."""
        if not part.leaned_on:
            return frozenset()
        if after not in self._changes:
            pairs = [simple.group(2, 3) for simple in map(_SIMPLE.fullmatch, after) if simple and simple[1] == "equal"]
            renamed = {member for member, _ in pairs} | {name for member, name in pairs if member in self._constants}
            self._changes[after] = frozenset(renamed)
        return self._changes[after].intersection(part.leaned_on)
