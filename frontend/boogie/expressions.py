"""Boogie's expressions, with their names resolved and their sorts checked."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Collection, Mapping

from .. import syntax as ast
from ..errors import Position, counted
from ..limits import MAX_NESTING
from .scopes import FileScope, Value
from .tree import Node, name_of

_OPERATORS = {"conjunction": "&&", "disjunction": "||", "implication": "=>", "equivalence": "<=>"}


class Scope:
    """`own` hides the file's values. `unseen` values may be used with an objection, as a local in a contract.

    `bound` collects the variables of quantifiers. `procedures` only serves to explain a call within a term.
    """

    def __init__(
        self,
        file: FileScope,
        owner: str,
        own: Mapping[str, Value],
        unseen: Mapping[str, Value] | None = None,
        procedures: Collection[str] = (),
    ) -> None:
        self.file = file
        self.source = file.source
        self.owner = owner
        self.values = ChainMap(dict(own), file.values)
        self.unseen = unseen or {}
        self.procedures = procedures
        self.bound: list[Value] = []
        self.has_state = True
        self.has_old_state = True
        self.is_old = False

    def descend(self, depth: int, position: Position) -> int:
        if depth >= MAX_NESTING:
            raise self.source.error(f"this is nested deeper than the limit of {MAX_NESTING} levels", position)
        return depth + 1

    def value(self, name: ast.Name) -> Value:
        if name.name not in self.values and name.name in self.unseen:
            self.file.object(name.position, f"this clause cannot see the {self.unseen[name.name].kind} `{name.name}`")
            return self.unseen[name.name]
        value = self.file.lookup(name, self.values)
        if value.kind == "global" and not self.has_state:
            raise self.source.error(f"a function or an axiom cannot read the global `{name.name}`", name.position)
        return value

    def condition(self, node: Node, depth: int = 0) -> ast.Condition:
        return self.typed(node, ast.BOOL, depth)

    def typed(self, node: Node, sort: str, depth: int, *tolerated: str) -> ast.Expression:
        result, actual = self.expression(node, depth)
        if actual != sort:
            message = f"this has type `{actual}`, but `{sort}` is needed"
            if actual not in tolerated:
                raise self.source.error(message, node.position)
            self.file.object(node.position, message)
        return result

    def expression(self, node: Node, depth: int) -> tuple[ast.Expression, str]:
        """The term or condition that an expression stands for, and its sort."""
        kind, children, position, _ = node
        depth = self.descend(depth, position)
        match kind:
            case "name":
                return self.name(name_of(children[0]))
            case "numeral" | "minus":
                digits = (children[1].children if kind == "minus" else children)[0].value.lstrip("0")
                numeral = ("-" * (kind == "minus") + digits) if digits else "0"
                self.file.sorts[None, numeral] = ast.INT
                return ast.Name(numeral, position), ast.INT
            case "application":
                return self.application(name_of(children[0]), children[1] or [], depth)
            case "truth" | "star":
                return ast.Truth({"TRUE": True, "FALSE": False}.get(children[0].type), position), ast.BOOL
            case "negated":
                return ast.Not(self.condition(children[1], depth), position), ast.BOOL
            case "equality":
                first, sort = self.expression(children[0], depth)
                second, equal = self.typed(children[2], sort, depth), children[1].type == "SAME"
                return ast.Equality(first, second, equal, position, sort == ast.BOOL), ast.BOOL
            case "conditional":
                test, (then, sort) = self.condition(children[1], depth), self.expression(children[2], depth)
                return ast.Conditional(test, then, self.typed(children[3], sort, depth), position), sort
            case "coercion":
                sort = self.file.sort(children[1])
                return self.typed(children[0], sort, depth), sort
            case "old":
                return self.old(children[1], depth)
            case "quantifier" | "let":
                return self.binding(node, depth)
        if kind == "disjunction" and any(c.kind == "conjunction" and not c.is_bracketed for c in children):
            self.file.object(position, "`&&` and `||` need brackets between them; `&&` was taken first")
        operands = tuple([self.condition(child, depth) for child in children])
        if kind == "consequence":
            return ast.Junction("=>", operands[::-1], position), ast.BOOL
        return ast.Junction(_OPERATORS[kind], operands, position), ast.BOOL

    def name(self, name: ast.Name) -> tuple[ast.Expression, str]:
        value = self.value(name)
        symbol = ast.old(value.symbol) if self.is_old and value.kind == "global" else value.symbol
        return value.meaning or (ast.Flag if value.sort == ast.BOOL else ast.Name)(symbol, name.position), value.sort

    def old(self, node: Node, depth: int) -> tuple[ast.Expression, str]:
        if not self.has_old_state:
            self.file.object(node.position, "`old` cannot be used here, where there is only one state")
        was_old, self.is_old = self.is_old, self.has_old_state
        result = self.expression(node, depth)
        self.is_old = was_old
        return result

    def binding(self, node: Node, depth: int) -> tuple[ast.Expression, str]:
        """A quantifier here is one that can be moved to the front of its law."""
        inner: dict[str, Value] = {}
        if node.kind == "quantifier":
            self.file.declare(inner, "bound", node.children[2], self.owner)
            self.bound += inner.values()
        else:
            names, values = node.children[:2]
            if len(names) != len(values):
                raise self.source.error(
                    f"{counted(len(names), 'name')} but {counted(len(values), 'value')}", node.position
                )
            for name, (meaning, sort) in zip(names, [self.expression(v, depth) for v in values], strict=True):
                inner[name.name] = Value("bound", name, sort, name.name, None, meaning)
        self.values.maps.insert(0, inner)
        result = self.expression(node.children[-1], depth)
        del self.values.maps[0]
        return result

    def application(self, name: ast.Name, arguments: list[Node], depth: int) -> tuple[ast.Expression, str]:
        if name.name in self.procedures and name.name not in self.file.functions:
            hint = f"a call is a statement of its own, as in `call x := {name.name}(…);`"
            raise self.source.error(
                f"a call of `{name.name}` cannot stand inside a term or a condition", name.position, hint
            )
        function = self.file.lookup(name, self.file.functions)
        if len(arguments) != len(function.parameters):
            takes = counted(len(function.parameters), "argument")
            raise self.source.error(f"`{name.name}` takes {takes}, not {len(arguments)}", name.position)
        pairs = zip(arguments, function.parameters, strict=True)
        terms = tuple([self.typed(argument, sort, depth, *others) for argument, (sort, *others) in pairs])
        kind = ast.Relation if function.result == ast.BOOL else ast.Apply
        return kind(function.symbol, terms, name.position), function.result
