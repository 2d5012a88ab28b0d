"""The step relation: batches of (state, actions) go to the rules, and successor states come back."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...frontend.errors import InputError
from ...frontend.facts import quoted
from ..asp import solver
from ..budget import Budget
from ..rulebook.rulebook import Rulebook
from .actions import Actions
from .locality import Frames

State = frozenset[str]
"""Ground facts, each the text `Kind,Values`. The search never looks inside."""

EMPTY: State = frozenset()

Job = tuple[State, Actions, State | None]
"""The third part is the callee's summary, for a return."""

EXHAUSTED = "incoherent(ghosts)"
"""The note on a step after which no choice of ghosts is coherent."""

_ATOM_START = re.compile(r"\),(after|note)\((\d+),")
_ONE_ANSWER = "a step must be determined: derive infeasible(S) or violation(S, What), with no constraint or choice"
_STEP_FIRST = "the first argument is the S of does(S, …)"
_FACTS_PER_ROUND = 6000
_MAX_CASES = 64
_WEIGHT_OF_A_HEAP = 4
"""The rules for a heap's summary make a round take about so many times as long."""

_WORTH_NARROWING = 24
"""A narrow step may need a second round, which only a batch of many steps pays for."""


class Outcome(NamedTuple):
    """`state` is None when the step is infeasible. Constructions over the automaton put their own sets there.

    If the step can go several ways, this is the first feasible one, and `others` has the rest.
    """

    state: frozenset[Any] | None
    notes: tuple[str, ...] = ()
    others: tuple[Outcome, ...] = ()

    def ways(self) -> tuple[Outcome, ...]:
        return () if self.state is None else (self, *self.others)

    def remarks(self, kind: str) -> list[str]:
        """The arguments of the notes `kind(...)`."""
        return [note[len(kind) + 1 : -1] for note in self.notes if note.startswith(f"{kind}(")]


