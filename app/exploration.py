"""The reachable states of a program, as something to look at and to query."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, overload

from .engine import exploration, queries
from .engine.budget import Budget
from .engine.rulebook import Rulebook
from .engine.terms import Function, Term, is_tuple, leaves, term_text
from .engine.witness import FrozenMap
from .frontend.facts import graph_facts, signature_facts
from .frontend.program import Program
from .frontend.source import from_path, from_text
from .options import DEFAULT_MEMORY, Options
from .report.notation import components, state_text
from .report.notebook import table_html
from .report.text import table
from .workers import isolated

if TYPE_CHECKING:
    from .datalog import DatalogView

Value = int | str | tuple["Value", ...]
"""A number; a program's name, or the text of any other term; or an argument list."""

EXPORT_HEADER = "% uninterp export, format 1"


@dataclass(frozen=True)
class State:
    """`line` and `column` tell the statement about to run, and are None inside one. The main program is named ""."""

    number: int
    procedure: str
    line: int | None
    column: int | None
    place: str
    facts: frozenset[str]

    @property
    def components(self) -> Mapping[str, tuple[str, ...]]:
        """The texts of "≡", "d", "P" and whatever else the state has."""
        return FrozenMap({name: tuple(texts) for name, texts in components(self.facts).items()})

    def __str__(self) -> str:
        return state_text(self.facts)

    def __repr__(self) -> str:
        return f"<State {self.number} at {self.place}: {self}>"

    def _repr_html_(self) -> str:
        return table_html(["state", "at", ""], [(self.number, self.place, self)])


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


class StateSpace:
    """Every reachable state of the full automaton. Made by `explore`."""

    def __init__(self, rulebook: Rulebook, graph: exploration.StateGraph, timeout: float | None) -> None:
        self._program, self._graph, self._timeout = rulebook.program, graph, timeout
        self._variants, self._vocabulary = rulebook.names, rulebook.text("vocabulary")

    @property
    def variants(self) -> tuple[str, ...]:
        return self._variants

    @cached_property
    def states(self) -> tuple[State, ...]:
        graph = self._program.graph
        places = {node: graph.place(node) for node in set(self._graph.nodes)}
        states = []
        for number, (node, facts) in enumerate(zip(self._graph.nodes, self._graph.states, strict=True)):
            line, column = graph.starts[node].position if node in graph.starts else (None, None)
            states.append(State(number, graph.owner[node], line, column, places[node], facts))
        return tuple(states)

    def at(self, line: int) -> tuple[State, ...]:
        """The states that are about to run a line."""
        return tuple(state for state in self.states if state.line == line)

    def to_asp(self) -> str:
        """The program, its states and the query vocabulary, as one file for clingo."""
        facts = [*program_facts(self._program, self._variants), *exploration.state_facts(self._graph)]
        return "\n".join([*facts, "", self._vocabulary])

    def query(self, body: str | None = None, *, rules: str | os.PathLike[str] | None = None) -> Answers:
        """Answer the body of an ASP rule. `rules` is ASP text or a path; with no body, they say what to show."""
        source = from_path(os.fspath(rules)) if isinstance(rules, os.PathLike) else None
        source = from_text(rules, "<rules>") if isinstance(rules, str) else source
        task = partial(answers, self.to_asp(), queries.prepare(body, source), names_of(self._program))
        return isolated(task, self._timeout, DEFAULT_MEMORY)

    def datalog(self) -> DatalogView:
        """A new pyDatalog database over the same relations, separate from any other."""
        from .datalog import DatalogView

        return DatalogView(self.to_asp())

    def __len__(self) -> int:
        return len(self._graph.states)

    def __iter__(self) -> Iterator[State]:
        return iter(self.states)

    def __repr__(self) -> str:
        return f"<StateSpace of {self._program.name}: {len(self):,} states>"

    def _repr_html_(self) -> str:
        return table_html(["state", "at", ""], [(state.number, state.place, state) for state in self.states])


def state_space(program: Program, options: Options, budget: Budget | None = None) -> StateSpace:
    rulebook = Rulebook(program, options.rules)
    return StateSpace(rulebook, exploration.explore(rulebook, budget or options.budget()), options.timeout)


def program_facts(program: Program, variants: Sequence[str] = ()) -> list[str]:
    under = [f"% under {', '.join(variants)!a}"] if variants else []
    return [EXPORT_HEADER, *under, *signature_facts(program), *graph_facts(program.graph)]


def names_of(program: Program) -> set[str]:
    graph = program.graph
    variables = {name for routine in graph.routines.values() for name in (routine.name, *routine.variables)}
    return variables.union(graph.signature.constants, graph.signature.functions, graph.signature.relations)


def answers(facts: str, query: queries.Query, names: set[str]) -> Answers:
    rows = [tuple(map(python_value, row)) for row in queries.answer(facts, query)]
    return Answers(query.columns, rows, list(queries.doubts(query, names)))
