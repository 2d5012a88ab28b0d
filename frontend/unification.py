"""Inferring sorts: keys that must have one sort are united, and a clash is an error that names both places."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from .errors import Position
from .source import Source


class Unifier:
    """`words` says each sort in a message."""

    def __init__(self, source: Source, words: Mapping[str, str]) -> None:
        self.source = source
        self.words = words
        self.leaders: dict[Hashable, Hashable] = {}
        self.known: dict[Hashable, tuple[str, Position]] = {}

    def find(self, key: Hashable) -> Hashable:
        path = []
        while key in self.leaders:
            path.append(key)
            key = self.leaders[key]
        self.leaders.update(dict.fromkeys(path, key))
        return key

    def sort(self, key: Hashable) -> str | None:
        return self.known.get(self.find(key), (None,))[0]

    def fix(self, key: Hashable, sort: str, what: str, position: Position) -> None:
        other, where = self.known.setdefault(self.find(key), (sort, position))
        if other != sort:
            subject = what if " " in what or what == "this" else f"`{what}`"
            message = f"{subject} is {self.words[sort]} here, but {self.words[other]} because of line {where.line}"
            raise self.source.error(message, position)

    def unite(self, key: Hashable, other: Hashable, what: str, position: Position) -> None:
        key, other = self.find(key), self.find(other)
        if key != other:
            if other in self.known:
                self.known.setdefault(key, self.known[other])
                self.fix(key, self.known[other][0], what, position)
            self.leaders[other] = key
