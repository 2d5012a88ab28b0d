"""Reading ASP with clingo's own parser. No other module looks at the text of a user's rules."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import clingo
from clingo import ast

from ...frontend.errors import InputError, Position
from ...frontend.source import Source
from .statements import Atom, Literal, Pattern, Predicate, RuleFile, Statement

_LOCATION = re.compile(r"<(?:block|string)>:(\d+):(\d+)(?:-\d+(?::\d+)?)?: (?:error: )?")
_STRAY = "`"
"""Like any character outside ASCII, this one may stand in a string or a comment and nowhere else."""

_GAP = "\n"
"""Marks the place of an atom in a statement's text. clingo prints a line break nowhere else."""


def read_rules(source: Source) -> RuleFile:
    """A user's rules. Raises clingo's complaint about them, at the user's line. Nothing is grounded."""
    try:
        _check(source)
        return read_trusted(source)
    except RecursionError:
        raise InputError("a term is nested too deeply", source.name) from None


def read_trusted(source: Source) -> RuleFile:
    return _Reader(source).run()


def _check(source: Source) -> None:
    """clingo quotes single bytes of a stray character, and its Python binding aborts on such a message.

    So it first gets the text in ASCII, which also makes its columns count characters. Nor may it open other files.
    """
    masked = "".join(char if "\0" < char < "\x7f" else _STRAY for char in source.text)
    masked = masked.replace("#include", _STRAY + "include")
    messages: list[str] = []
    control = clingo.Control(["--warn=none"], logger=lambda _, message: messages.append(message))
    try:
        statements = _parsed(masked, messages)
        for statement in statements:
            _require_plain(statement, source)
        with ast.ProgramBuilder(control) as builder:
            for statement in statements:
                builder.add(statement)
        control.ground([])
    except RuntimeError as error:
        raise _located((messages[0] if messages else str(error)).strip(), source) from None


def _parsed(text: str, messages: list[str]) -> list[Any]:
    statements: list[Any] = []
    ast.parse_string(text, statements.append, logger=lambda _, message: messages.append(message))
    return statements


def _require_plain(statement: Any, source: Source) -> None:
    place = Position(statement.location.begin.line, statement.location.begin.column)
    if statement.ast_type in (ast.ASTType.Script, ast.ASTType.TheoryDefinition):
        raise source.error(f"`{str(statement).split()[0]}` cannot be used here", place, "write plain rules")
    if statement.ast_type == ast.ASTType.Program and (statement.name != "base" or len(statement.parameters)):
        raise source.error(f"the rules after `{statement}` would never be used", place, "remove this line")


