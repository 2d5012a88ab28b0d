"""Finding a schedule for a net, and the moves that it makes, from samples and from false alarms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from ..automaton.steps import Automaton
from .net import Choice, Net
from .product import Product, product
from .samples import Move, Sample, Sampler
from .schedule import Meeting, Schedule, best_schedule, meetings

_FUELS = (2, 4, 6, 9, 12, 16, 20, 24)
_MAX_BATCHES = 16
_BATCHES_THAT_TEACH = 3


class Aligner:
    """`prefixes` are the choices of the executions that earlier products were found to lack or to get wrong."""

    def __init__(self, net: Net, automaton: Automaton) -> None:
        self.net = net
        self.rulebook, self.budget = automaton.rulebook, automaton.budget
        self.sampler = Sampler(net, automaton)
        self.schedule = Schedule()
        self.meetings: Counter[Meeting] = Counter()
        self.moves: set[Move] = set()
        self.prefixes: list[Sequence[Choice]] = []

    def samples(self) -> Iterator[list[Sample]]:
        """In batches, until one shows no new move."""
        for batch in range(_MAX_BATCHES):
            prefixes = self.prefixes if batch == 0 or not self.moves else ()
            samples = [self.sampler.sample(self.schedule, _FUELS[-1], prefix) for prefix in prefixes]
            samples += [self.sampler.sample(self.schedule, fuel) for fuel in _FUELS]
            self.budget.check()
            yield samples
            moves = {move for sample in samples for move in sample.moves}
            is_unplanned = not all(self.schedule.covers(self.net.forks(marking)) for marking, _ in moves - self.moves)
            if is_unplanned and batch < _BATCHES_THAT_TEACH and self.learn(samples):
                continue
            if moves <= self.moves:
                return
            self.moves |= moves

    def learn(self, samples: Sequence[Sample]) -> bool:
        """Whether the schedule changes."""
        self.meetings.update(meeting for sample in samples for meeting in meetings(sample.encounters))
        older, self.schedule = self.schedule, best_schedule(self.meetings, self.rulebook, self.budget)
        if self.schedule != older:
            self.moves = set()
        return self.schedule != older

    def heed(self, choices: Sequence[Choice]) -> bool:
        """Learn from an execution of a product."""
        self.prefixes.append(choices)
        return self.learn([self.sampler.sample(self.schedule, _FUELS[0], choices)])

    def has_twins(self) -> bool:
        return any(len(group) > 1 for meeting in self.meetings for group in meeting.groups)

    def product(self) -> Product:
        return product(self.rulebook.program, self.net, self.schedule, self.moves)
