"""Why a program is not coherent, or needs more ghosts, in the terms of its source. All of these are public."""

from __future__ import annotations

from dataclasses import dataclass

from ..executions.witness import Step


@dataclass(frozen=True)
class NeededTerm:
    """A term that an execution needs after its variables have lost it. x₀ in a term is the value x starts with."""

    term: str
    computed: Step
    dropped: Step
    needed: Step


@dataclass(frozen=True)
class Violation:
    """An execution whose last letter breaks coherence. `kind` is "memoizing" or "early-assume".

    The term and its first two steps are None if the execution is too long to write out, or a limit was hit.
    """

    kind: str
    term: str | None
    computed: Step | None
    dropped: Step | None
    needed: Step
    steps: tuple[Step, ...]
    stack: tuple[Step, ...]


@dataclass(frozen=True)
class Shortage:
    """An execution that `ghosts` ghosts cannot make coherent, because `terms` must all be held at once.

    With `out_of_reach`, no number would do: the one term was dropped inside a call that has returned.
    """

    ghosts: int
    terms: tuple[NeededTerm, ...]
    out_of_reach: bool
    steps: tuple[Step, ...]
