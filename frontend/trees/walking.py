"""Visiting and rewriting the nodes of a tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from typing import Any, TypeVar

from .nodes import Node

AnyNode = TypeVar("AnyNode", bound=Node)


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, outermost first."""
    yield node
    for value in (getattr(node, item.name) for item in fields(node)):
        for child in value if isinstance(value, tuple) else (value,):
            yield from walk(child) if isinstance(child, Node) else ()


def rewrite(node: AnyNode, change: Callable[[Any], Any]) -> AnyNode:
    """With `change` applied to each node, innermost first.

    It returns None to keep a node, or else its replacement. A statement may be replaced by a list of any length.
    """

    def rewritten(value: Any) -> Any:
        if isinstance(value, tuple):
            return [item for new in map(rewritten, value) for item in (new if isinstance(new, list | tuple) else [new])]
        if not isinstance(value, Node):
            return value
        value = replace(value, **{item.name: rewritten(getattr(value, item.name)) for item in fields(value)})
        return value if (changed := change(value)) is None else changed

    result: AnyNode = rewritten(node)
    return result
