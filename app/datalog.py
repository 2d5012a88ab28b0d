"""The query relations in pyDatalog. Its database is global to a thread, so each view swaps its own in and out."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from textwrap import dedent
from typing import Any

from pyDatalog import pyDatalog
from pyDatalog.Logic import Logic

from ..engine.workbench import queries
from ..engine.workbench.answering import Facts
from ..frontend.errors import InputError, suggestion
from ..report.terms import Value
from .answers import Answers, answers

_BUILT_IN = {"len_", "sum_", "min_", "max_", "tuple_", "concat_", "rank_", "running_sum_", "range_", "format_", "mean_"}


class DatalogView:
    """Made by `StateSpace.datalog`. pyDatalog evaluates the text of rules and queries as Python: pass only your own."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._loaded: set[tuple[str, int]] = set()
        self._defined: set[tuple[str, int]] = set()
        self._logic: Any = None

    def load(self, rules: str) -> None:
        """Add rules in pyDatalog's syntax, such as `reach(S, T) <= step(S, U) & reach(U, T)`."""
        tree = _parsed(dedent(rules).strip())
        heads = [statement.value for statement in tree.body if isinstance(statement, ast.Expr)]
        heads = [head.left if isinstance(head, ast.Compare) else getattr(head, "operand", head) for head in heads]
        defined = {key for head in heads if (key := _predicate(head))}
        with self._prepared(tree, defined):
            pyDatalog.load(dedent(rules).strip())
        self._defined |= defined

    def ask(self, query: str) -> Answers:
        """The bindings of the query's variables, sorted."""
        tree = _parsed(query.strip())
        if len(tree.body) != 1 or not isinstance(tree.body[0], ast.Expr):
            raise InputError("a query is one expression", "<datalog>", hint="such as 'final(S) & at(S, Line)'")
        text = ast.unparse(tree)
        names = sorted((n for n in ast.walk(tree) if isinstance(n, ast.Name)), key=lambda n: (n.lineno, n.col_offset))
        columns = tuple(dict.fromkeys(name.id for name in names if name.id[0].isupper()))
        with self._prepared(tree, set()):
            # A rule of our own fixes the order of the columns, and makes a query with no variables like any other.
            head = f"answer_({', '.join([*columns, '0'])})"
            pyDatalog.load(f"{head} <= ({text})")
            try:
                found = pyDatalog.ask(head)
            finally:
                pyDatalog.load(f"- ({head} <= ({text}))")
        rows: set[tuple[Value, ...]] = {tuple(row) if columns else () for row in found.answers} if found else set()
        return Answers(columns, sorted(rows, key=lambda row: [(type(value).__name__, value) for value in row]))

    @contextmanager
    def _prepared(self, tree: ast.Module, defined: set[tuple[str, int]]) -> Iterator[None]:
        """Make this view's database the current one, with the relations that `tree` mentions loaded."""
        mentioned = {key for node in ast.walk(tree) if (key := _predicate(node)) and key[0] not in _BUILT_IN}
        known = queries.vocabulary() | self._defined | defined
        for name, arity in sorted(mentioned - known):
            raise InputError(f"there is no predicate `{name}/{arity}`", hint=suggestion(name, {n for n, _ in known}))
        outer = Logic(True) if hasattr(Logic.tl, "logic") else None
        Logic(self._logic)
        try:
            for name, arity in sorted((mentioned & queries.vocabulary()) - self._loaded):
                self._load_relation(name, arity)
            try:
                yield
            except Exception as error:
                raise InputError(f"pyDatalog rejects this: {getattr(error, 'value', error)}", "<datalog>") from None
        finally:
            self._logic = Logic(True)
            Logic(outer)

    def _load_relation(self, name: str, arity: int) -> None:
        body = f"{name}({','.join(f'A{index}' for index in range(arity))})"
        # pyDatalog raises on a predicate that never had a fact, so an empty relation gets one and loses it.
        pyDatalog.assert_fact(name, *[None] * arity)
        pyDatalog.retract_fact(name, *[None] * arity)
        for row in answers(self._facts, queries.prepare(body, None), checks_certainty=False):
            pyDatalog.assert_fact(name, *row.values())
        self._loaded.add((name, arity))


def _parsed(text: str) -> ast.Module:
    try:
        tree = ast.parse(text)
    except SyntaxError as error:
        raise InputError(error.msg, "<datalog>", error.lineno, error.offset, (error.text or "").rstrip()) from None
    except (ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"Python cannot read this: {error}", "<datalog>") from None
    for node in ast.walk(tree):
        # Python would evaluate these itself, and pyDatalog would see only one operand.
        if isinstance(node, ast.BoolOp) or (isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)):
            hint = "write & for and, ~ for not, and two rules for or"
            raise InputError("pyDatalog has no `and`, `or` or `not`", "<datalog>", node.lineno, hint=hint)
    return tree


def _predicate(node: ast.AST) -> tuple[str, int] | None:
    return (node.func.id, len(node.args)) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else None
