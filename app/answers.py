"""The answers to a query, as Python values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, overload

from ..engine.asp.terms import Function, Term, is_tuple, leaves, term_text
from ..engine.executions.witness import FrozenMap
from ..report.layout import table
from ..report.notebook import table_html

if TYPE_CHECKING:
    from ..engine.workbench.answering import Facts
    from ..engine.workbench.queries import Query

Value = int | str | tuple["Value", ...]
"""A number; a program's name, or the text of any other term; or an argument list."""


class Answers(Sequence[Mapping[str, Value]]):
    """The variable bindings that answer a query, sorted. `warnings` are about names that it probably gets wrong."""

    def __init__(
        self, columns: tuple[str, ...], rows: Sequence[tuple[Value, ...]], warnings: Sequence[str] = ()
    ) -> None:
        self._columns, self._rows, self._warnings = columns, tuple(rows), tuple(warnings)

    @property
    def columns(self) -> tuple[str, ...]:
        return self._columns

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @overload
    def __getitem__(self, index: int) -> Mapping[str, Value]: ...
    @overload
    def __getitem__(self, index: slice) -> Answers: ...
    def __getitem__(self, index: int | slice) -> Mapping[str, Value] | Answers:
        if isinstance(index, slice):
            return Answers(self.columns, self._rows[index])
        return FrozenMap(zip(self.columns, self._rows[index], strict=True))

    def __len__(self) -> int:
        return len(self._rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        if not self._rows or not self.columns:
            return "yes" if self._rows else "no answers"
        return "\n".join(table([self.columns, *([_cell(value) for value in row] for row in self._rows)]))

    def _repr_html_(self) -> str:
        return (
            table_html(self.columns, [list(map(_cell, row)) for row in self._rows])
            if self and self.columns
            else repr(self)
        )


def _cell(value: Value) -> str:
    return f"({', '.join(map(_cell, value))})" if isinstance(value, tuple) else str(value)


def python_value(term: Term) -> Value:
    if is_tuple(term):
        return tuple(map(python_value, leaves(term)))
    return term_text(term) if isinstance(term, Function) else term


def answers(facts: Facts, query: Query) -> Answers:
    from ..engine.workbench.answering import answer
    from ..engine.workbench.queries import doubts

    rows = [tuple(map(python_value, row)) for row in answer(facts, query)]
    return Answers(query.columns, rows, list(doubts(query, facts.program.graph.names())))
