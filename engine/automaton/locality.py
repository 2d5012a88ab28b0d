"""The frame rule. A step only reads and changes facts that are linked, by shared names, to the names in its letter.

So the other facts need not go through clingo, and states that differ only in those share one cached step. This holds
for the shipped rules, except on calls, exits and returns, and for ghosts, which are numbered across the whole state.
"""

from __future__ import annotations

import re

from ..asp.terms import STRING

_NAME = re.compile(rf"{STRING.pattern}|\(\)")
_WHOLE_STATE = ("call(", "exit", "return(")
_MAX_LINKS = 4
"""A state that is linked in longer chains is probably all one piece, and cheaper to take whole."""


class Frames:
    def __init__(self) -> None:
        self._fact_names: dict[str, frozenset[str]] = {}
        self._letter_names: dict[str, frozenset[str]] = {}

    def touched(self, state: frozenset[str], actions: str) -> frozenset[str]:
        if not state or actions.startswith(_WHOLE_STATE):
            return state
        if actions not in self._letter_names:
            self._letter_names[actions] = frozenset(_NAME.findall(actions))
        names, known = self._letter_names[actions], self._fact_names
        for fact in state.difference(known):
            # The function's name in a kind such as row("f") links nothing: rows meet only if their arguments do.
            known[fact] = frozenset(_NAME.findall(fact, fact.index(",")))
        touched: list[str] = []
        for _ in range(_MAX_LINKS):
            linked = [fact for fact in state if not names.isdisjoint(known[fact])]
            if len(linked) == len(touched):
                return frozenset(linked)
            touched, names = linked, names.union(*map(known.__getitem__, linked))
        return state
