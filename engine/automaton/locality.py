"""The frame rule. A step only reads and changes facts that are linked, by shared names, to the names in its letter.

So the other facts need not go through clingo, and states that differ only in those share one cached step. This holds
for the shipped rules, except on calls, exits and returns, and for ghosts, which are numbered across the whole state.

Some facts merely lean on a linked class: that another variable is in it, or that another class differs from it. They
matter only if the class loses its name or gains a constant. They are left out until that is seen to happen.

Only an equality, an axiom or a nearby term spreads from one fact to the next. A step with none of these is narrow:
every fact leans, unless the letter looks it up by naming its function and all its arguments.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from ...frontend.facts import quoted
from ..asp.terms import STRING

Facts = frozenset[str]
Names = frozenset[str]

_NAME = re.compile(rf"{STRING.pattern}|\(\)")
_WRITTEN = re.compile(rf"(?:write|clear)\(({STRING.pattern})")
_WHOLE_STATE = ("call(", "exit", "return(")
_ANY: Names = frozenset()


class _Fact(NamedTuple):
    """A step needs it if one of its `names` changes, or if one is linked and so are all that it `needs`."""

    names: Names
    needs: Names
    needs_if_narrow: Names


class _Letter(NamedTuple):
    mentioned: Names
    written: Names
    is_narrow: bool


class Part(NamedTuple):
    """`leaned_on` has the names that facts outside the part count on."""

    facts: Facts
    leaned_on: Collection[str] = ()


class Frames:
    """`spreads` tells that axioms or nearby terms are in use, so that no step is narrow."""

    def __init__(self, constants: Collection[str], spreads: bool) -> None:
        self._constants = set(map(quoted, constants))
        self._spreads = spreads
        self._facts: dict[str, _Fact] = {}
        self._facts_by_name: dict[str, set[str]] = defaultdict(set)
        self._states_read: set[Facts] = set()
        self._letters: dict[str, _Letter] = {}
        self._changes: dict[Facts, Names] = {}

    def _read(self, fact: str) -> _Fact:
        # The function's name in a kind such as row("f") links nothing: rows meet only if their arguments do.
        names, (shape, spelled) = _names_in(fact[fact.index(",") :]), _taken_apart(fact)
        if shape == "differ,(#,#)":
            return _Fact(names, names, names)
        if shape.startswith("equal,"):
            needs = frozenset(spelled[:1]) if self._is_of_a_variable(shape, spelled) else _ANY
            return _Fact(names, needs, needs)
        if shape.startswith("row(") and "#" in shape.split(",")[1]:
            del spelled[1]  # A row is looked up without its result.
        return _Fact(names, _ANY, frozenset(spelled))

    def _is_of_a_variable(self, shape: str, spelled: list[str]) -> bool:
        return shape == "equal,(#,#)" and spelled[0] not in self._constants

    def _read_state(self, state: Facts) -> None:
        self._states_read.add(state)
        for fact in state.difference(self._facts):
            self._facts[fact] = self._read(fact)
            for name in self._facts[fact].names:
                self._facts_by_name[name].add(fact)

    def _letter(self, actions: str) -> _Letter:
        if actions not in self._letters:
            is_narrow = not self._spreads and "equal(" not in actions
            self._letters[actions] = _Letter(_names_in(actions), frozenset(_WRITTEN.findall(actions)), is_narrow)
        return self._letters[actions]

    def touched(self, state: Facts, actions: str, also_changing: Names, may_narrow: bool) -> Part:
        if not state or actions.startswith(_WHOLE_STATE):
            return Part(state)
        if state not in self._states_read:
            self._read_state(state)
        mentioned, written, is_narrow = self._letter(actions)
        is_narrow &= may_narrow
        changing, linked = written | also_changing, {*mentioned, *also_changing}
        pending, leaning = list(linked), []
        followed: set[str] = set()
        for name in pending:
            spreads = name in changing and not is_narrow
            for fact in (state & self._facts_by_name[name]) - followed:
                names, needs, needs_if_narrow = self._facts[fact]
                if spreads or (needs_if_narrow if is_narrow else needs) <= linked:
                    followed.add(fact)
                    pending += names - linked
                    linked |= names
                else:
                    leaning.append((name, fact))
        facts = frozenset(followed).union([fact for name, fact in leaning if name in changing])
        return Part(facts, {name for name, fact in leaning if fact not in facts})

    def disturbed(self, part: Part, after: Facts) -> Names:
        """The names that are leaned on, and that the step has put into another class or given a constant."""
        if not part.leaned_on:
            return _ANY
        if after not in self._changes:
            self._changes[after] = _ANY.union(*(self._moved(fact) for fact in after if fact.startswith("equal,")))
        return self._changes[after].intersection(part.leaned_on)

    def _moved(self, equality: str) -> Names:
        shape, spelled = _taken_apart(equality)
        return frozenset(spelled[:1] if self._is_of_a_variable(shape, spelled) else spelled)


def _names_in(text: str) -> Names:
    return frozenset(_NAME.findall(text))


def _taken_apart(text: str) -> tuple[str, list[str]]:
    """The text with # for each name, and the names in order."""
    return _NAME.sub("#", text), _NAME.findall(text)
