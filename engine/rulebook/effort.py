"""How hard laws are tried. Their instances may never end, so the ladder raises this step by step."""

from __future__ import annotations

from typing import NamedTuple


class Effort(NamedTuple):
    """The inputs of rules/laws/instances.lp."""

    generations: int = 1
    exhaustive: bool = False

    def facts(self) -> str:
        return f"generations({self.generations})." + " exhaustive." * self.exhaustive


EFFORTS = (Effort(1), Effort(2), Effort(3), Effort(2, True), Effort(4), Effort(3, True), *map(Effort, (6, 10, 16, 32)))
