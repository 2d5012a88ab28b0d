"""Boogie's parse tree. A node is named after its rule in grammar.lark, and has that rule's children."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ..errors import Position
from ..parsing.parser import Token
from ..syntax import Name

_LISTS = [
    "start",
    "typed_list",
    "slots",
    "contract",
    "locals",
    "block",
    "targets",
    "invariants",
    "expressions",
    "attributes",
    "hints",
]
_ESCAPED = re.compile(r"\\[^\\0-9]")


class Node(NamedTuple):
    kind: str
    children: list[Any]
    position: Position
    is_bracketed: bool = False


def name_of(token: Token) -> Name:
    """A leading backslash only lets a keyword be a name: `\\y` is `y`."""
    return Name(token.value[1:] if _ESCAPED.match(token.value) else token.value, token.position)


def descendants(nodes: list[Any]) -> Iterator[Node]:
    """Without recursion, since nothing has limited their depth yet. Hints for a prover are not looked into."""
    pending = list(nodes)
    while pending:
        item = pending.pop()
        if isinstance(item, Node):
            yield item
            pending += item.children if item.kind not in ("attribute", "trigger") else ()
        elif isinstance(item, list):
            pending += item


def _position(children: list[Any]) -> Position:
    """That of the first child, leaving attributes aside."""
    for child in children:
        first: Any = child[0] if isinstance(child, list) and child else child
        if first and not (isinstance(first, Node) and first.kind == "attribute"):
            return Position(*first.position)
    return Position(1, 1)


def _node(kind: str, children: list[Any]) -> Node:
    return Node(kind, children, children[0].position if kind == "attribute" else _position(children))


class Builder:
    """Rules that are only sequences become lists, and the others nodes."""

    statements = frozenset(["assign", "havoc", "assume", "assertion", "call", "branch", "loop", "goto", "clause"])

    def __getattr__(self, rule: str) -> Callable[[list[Any]], Any]:
        return list if rule in _LISTS else partial(_node, rule)

    def names(self, tokens: list[Token]) -> list[Name]:
        return list(map(name_of, tokens))

    def arms(self, children: list[Any]) -> list[Node]:
        earlier: list[Node] = children[0] if len(children) == 2 else []
        earlier.append(children[-1])
        return earlier

    def bracketed(self, children: list[Node]) -> Node:
        return children[0]._replace(is_bracketed=True)
