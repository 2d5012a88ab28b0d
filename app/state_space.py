"""The reachable states of a program, as something to look at and to query."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ..engine.budget import Budget
from ..engine.executions.frozen import FrozenMap
from ..engine.rulebook.rulebook import Rulebook
from ..engine.workbench import exploration
from ..frontend.facts import graph_facts, signature_facts
from ..frontend.program import Program
from ..frontend.source import Source, from_path, from_text
from ..report.notation import components, state_text
from ..report.notebook import table_html
from .answers import Answers, answers
from .options import DEFAULT_MEMORY, Options
from .workers import isolated

if TYPE_CHECKING:
    from ..engine.workbench.answering import Facts
    from .datalog import DatalogView

EXPORT_HEADER = "% uninterp export, format 1"


@dataclass(frozen=True)
class State:
    """`line` and `column` tell the statement about to run, and are None inside one. The main program is named "".

    A state that is not `certain` may be one that no data model reaches.
    """

    number: int
    procedure: str
    line: int | None
    column: int | None
    place: str
    facts: frozenset[str]
    certain: bool = True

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


class StateSpace:
    """Every reachable state of the full automaton, or the states of a proof. Made by `explore`."""

    def __init__(self, rulebook: Rulebook, graph: exploration.StateGraph, options: Options) -> None:
        self._program, self._graph, self._timeout = rulebook.program, graph, options.timeout
        self._is_proof = options.proof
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
            states.append(
                State(number, graph.owner[node], line, column, places[node], facts, number not in self._graph.uncertain)
            )
        return tuple(states)

    def at(self, line: int) -> tuple[State, ...]:
        """The states that are about to run a line."""
        return tuple(state for state in self.states if state.line == line)

    def to_asp(self) -> str:
        """The program, its states and the query vocabulary, as one file for clingo."""
        facts = [*program_facts(self._program, self._variants), *exploration.state_facts(self._graph)]
        return "\n".join([*facts, "", self._vocabulary])

    def _facts(self) -> Facts:
        from ..engine.workbench.answering import Facts

        return Facts(self._program, self._graph, self._vocabulary)

    def query(self, body: str | None = None, *, rules: str | os.PathLike[str] | None = None) -> Answers:
        """Answer the body of an ASP rule. `rules` is ASP text or a path; with no body, they say what to show."""
        source = from_path(os.fspath(rules)) if isinstance(rules, os.PathLike) else None
        source = from_text(rules, "<rules>") if isinstance(rules, str) else source
        task = partial(_read_and_answer, self._facts(), body, source, not self._is_proof)
        return isolated(task, self._timeout, DEFAULT_MEMORY)

    def datalog(self) -> DatalogView:
        """A new pyDatalog database over the same relations, separate from any other."""
        from .datalog import DatalogView

        return DatalogView(self._facts())

    def __len__(self) -> int:
        return len(self._graph.states)

    def __iter__(self) -> Iterator[State]:
        return iter(self.states)

    def __repr__(self) -> str:
        return f"<StateSpace of {self._program.name}: {len(self):,} states>"

    def _repr_html_(self) -> str:
        return table_html(["state", "at", ""], [(state.number, state.place, state) for state in self.states])


def state_space(rulebook: Rulebook, options: Options, budget: Budget) -> StateSpace:
    return StateSpace(rulebook, state_graph(rulebook, options, budget), options)


def state_graph(rulebook: Rulebook, options: Options, budget: Budget) -> exploration.StateGraph:
    if not options.proof:
        return exploration.explore(rulebook, budget)
    from ..engine.workbench.proof_states import proof_states

    return proof_states(rulebook, budget, options.max_ghosts)


def program_facts(program: Program, variants: Sequence[str] = ()) -> list[str]:
    under = [f"% under {', '.join(variants)!a}"] if variants else []
    return [EXPORT_HEADER, *under, *signature_facts(program), *graph_facts(program.graph)]


def _read_and_answer(facts: Facts, body: str | None, rules: Source | None, checks_certainty: bool) -> Answers:
    """For a worker. Even reading a query can take clingo down, if its terms are nested deeply enough."""
    from ..engine.workbench.queries import prepare

    return answers(facts, prepare(body, rules), checks_certainty)
