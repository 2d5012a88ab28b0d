"""The settings of one question."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

from ..engine.budget import DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, Budget, Progress
from ..engine.rulebook.variants import Fetched, RuleName, Rules, fetched
from ..frontend.errors import InputError

DEFAULT_MAX_GHOSTS = 3
DEFAULT_MEMORY = 4096
"""Megabytes for each worker process."""


class Options(NamedTuple):
    timeout: float | None = DEFAULT_TIMEOUT
    max_states: int = DEFAULT_MAX_STATES
    rules: Sequence[RuleName | Fetched] = ()
    reductions: bool = True
    max_ghosts: int = DEFAULT_MAX_GHOSTS
    k: int | None = None
    emit: bool = False
    invariants: bool = False
    certificate: bool = False
    entry: str | None = None
    keep_going: bool = False
    strict: bool = False
    proof: bool = False

    def checked(self) -> Options:
        """With the texts of the rule files in place of their names."""
        if self.timeout is not None and not self.timeout > 0:
            raise InputError("the timeout must be a positive number of seconds")
        if self.max_states < 1:
            raise InputError("the limit on states must be positive")
        if self.max_ghosts < 0 or (self.k or 0) < 0:
            raise InputError("a number of ghosts cannot be negative")
        return self._replace(rules=tuple(map(fetched, listed(self.rules))))

    def budget(self, progress: Progress | None = None) -> Budget:
        return Budget(self.timeout, self.max_states, progress)


def listed(rules: RuleName | Sequence[RuleName | Fetched]) -> Sequence[RuleName | Fetched]:
    """One variant may be given in place of a list."""
    return (rules,) if isinstance(rules, str | os.PathLike | Rules) else rules
