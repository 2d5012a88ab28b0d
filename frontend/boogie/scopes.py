"""Boogie's declarations of sorts, values and functions, and the names that they get in the syntax tree.

Where Boogie would reject a file whose meaning is clear all the same, that is an objection, and becomes a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from .. import syntax as ast
from ..errors import Position, suggestion
from ..source import Source
from .outside import BUILT_IN_TYPE, refusal
from .tree import Node, descendants, name_of

_BOOGIE_NAME = re.compile(r"(?!(yield|async|par|complete|bool)$)[\w.$#'`~^?]+", re.ASCII)

Entry = TypeVar("Entry")


class Value(NamedTuple):
    """`kind` is constant, unique, global, input, result, local or bound. `symbol` is its name in the syntax tree.

    A name that a `var` expression binds has its `meaning` instead.
    """

    kind: str
    name: ast.Name
    sort: str
    symbol: str
    where: Node | None = None
    meaning: ast.Expression | None = None


class Function(NamedTuple):
    """Each parameter has its sort, and then any other that is accepted with a warning."""

    symbol: str
    parameters: list[tuple[str, ...]]
    result: str
    node: Node


class FileScope:
    """Boogie keeps variables, functions and procedures apart. The syntax tree does not, so some get an `@`."""

    def __init__(self, source: Source, declarations: list[Node], objections: list[ast.Remark]) -> None:
        self.source = source
        self.objections = objections
        self.types: dict[str, Node | None] = {ast.BOOL: None, ast.INT: None}
        self.values: dict[str, Value] = {}
        self.functions: dict[str, Function] = {}
        self.sorts: dict[tuple[str | None, str], str] = {}
        self.spellings: dict[str, str] = {}
        typed = (node for node in descendants(declarations) if node.kind == "typed")
        self.taken = {*ast.TRUTH_NAMES.values(), *(name for node in typed for name, _ in node.children[1])}
        for node in (node for group in declarations if group.kind == "types" for node in group.children[1:]):
            name = self.declared(name_of(node.children[0]))
            if name.name in self.types:
                self.object(name.position, f"the type `{name.name}` is declared twice")
            self.types[name.name] = node.children[2]
        for node in declarations:
            if node.kind == "constants":
                if len(node.children[2]) > 1:
                    self.object(node.children[2][1].position, "the constants of one declaration must have one type")
                self.declare(self.values, "unique" if node.children[1] else "constant", node.children[2], None)
            elif node.kind == "variables":
                self.declare(self.values, "global", node.children[0], None)
            elif node.kind == "function":
                self.declare_function(node)

    def object(self, position: Position, why: str) -> None:
        self.objections.append(ast.Remark(position, why))

    def declared(self, name: ast.Name) -> ast.Name:
        if not _BOOGIE_NAME.fullmatch(name.name):
            self.object(name.position, f"`{name.name}` cannot be a name")
        return name

    def lookup(self, name: ast.Name, table: Mapping[str, Entry]) -> Entry:
        if name.name not in table:
            whole, dot, field = name.name.rpartition(".")
            fields = (
                f"there are no fields: for `{name.name}` write `{field}({whole})`" if dot and whole in table else None
            )
            hint = fields or suggestion(name.name, table)
            raise self.source.error(f"`{name.name}` is not declared", name.position, hint)
        return table[name.name]

    def sort(self, node: Node) -> str:
        """Synonyms are followed to their end."""
        seen: set[str] = set()
        while True:
            name, position = name_of(node.children[0])
            if name not in self.types:
                if BUILT_IN_TYPE.fullmatch(name):
                    raise refusal(self.source, [(position, f"the type `{name}`")])
                raise self.source.error(f"the type `{name}` is not declared", position, suggestion(name, self.types))
            if name in seen:
                raise self.source.error(f"the type `{name}` is a synonym of itself", position)
            if (synonym := self.types[name]) is None:
                return name
            seen.add(name)
            node = synonym

    def new_symbol(self, name: str) -> str:
        """For a function or a procedure."""
        symbol = name
        while symbol in self.taken:
            symbol += "@"
        self.taken.add(symbol)
        return self.spelled(symbol, name)

    def spelled(self, symbol: str, name: str) -> str:
        if symbol != name:
            self.spellings[symbol] = name
        return symbol

    def declare(self, table: dict[str, Value], kind: str, groups: list[Node] | None, owner: str | None) -> None:
        for _, names, sort, where in (group.children for group in groups or ()):
            for name in map(self.declared, names):
                self.add(table, Value(kind, name, self.sort(sort), name.name, where), owner)

    def add(self, table: dict[str, Value], value: Value, owner: str | None) -> None:
        """A name that hides another becomes `owner::name`."""
        name, position = value.name
        if name in table:
            message = f"`{name}` is already declared on line {table[name].name.position.line}"
            raise self.source.error(message, position, "rename one of them")
        symbol = f"{owner or ''}::{name}" if name in self.values or name in ast.TRUTH_NAMES.values() else name
        while (owner, symbol) in self.sorts:
            symbol += "'"
        self.sorts[owner, symbol] = value.sort
        table[name] = value._replace(symbol=self.spelled(symbol, name))

    def declare_function(self, node: Node) -> None:
        name, result = self.declared(name_of(node.children[1])), node.children[4]
        if name.name in self.functions:
            raise self.source.error(f"`{name.name}` is declared twice", name.position)
        result = self.sort(result.children[2] or result.children[1] if result.kind == "slot" else result)
        parameters = list(self.parameter_sorts(node.children[3]))[::-1]
        function = self.functions[name.name] = Function(self.new_symbol(name.name), parameters, result, node)
        self.sorts[None, function.symbol] = result

    def parameter_sorts(self, slots: list[Any]) -> Iterator[tuple[str, ...]]:
        """From the last. A bare word is a sort, unless a later one has a name: then it is a name, as in `a, b: T`."""
        following = None
        if any(slot.children[2] for slot in slots) and not slots[-1].children[2]:
            self.object(slots[-1].position, "the last parameter has no type")
        for _, word, sort in (slot.children for slot in reversed(slots)):
            following = self.sort(sort) if sort else following
            if following is None:
                yield (self.sort(word),)
            else:
                is_also_a_type = not sort and name_of(word.children[0]).name in self.types
                yield (following, *([self.sort(word)] if is_also_a_type else []))
