"""The limits of one question, and the count of what answering it took."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DEFAULT_TIMEOUT = 60.0
DEFAULT_MAX_STATES = 1_000_000

Progress = Callable[[str], None]
_PROGRESS_SECONDS = 2.0
_NEWS_SECONDS = 0.2
_ROUND_OVERHEAD = 200
"""What an empty round costs, in facts."""


class LimitReached(Exception):
    """Its text names the limit."""


def out_of_time(timeout: float) -> str:
    return f"the time limit of {timeout:g} s was reached"


class Budget:
    """`work` measures effort without a clock, so that what is tried, and in what order, is the same on every run."""

    def __init__(
        self,
        timeout: float | None = DEFAULT_TIMEOUT,
        max_states: int = DEFAULT_MAX_STATES,
        progress: Progress | None = None,
    ) -> None:
        self.timeout = timeout
        self.max_states = max_states
        self.progress = progress
        self.started = time.monotonic()
        self.next_report = self.started + _PROGRESS_SECONDS
        self.states = self.transitions = self.evaluated = self.rounds = self.work = 0
        self.seconds: dict[str, float] = {}
        self._news: list[str] = []
        self._phases: list[str] = []
        self._phase_started = self.started

    def check(self) -> None:
        now = time.monotonic()
        if self.timeout is not None and now - self.started > self.timeout:
            raise LimitReached(out_of_time(self.timeout))
        if self.states > self.max_states:
            raise LimitReached(f"the limit of {self.max_states:,} states was reached")
        if self.progress and now >= self.next_report:
            self.next_report = now + _PROGRESS_SECONDS
            doing = self._phases[0] if self._phases else "working"
            for text in self._news or [f"{doing}, {self.states:,} states after {now - self.started:.0f} s"]:
                self.progress(text)
            self._news.clear()

    def announce(self, news: str) -> None:
        """Passed on with the next check that finds the question still open a moment later."""
        self._news.append(news)
        self.next_report = min(self.next_report, time.monotonic() + _NEWS_SECONDS)

    def withdraw_news(self) -> None:
        self._news.clear()

    def spend_round(self, facts: int, weight: int = 1) -> None:
        self.check()
        self.rounds += 1
        self.work += weight * (_ROUND_OVERHEAD + facts)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Charge the time inside to `name`, except that of phases nested in it."""
        self._charge()
        self._phases.append(name)
        try:
            yield
        finally:
            self._charge()
            self._phases.pop()

    def _charge(self) -> None:
        now = time.monotonic()
        if self._phases:
            self.seconds[self._phases[-1]] = self.seconds.get(self._phases[-1], 0.0) + now - self._phase_started
        self._phase_started = now
