"""The answers to a query, as Python values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, overload

from ..engine.executions.frozen import FrozenMap
from ..report.layout import table
from ..report.notebook import table_html, warnings_html
from ..report.terms import Value, python_value

if TYPE_CHECKING:
    from ..engine.workbench.answering import Facts
    from ..engine.workbench.queries import Query

_UNCERTAIN = "this answer rests on states that no data model may reach; `may_be_spurious(S)` tells which they are"


class Answers(Sequence[Mapping[str, Value]]):
    """The variable bindings that answer a query, sorted. `warnings` are about doubtful names and states."""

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
        rows = [list(map(_cell, row)) for row in self._rows]
        return (table_html(self.columns, rows) if rows and self.columns else repr(self)) + warnings_html(self.warnings)


def _cell(value: Value) -> str:
    return f"({', '.join(map(_cell, value))})" if isinstance(value, tuple) else str(value)


def answers(facts: Facts, query: Query, checks_certainty: bool = True) -> Answers:
    from ..engine.workbench.answering import answer
    from ..engine.workbench.queries import doubts

    rows, warnings = answer(facts, query), list(doubts(query, facts.program.graph.names()))
    states = facts.states
    if checks_certainty and states.uncertain:
        certain = facts._replace(states=states._replace(left_out=states.uncertain))
        warnings += [_UNCERTAIN] if answer(certain, query) != rows else []
    return Answers(query.columns, [tuple(map(python_value, row)) for row in rows], warnings)
