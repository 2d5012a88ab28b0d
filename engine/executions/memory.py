"""The interpreter's heap."""

from __future__ import annotations

from ...frontend import syntax as ast
from ...frontend.errors import Position
from .witness import Model


class Fault(Exception):
    """An access to null or to a freed cell."""

    def __init__(self, position: Position) -> None:
        self.position = position


class Memory:
    def __init__(self, forest: ast.Forest, model: Model) -> None:
        self.model = model
        self.null = forest.null.name
        self.pointers = [name for name, _ in forest.pointers]
        self.roots = {name: model.start.get(name, self.null) for name, _ in forest.roots}
        self.live = set(model.cells or ())
        self.allocations = iter(model.allocations or ())
        self.stored: dict[tuple[str, str], str] = {}

    def is_a_forest(self) -> bool:
        """Whether exactly one way leads from the roots to each first cell, and the new cells are all different."""
        first, new = self.model.cells or (), self.model.allocations or ()
        found = [cell for cell in self.roots.values() if cell != self.null]
        for cell in found:
            if len(found) > len(first):
                return False
            found += [child for field in self.pointers if (child := self._held(field, cell)) != self.null]
        return sorted(found) == sorted(first) and len({self.null, *first, *new}) == 1 + len(first) + len(new)

    def _held(self, field: str, cell: str) -> str:
        default = self.null if field in self.pointers else self.model.elements[0]
        return self.stored.get((field, cell)) or self.model.functions.get(field, {}).get((cell,), default)

    def _check(self, cell: str, position: Position) -> None:
        if cell not in self.live:
            raise Fault(position)

    def allocate(self) -> str:
        cell = next(self.allocations, None) or f"cell {len(self.stored)}"
        self.live.add(cell)
        self.stored |= {(field, cell): self.null for field in self.pointers}
        return cell

    def load(self, field: str, cell: str, position: Position) -> str:
        self._check(cell, position)
        return self._held(field, cell)

    def store(self, field: str, cell: str, value: str, position: Position) -> None:
        self._check(cell, position)
        self.stored[field, cell] = value

    def free(self, cell: str, position: Position) -> None:
        self._check(cell, position)
        self.live.remove(cell)
