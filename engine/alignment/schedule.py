"""Schedules: which of the forks that have a token go next. rules/alignment/schedule.lp chooses one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ..asp import solver
from ..asp.terms import read_function
from ..budget import Budget
from ..rulebook.rulebook import Rulebook

Pairs = frozenset[tuple[int, int]]


class Schedule(NamedTuple):
    """Of two forks that it says nothing about, the earlier in the text goes first."""

    first: Pairs = frozenset()
    together: Pairs = frozenset()

    def due(self, forks: Sequence[int]) -> list[int]:
        if len(forks) < 2:
            return list(forks)
        leader = next((f for f in forks if not any((other, f) in self.first for other in forks)), forks[0])
        return [f for f in forks if f == leader or (min(f, leader), max(f, leader)) in self.together]

    def covers(self, forks: Sequence[int]) -> bool:
        pairs = combinations(forks, 2)
        return all(pair in self.together or pair in self.first or pair[::-1] in self.first for pair in pairs)


class Encounter(NamedTuple):
    """A token at a fork, in a sample. Two with the same `question` are twins. `past` has those it follows, as bits."""

    fork: int
    question: Hashable
    past: int


class Meeting(NamedTuple):
    """The forks that have a token at one moment, in groups of twins.

    `patience` ranks the groups by how far off the nearest twin is that each still awaits: the higher, the further.
    """

    groups: tuple[tuple[int, ...], ...]
    patience: tuple[int, ...]


def meetings(encounters: Sequence[Encounter]) -> Iterator[Meeting]:
    """Those of a sample, if each time the group goes that has least to gain from waiting."""
    twins: dict[Hashable, list[int]] = {}
    for index, encounter in enumerate(encounters):
        twins.setdefault(encounter.question or index, []).append(index)
    done, left = 0, list(range(len(encounters)))
    while left:
        pending = sorted((i for i in left if not encounters[i].past & ~done), key=lambda i: encounters[i].fork)
        groups: dict[Hashable, list[int]] = {}
        for index in pending:
            groups.setdefault(encounters[index].question or index, []).append(index)
        gaps = [_gap(encounters, group, twins[question], done) for question, group in groups.items()]
        if len(pending) > 1:
            forks = tuple(tuple(encounters[index].fork for index in group) for group in groups.values())
            yield Meeting(forks, tuple(sorted(set(gaps)).index(gap) for gap in gaps))
        for index in list(groups.values())[gaps.index(max(gaps))]:
            done |= 1 << index
            left.remove(index)


def _gap(encounters: Sequence[Encounter], group: Sequence[int], twins: Sequence[int], done: int) -> int:
    """How many encounters must pass before the next twin can join the group.

    A twin that follows the group is none to wait for, and neither is one whose side has asked the question more often.
    """
    members, all_twins = sum(1 << index for index in group), sum(1 << index for index in twins)
    asked = max((encounters[index].past & all_twins).bit_count() for index in group)
    pasts = (encounters[twin].past for twin in twins if not (done | members) >> twin & 1)
    awaited = (past for past in pasts if not past & members and (past & all_twins).bit_count() <= asked)
    return min(((past & ~done).bit_count() for past in awaited), default=len(encounters))


def best_schedule(seen: Counter[Meeting], rulebook: Rulebook, budget: Budget) -> Schedule:
    facts = []
    for number, (meeting, times) in enumerate(seen.items()):
        facts.append(f"meeting({number},{times}).")
        for group, (forks, patience) in enumerate(zip(*meeting, strict=True)):
            facts += [f"pending({number},{fork},{group})." for fork in forks]
            facts.append(f"patience({number},{group},{patience}).")
    budget.spend_round(len(facts))
    rules = rulebook.schedule or rulebook.text("schedule")
    options = ["--opt-strategy=usc", "--solve-limit=20000"]
    atoms = [*map(read_function, solver.choose([rules, "".join(facts)], budget, options) or ())]

    def pairs(name: str) -> Pairs:
        return frozenset((int(str(atom[1][0])), int(str(atom[1][1]))) for atom in atoms if atom.name == name)

    return Schedule(pairs("first"), pairs("together"))
