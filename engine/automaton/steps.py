"""The step relation: batches of (state, actions) go to the rules, and successor states come back."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...frontend.errors import InputError
from ...frontend.facts import quoted
from ..asp import solver
from ..asp.rulebook import Rulebook
from ..budget import Budget
from .actions import Actions
from .locality import Frames

State = frozenset[str]
"""Ground facts, each the text `Kind,Values`. The search never looks inside."""

EMPTY: State = frozenset()

Job = tuple[State, Actions, State | None]
"""The third part is the callee's summary, for a return."""

_ATOM_START = re.compile(r"\),(after|note)\((\d+),")
_ONE_ANSWER = "a step must be determined: derive infeasible(S) or violation(S, What), with no constraint or choice"
_STEP_FIRST = "the first argument is the S of does(S, …)"
_FACTS_PER_ROUND = 6000


class Outcome(NamedTuple):
    """`state` is None when the step is infeasible. Constructions over the automaton put their own sets there."""

    state: frozenset[Any] | None
    notes: tuple[str, ...] = ()

    def remarks(self, kind: str) -> list[str]:
        """The arguments of the notes `kind(...)`."""
        return [note[len(kind) + 1 : -1] for note in self.notes if note.startswith(f"{kind}(")]


class Automaton:
    """The rules for some concerns, such as "feasibility", with a memory of the steps already evaluated."""

    def __init__(self, rulebook: Rulebook, budget: Budget, *concerns: str, depth: int = 0, cache: bool = True) -> None:
        self.rulebook = rulebook
        self.budget = budget
        self.rules = [*rulebook.texts(*concerns, *(["nearby"] if depth else [])), f"depth({depth})."]
        self.cache = cache
        self._outcomes: dict[Job, Outcome] = {}
        self._states: dict[State, State] = {}
        is_local = cache and "ghosts" not in concerns and rulebook.allows_reductions and not rulebook.has_user_rules
        self._frames = Frames() if is_local else None

    def steps(self, jobs: Sequence[Job]) -> list[Outcome]:
        if self._frames is None:
            return self._remembered(jobs)
        parts = [(self._frames.touched(state, actions), actions, summary) for state, actions, summary in jobs]
        return [
            outcome
            if outcome.state is None or len(part) == len(state)
            else Outcome(self._interned(state - part | outcome.state), outcome.notes)
            for (state, _, _), (part, _, _), outcome in zip(jobs, parts, self._remembered(parts), strict=True)
        ]

    def step(self, state: State, actions: Actions, summary: State | None = None) -> Outcome:
        return self.steps([(state, actions, summary)])[0]

    def with_variables(self, names: Sequence[str]) -> Automaton:
        """Itself, told of variables that the program does not have."""
        self.rules += [f"variable({quoted(name)})." for name in names]
        return self

    def _interned(self, state: State) -> State:
        return self._states.setdefault(state, state) if self.cache else state

    def _remembered(self, jobs: Sequence[Job]) -> list[Outcome]:
        outcomes = self._outcomes if self.cache else {}
        batch: list[Job] = []
        size = 0
        for job in dict.fromkeys(jobs):
            if job in outcomes:
                continue
            if not job[1]:
                outcomes[job] = Outcome(job[0])
                continue
            batch.append(job)
            size += len(job[0]) + job[1].count(";") + 1
            if size >= _FACTS_PER_ROUND:
                outcomes.update(zip(batch, self._round(batch, size), strict=True))
                batch, size = [], 0
        if batch:
            outcomes.update(zip(batch, self._round(batch, size), strict=True))
        return [outcomes[job] for job in jobs]

    def _round(self, jobs: Sequence[Job], size: int) -> list[Outcome]:
        self.budget.spend_round(size)
        self.budget.evaluated += len(jobs)
        given = _input_facts(jobs)
        facts: list[list[str]] = [[] for _ in jobs]
        notes: list[list[str]] = [[] for _ in jobs]
        programs = [self.rulebook.signature_for(given), *self.rules, given]
        results = _any_results(programs, len(jobs)) if self.rulebook.has_user_rules else _shipped_results(programs)
        for predicate, number, rest in results:
            (facts if predicate == "after" else notes)[int(number)].append(sys.intern(rest))
        return [self._outcome(frozenset(state), remarks) for state, remarks in zip(facts, notes, strict=True)]

    def _outcome(self, state: State, notes: list[str]) -> Outcome:
        if "infeasible" in notes:
            return Outcome(None)
        return Outcome(self._interned(state), tuple(sorted(notes)))


def _shipped_results(programs: list[str]) -> Iterable[tuple[str, str, str]]:
    """The predicate, step number and other arguments of each result. Neither word occurs inside a shipped fact."""
    answer = solver.evaluate_joined(programs, _ONE_ANSWER)
    pieces = _ATOM_START.split(")," + answer[1:-1].rstrip(",")[:-1])
    return zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True)


def _any_results(programs: list[str], steps: int) -> Iterable[tuple[str, str, str]]:
    """The same, one atom at a time, since a user's terms may be anything."""
    for atom in solver.evaluate(programs, _ONE_ANSWER):
        predicate, _, arguments = atom[:-1].partition("(")
        number, _, rest = arguments.partition(",")
        if predicate in ("after", "note") and rest:
            if not (number.isdigit() and int(number) < steps):
                raise InputError(f"the rules derive `{rest}` for `{number}`, which is no step", hint=_STEP_FIRST)
            yield predicate, number, rest


def _input_facts(jobs: Sequence[Job]) -> str:
    states: dict[State, int] = {}
    letters: dict[Actions, int] = {}
    facts = []
    for number, (state, actions, summary) in enumerate(jobs):
        facts.append(
            f"step({number},{states.setdefault(state, len(states))},{letters.setdefault(actions, len(letters))})."
        )
        if summary is not None:
            facts.append(f"returns({number},{states.setdefault(summary, len(states))}).")
    facts += [f"letter({number},({actions}))." for actions, number in letters.items()]
    facts += [f"state({number}," + f").state({number},".join(state) + ")." for state, number in states.items() if state]
    return "".join(facts)