def _located(message: str, source: Source) -> InputError:
    found = _LOCATION.search(message)
    if found is None:
        return InputError(message, source.name)
    place = Position(int(found[1]), int(found[2]))
    rest = "".join(source.text.split("\n")[place.line - 1 : place.line])[place.column - 1 :]
    if "lexer error" in message and rest.startswith("#include"):
        return source.error("`#include` cannot be used here", place, "pass each file of plain rules by itself")
    if "lexer error" in message and not (rest[:1].isascii() and rest[:1].isprintable()):
        return source.error(f"{rest[0]!r} cannot be used here", place, 'names go in "straight quotes"')
    if "lexer error" in message and rest.startswith('"'):
        return source.error(
            "this string is not closed, or has an unknown escape", place, r"the escapes are \", \\ and \n"
        )
    return source.error(_LOCATION.sub("", message).replace("[#inc_base];", ""), place)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines = [line.encode() for line in source.text.split("\n")]

    def run(self) -> RuleFile:
        nodes = _parsed(self.source.text.replace("\0", " "), [])
        constants = _Constants({node.name: node.value for node in nodes if node.ast_type == ast.ASTType.Definition})
        statements: list[Statement] = []
        declared: set[Predicate] = set()
        shown: dict[Predicate, Position] = {}
        comments: list[str] = []
        for node in nodes:
            kind = node.ast_type.name
            if kind == "Comment":
                comments += [node.value] if node.comment_type == ast.CommentType.Line.value else []
            elif kind == "Defined":
                declared.add(_signature(node))
            elif kind == "ShowSignature":
                shown |= {_signature(node): self.position(node)} if node.name else {}
            elif kind not in ("Program", "Definition"):
                statements += map(self.statement, (constants(node) if constants.values else node).unpool())
        return RuleFile(self.source, tuple(statements), frozenset(declared), shown, tuple(comments))

    def position(self, node: Any) -> Position:
        """clingo counts bytes."""
        _, line, column = node.location.begin
        return Position(line, len(self.lines[line - 1][: column - 1].decode(errors="ignore")) + 1)

    def statement(self, node: Any) -> Statement:
        kind, position = node.ast_type.name, self.position(node)
        if kind == "Rule":
            return Statement("rule", self.literal(node.head, True), tuple(map(self.literal, node.body)), position)
        if kind == "ShowTerm":
            head = Literal("truth", ("",), (), (_pattern(node.term),))
            return Statement("show", head, tuple(map(self.literal, node.body)), position)
        is_external = kind == "External"
        return Statement("external" if is_external else "other", self.literal(node, is_external), (), position)

    def literal(self, node: Any, is_head: bool = False) -> Literal:
        atoms: list[Atom] = []
        pieces = tuple(str(self.with_gaps(node, is_head, atoms)).split(_GAP))
        inner = node.atom if node.ast_type == ast.ASTType.Literal else node
        if inner.ast_type == ast.ASTType.SymbolicAtom:
            return Literal("negative" if node.sign == ast.Sign.Negation else "positive", pieces, tuple(atoms))
        if inner.ast_type == ast.ASTType.Comparison:
            operands = inner.term, *(guard.term for guard in inner.guards)
            return Literal("comparison", pieces, (), tuple(map(_pattern, operands)))
        guards = [getattr(inner, side) for side in ("left_guard", "right_guard") if side in inner.child_keys]
        kind = "truth" if inner.ast_type == ast.ASTType.BooleanConstant else "aggregate"
        return Literal(kind, pieces, tuple(atoms), tuple(_pattern(guard.term) for guard in guards if guard))

    def with_gaps(self, node: Any, is_derived: bool, atoms: list[Atom]) -> Any:
        """The node with a gap for each atom. Those are added to `atoms`, in the order of the text."""
        if node.ast_type == ast.ASTType.SymbolicAtom:
            atoms.append(self.atom(node.symbol, is_derived))
            return node.update(symbol=ast.Function(node.symbol.location, _GAP, [], 0))
        changed = {}
        for key in node.child_keys:
            child, derives = getattr(node, key), is_derived and key != "body"
            if isinstance(child, ast.AST):
                changed[key] = self.with_gaps(child, derives, atoms)
            elif child is not None:
                changed[key] = [self.with_gaps(item, derives and key != "condition", atoms) for item in child]
        return node.update(**changed)

    def atom(self, symbol: Any, is_derived: bool) -> Atom:
        position, sign = self.position(symbol), ""
        while symbol.ast_type == ast.ASTType.UnaryOperation:
            symbol, sign = symbol.argument, "" if sign else "-"
        term = _pattern(symbol)
        return Atom(sign + term.name, term.arguments, position, is_derived)


def _signature(node: Any) -> Predicate:
    return ("" if node.positive else "-") + node.name, node.arity


def _pattern(node: Any) -> Pattern:
    kind, text = node.ast_type.name, str(node)
    if kind == "Variable":
        return Pattern("variable", node.name, text)
    if kind == "Function" and not node.external:
        return Pattern("function", node.name, text, tuple(map(_pattern, node.arguments)))
    if kind == "SymbolicTerm" and node.symbol.type == clingo.SymbolType.String:
        return Pattern("string", node.symbol.string, text)
    if kind == "SymbolicTerm":
        return Pattern("function" if node.symbol.type == clingo.SymbolType.Function else "number", text, text)
    return Pattern("other", "", text, tuple(map(_pattern, _children(node))))


def _children(node: Any) -> Iterator[Any]:
    for child in (getattr(node, key) for key in node.child_keys):
        yield from [child] if isinstance(child, ast.AST) else child


class _Constants(ast.Transformer):
    """Writes out what `#const` defines, which would otherwise hold for the other rule files too."""

    def __init__(self, values: dict[str, Any]) -> None:
        self.values = values

    def visit_SymbolicTerm(self, node: Any) -> Any:
        return self.visit(self.values[str(node)]) if str(node) in self.values else node