class Automaton:
    """The rules for some concerns, such as "feasibility", with a memory of the steps already evaluated.

    It follows splits if it has feasibility and no ghosts. `is_unbounded` is set once the rules have given up on a step.
    """

    def __init__(
        self, rulebook: Rulebook, budget: Budget, *concerns: str, depth: int = 0, reach: int = 1, cache: bool = True
    ) -> None:
        self.rulebook = rulebook
        self.budget = budget
        self.has_cases = rulebook.has_cases and "feasibility" in concerns and "ghosts" not in concerns
        self.rules = [*rulebook.texts(*concerns, *["nearby"] * bool(depth), *["cases"] * self.has_cases)]
        self.rules.append(f"depth({depth}). reach({reach})." if rulebook.has_heap else f"depth({depth}).")
        summarises_heap = rulebook.has_heap and "replay" not in concerns
        self.has_cases |= summarises_heap
        self._weight = _WEIGHT_OF_A_HEAP if summarises_heap else 1
        self.has_bounds = "bounds" in concerns
        self.is_unbounded = False
        self._round_size = 1 if rulebook.own and rulebook.own.mixes_steps else _FACTS_PER_ROUND
        self.cache = cache
        self._outcomes: dict[Job, Outcome] = {}
        self._states: dict[State, State] = {}
        is_local = cache and "ghosts" not in concerns and rulebook.is_local
        spreads = bool(depth or rulebook.variants)
        self._frames = Frames(rulebook.program.graph.signature.constants, spreads) if is_local else None

    def steps(self, jobs: Sequence[Job], max_cases: float = _MAX_CASES) -> list[Outcome]:
        """Beyond `max_cases` ways for one job, its splits are left open, which only forgets."""
        if self.has_cases:
            return self._in_all_cases(jobs, max_cases)
        if self._frames is None:
            return self._remembered(jobs)
        return self._locally(self._frames, jobs, [frozenset()] * len(jobs), len(jobs) >= _WORTH_NARROWING)

    def _locally(
        self, frames: Frames, jobs: Sequence[Job], changing: Sequence[frozenset[str]], may_narrow: bool
    ) -> list[Outcome]:
        parts = [frames.touched(job[0], job[1], names, may_narrow) for job, names in zip(jobs, changing, strict=True)]
        outcomes = self._remembered([(part.facts, job[1], job[2]) for part, job in zip(parts, jobs, strict=True)])
        again: dict[int, frozenset[str]] = {}
        for index, (part, (after, notes, _)) in enumerate(zip(parts, outcomes, strict=True)):
            state = jobs[index][0]
            if after is None or len(part.facts) == len(state):
                continue
            if disturbed := frames.disturbed(part, after):
                again[index] = changing[index] | disturbed
            else:
                outcomes[index] = Outcome(
                    state if after == part.facts else self._interned(state - part.facts | after), notes
                )
        if again:
            wider = self._locally(frames, [jobs[index] for index in again], [*again.values()], may_narrow)
            for index, outcome in zip(again, wider, strict=True):
                outcomes[index] = outcome
        return outcomes

    def step(self, state: State, actions: Actions, summary: State | None = None) -> Outcome:
        return self.steps([(state, actions, summary)])[0]

    def cases(self, job: Job) -> Iterator[Outcome]:
        """Each way that the step can go, the infeasible ones too, worked out only when it is asked for."""
        pending = [job]
        while pending:
            job = pending.pop()
            [outcome] = self._remembered([job])
            answers = outcome.remarks("alternative")
            pending += [_in_case(job, answer) for answer in reversed(answers)]
            if not answers:
                yield outcome

    def _in_all_cases(self, jobs: Sequence[Job], max_cases: float) -> list[Outcome]:
        ways: list[dict[Outcome, None]] = [{} for _ in jobs]
        counts, pending = [1] * len(jobs), list(enumerate(jobs))
        while pending:
            batch, pending = pending, []
            for (index, job), outcome in zip(batch, self._remembered([job for _, job in batch]), strict=True):
                answers = outcome.remarks("alternative")
                if answers and counts[index] < max_cases:
                    counts[index] += len(answers) - 1
                    pending += [(index, _in_case(job, answer)) for answer in answers]
                elif outcome.state is not None:
                    ways[index][outcome] = None
                    # To leave open where a pointer leads would do more than forget.
                    self.is_unbounded |= bool(answers) and self.rulebook.has_heap
        return [first._replace(others=tuple(others)) for first, *others in (way or [Outcome(None)] for way in ways)]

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
            if size >= self._round_size:
                outcomes.update(zip(batch, self._round(batch, size), strict=True))
                batch, size = [], 0
        if batch:
            outcomes.update(zip(batch, self._round(batch, size), strict=True))
        return [outcomes[job] for job in jobs]

    def _round(self, jobs: Sequence[Job], size: int) -> list[Outcome]:
        self.budget.spend_round(size, self._weight)
        self.budget.evaluated += len(jobs)
        given = _input_facts(jobs)
        facts: list[list[str]] = [[] for _ in jobs]
        notes: list[list[str]] = [[] for _ in jobs]
        programs = [self.rulebook.signature_for(given), *self.rules, given]
        own = self.rulebook.own
        results = _any_results(programs, len(jobs), own.fired) if own else _shipped_results(programs)
        for predicate, number, rest in results:
            (facts if predicate == "after" else notes)[int(number)].append(sys.intern(rest))
        return [self._outcome(frozenset(state), remarks) for state, remarks in zip(facts, notes, strict=True)]

    def _outcome(self, state: State, notes: list[str]) -> Outcome:
        self.is_unbounded |= "unbounded" in notes
        if "infeasible" in notes:
            return Outcome(None, tuple(sorted(note for note in notes if note.startswith("shown("))))
        return Outcome(self._interned(state), tuple(sorted(notes)))


def _in_case(job: Job, answer: str) -> Job:
    state, actions, summary = job
    return state, f"{actions};case({answer})", summary


def _shipped_results(programs: list[str]) -> Iterable[tuple[str, str, str]]:
    """The predicate, step number and other arguments of each result. Neither word occurs inside a shipped fact."""
    answer = solver.evaluate_joined(programs, _ONE_ANSWER)
    pieces = _ATOM_START.split(")," + answer[1:-1].rstrip(",")[:-1])
    return zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True)


def _any_results(programs: list[str], steps: int, fired: set[str]) -> Iterable[tuple[str, str, str]]:
    """The same, one atom at a time, since a user's terms may be anything. Adds the rules that fire to `fired`."""
    for atom in solver.evaluate(programs, _ONE_ANSWER):
        predicate, _, arguments = atom[:-1].partition("(")
        number, _, rest = arguments.partition(",")
        if predicate == "_fired":
            fired.add(arguments)
        elif predicate in ("after", "note") and rest:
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
