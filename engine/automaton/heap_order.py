"""When one state of a heap stands for all the heaps of another. rules/heap/ says what each kind of fact means."""

from __future__ import annotations

from .steps import State

_RESTRICTING = ("heap(tree(", "heap(nonempty(")
_PERMITTING = ("heap(hidden(", "heap(shared)", "heap(dangling)", "heap(doubtful)")


def covers(general: State, special: State) -> bool:
    """It may know less and permit more. Of any other fact about the heap, the lack says something too."""
    return all(fact.startswith(_PERMITTING) for fact in general - special) and all(
        fact.startswith(_RESTRICTING) or not fact.startswith("heap(") for fact in special - general
    )
