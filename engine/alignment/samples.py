"""Sample executions of a net, in which the same test of the same terms always comes out the same way.

They only guide the choice of a schedule. Nothing that is proved rests on them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import reduce
from operator import or_
from random import Random
from typing import NamedTuple

from ...frontend.facts import quoted
from ...frontend.letters import Compare, Compute, Copy, Havoc, Letter, Test, reads
from ...frontend.syntax import TRUTH_NAMES
from ..automaton.actions import Actions, computation, joined
from ..automaton.steps import EMPTY, Automaton
from ..executions.replay import classes_of
from .flow import GOAL
from .net import Choice, Firing, Marking, Net, queues
from .schedule import Encounter, Schedule

_MAX_ENCOUNTERS = 400
_MAX_CLOSURES = 5
_MAX_TERMS_TO_CLOSE = 200
_MAX_EQUALITIES_TO_CLOSE = 24

Move = tuple[Marking, tuple[Choice, ...]]
_Question = tuple[Hashable, tuple[str, ...]]
"""A relation, or None for an equality, and the values that it is asked of."""


class Sample(NamedTuple):
    encounters: list[Encounter]
    moves: list[Move]
    reaches_goal: bool

    def choices(self) -> list[Choice]:
        return [choice for _, choices in self.moves for choice in choices]


class Sampler:
    """`automaton` closes a sample's terms under congruence and the laws, if the sample seems to reach the goal."""

    def __init__(self, net: Net, automaton: Automaton) -> None:
        self.net = net
        self.automaton = automaton
        self.distinct = set(map(quoted, automaton.rulebook.program.graph.signature.distinct))
        self.has_laws = bool(automaton.rulebook.program.all_laws())
        self.distances = net.flow.distances()
        self.random = Random(0)
        self.tried: Counter[tuple[Marking, Choice]] = Counter()

    def sample(self, schedule: Schedule, fuel: int, prefix: Sequence[Choice] = ()) -> Sample:
        """It starts with `prefix`, makes `fuel` free choices, and then heads for the goal."""
        terms = _Terms(self.distinct)
        for _ in range(_MAX_CLOSURES):
            sample = _Walk(self, terms, fuel, prefix).along(schedule)
            self.automaton.budget.work += 2 * len(sample.encounters)
            if not sample.reaches_goal or not (terms.equalities() or self.has_laws):
                break
            # Closing a large class takes long, and a sample that is not closed may mislead.
            if len(terms.knowledge) > _MAX_TERMS_TO_CLOSE or len(terms.equalities()) > _MAX_EQUALITIES_TO_CLOSE:
                return Sample([], [], False)
            if not terms.close(self.automaton):
                break
        return sample


class _Terms:
    """What one sample has settled: a value for each term, which values are the same, and the answers to tests."""

    def __init__(self, distinct: set[str]) -> None:
        self.distinct = distinct
        self.values: dict[Hashable, str] = {}
        self.same: dict[str, str] = {}
        self.answers: dict[_Question, bool] = {}
        self.knowledge: dict[Actions, None] = {}

    def value(self, term: Hashable) -> str:
        value = self.values.setdefault(term, f"value({len(self.values)})")
        return self.same.get(value, value)

    def computed(self, letter: Compute, operands: tuple[str, ...]) -> str:
        is_new = (letter.function, operands) not in self.values
        value = self.value((letter.function, operands))
        if is_new:
            self.knowledge[computation(value, letter, operands)] = None
        return value

    def answer(self, question: _Question) -> bool | None:
        return self.answers.get(question) if (plain := self.plain_answer(question)) is None else plain

    def plain_answer(self, question: _Question) -> bool | None:
        relation, values = question
        if relation is None and (values[0] == values[1] or self.distinct.issuperset(values)):
            return values[0] == values[1]
        return None

    def equalities(self) -> list[Actions]:
        return [f"equal({v[0]},{v[1]})" for (relation, v), holds in self.answers.items() if relation is None and holds]

    def close(self, automaton: Automaton) -> bool:
        """Whether the rules find more values to be the same."""
        self.knowledge.update(dict.fromkeys(self.equalities()))
        classes = classes_of(automaton.step(EMPTY, joined(*self.knowledge)).state or EMPTY)
        names = {name: value for value, name in classes.items() if value in self.distinct}
        same = {value: names.get(name, name) for value, name in classes.items()} | names
        if same.items() <= self.same.items():
            return False
        self.same = same
        older = reversed(self.answers.items())
        self.answers = {_question(r, tuple(same.get(v, v) for v in values)): holds for (r, values), holds in older}
        return True


