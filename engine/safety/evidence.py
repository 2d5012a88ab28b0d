"""What the ladder can find out about a goal: a node whose reachability is asked, such as an assertion's failure."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from ..automaton.blocks import Path
from ..automaton.search import Search
from ..automaton.steps import State
from ..executions.execution import Execution
from ..executions.replay import Run
from ..rulebook.effort import EFFORTS, Effort

if TYPE_CHECKING:
    from ..alignment.product import Product
    from ..executions.witness import Model

VIOLATION = -2
"""The goal of reaching any violation that a variant defines."""


class Invariants(NamedTuple):
    """A proof: an exhausted search, whose states at the ends of `paths` are inductive.

    If it `is_backward`, they are the states from which a failure may follow, and their negation is inductive.
    """

    search: Search
    paths: dict[int, list[Path]]
    is_backward: bool = False

    def states_at(self, node: int) -> list[State]:
        return [state for context in self.search.contexts.values() for state in context.reached.get(node, ())]


class Enumeration(NamedTuple):
    """A proof: every execution ends well, or starts with one of these infeasible ones."""

    infeasible: Iterable[Execution]


class Aligned(NamedTuple):
    """A proof: the aligned program reaches none of its own goals, as its `findings` show."""

    product: Product
    findings: Mapping[int, Finding]


class Witness(NamedTuple):
    """`element` gives each value of the `run` its element in the model. A folded execution has neither."""

    model: Model | None
    run: Run | None = None
    element: Callable[[str], str] | None = None


class Finding(NamedTuple):
    """`proof` is None for an unreachable goal when the method leaves none. `what` names a variant's violation."""

    reachable: bool
    method: str
    proof: Invariants | Enumeration | Aligned | None = None
    witness: Witness | None = None
    execution: Execution = ()
    what: str | None = None


class Alarm(NamedTuple):
    """An execution to a goal that was not confirmed. `blamed` indexes its contradictory assumptions, if known.

    `effort` is what it took to refute it under laws. It `was_overlooked` if the search left out a blamed assumption.
    """

    execution: Execution
    why: str
    run: Run | None = None
    blamed: Collection[int] = ()
    effort: Effort = EFFORTS[0]
    was_overlooked: bool = False

    @property
    def is_false(self) -> bool:
        """Whether the execution is known not to reach the goal."""
        return self.why in (INFEASIBLE, HARMLESS)


INFEASIBLE = "it is infeasible, but the automaton forgets why"
NO_MODEL = "the rules in force accept it, but the program does not run that way on their model"
HARMLESS = "it has no violation, but the automaton forgets why"
NO_FINITE_MODEL = "the laws were not found to rule it out, and no finite model of them was found to run it"
TOO_MANY_CASES = "it has too many case splits to follow"
TOO_LONG = "it is too long to replay, and not coherent"