def _question(relation: Hashable, values: tuple[str, ...]) -> _Question:
    return relation, values if relation is not None else tuple(sorted(values))


class _Walk:
    """`pasts` has, for each token, the encounters that it had to wait for, as bits."""

    def __init__(self, sampler: Sampler, terms: _Terms, fuel: int, prefix: Sequence[Choice]) -> None:
        self.sampler, self.net, self.terms, self.fuel = sampler, sampler.net, terms, fuel
        self.forced = queues(prefix)
        self.variables: dict[str, str] = {}
        self.havocs: Counter[str] = Counter()
        self.pasts: dict[int, int] = {}

    def along(self, schedule: Schedule) -> Sample:
        sample, firing = Sample([], [], False), self.net.start
        while self.follows(firing) and len(sample.encounters) < _MAX_ENCOUNTERS:
            marking = firing.marking
            if marking == (GOAL,):
                return sample._replace(reaches_goal=True)
            choices = tuple(self.choice(marking, fork, sample) for fork in schedule.due(self.net.forks(marking)))
            sample.moves.append((marking, choices))
            firing = self.net.fired(marking, choices)
        return sample

    def follows(self, firing: Firing) -> bool:
        """False if an assumption blocks."""
        pasts = self.pasts
        self.pasts = {place: reduce(or_, map(pasts.__getitem__, old), 0) for place, old in firing.sources.items()}
        return all(self.apply(arc.letter) for arc in firing.arcs)

    def operands(self, letter: Letter) -> tuple[str, ...]:
        names = [self.variables.get(name) or quoted(name) for name in reads(letter)]
        return tuple([self.terms.same.get(name, name) for name in names])

    def asked(self, letter: Compare | Test) -> tuple[_Question, bool]:
        """Its question, and the answer that it assumes. A Boolean is always asked whether it is true."""
        operands = self.operands(letter)
        if isinstance(letter, Test):
            return _question(letter.relation, operands), letter.holds
        if letter.right == TRUTH_NAMES[False]:
            return _question(None, (operands[0], quoted(TRUTH_NAMES[True]))), not letter.equal
        return _question(None, operands), letter.equal

    def apply(self, letter: Letter | None) -> bool:
        if isinstance(letter, Compare | Test):
            question, holds = self.asked(letter)
            if self.terms.answer(question) is None:
                self.terms.answers[question] = holds
            return self.terms.answer(question) == holds
        if isinstance(letter, Compute):
            self.variables[letter.target] = self.terms.computed(letter, self.operands(letter))
        elif isinstance(letter, Copy):
            [self.variables[letter.target]] = self.operands(letter)
        elif isinstance(letter, Havoc):
            self.havocs[letter.target] += 1
            self.variables[letter.target] = self.terms.value((letter.target, self.havocs[letter.target]))
        return True

    def choice(self, marking: Marking, fork: int, sample: Sample) -> Choice:
        arcs = self.net.flow.arcs[fork]
        question, known, ways = None, None, list(range(len(arcs)))
        if isinstance(first := arcs[0].letter, Compare | Test):
            question, holds = self.asked(first)
            known = self.terms.answer(question)
            ways = ways if known is None else [int(known != holds)]
            question = question if self.terms.plain_answer(question) is None else None
        way = self.forced[fork].popleft() if self.forced.get(fork) else None
        way = way if way in ways else ways[0] if len(ways) == 1 else self.free_way(marking, fork)
        self.apply(arcs[way].letter)
        sample.encounters.append(Encounter(fork, question, self.pasts[fork]))
        self.pasts[fork] |= 1 << (len(sample.encounters) - 1)
        return fork, way

    def free_way(self, marking: Marking, fork: int) -> int:
        """Mostly the one that has been tried least."""
        sampler, arcs = self.sampler, self.net.flow.arcs[fork]
        self.fuel -= 1
        if self.fuel < 0:
            return min(range(len(arcs)), key=lambda way: sampler.distances[arcs[way].target])
        weights = [1 / (1 + sampler.tried[marking, (fork, way)]) ** 2 for way in range(len(arcs))]
        [way] = sampler.random.choices(range(len(arcs)), weights)
        sampler.tried[marking, (fork, way)] += 1
        return way
