"""Executions and models in the terms of the source program. All of these are public."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from .frozen import ONLY_WHEN_SET


@dataclass(frozen=True)
class Heap:
    """`cells` has the fields of each cell that is not `freed`, and `variables` the running procedure's locations."""

    variables: Mapping[str, str]
    cells: Mapping[str, Mapping[str, str]]
    freed: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Step:
    """One source step. `kind` is statement, call, return, or folded for a whole call that is not written out.

    `outcome` is "true" or "false" for a branch, and "fails" for the assertion that does. `depth` counts open calls.
    `values` has the model's values of the variables that the step assigns or tests, and `heap` is the heap after it.
    In a counterexample, a step is `relevant` if the failure depends on it.
    """

    line: int
    column: int
    text: str
    kind: str
    outcome: str | None
    depth: int
    values: Mapping[str, str]
    relevant: bool = True
    heap: Heap | None = field(default=None, metadata=ONLY_WHEN_SET)


@dataclass(frozen=True)
class Model:
    """A finite data model, with the choices that an execution makes in it, each in order of use.

    Whatever is not listed has the first element as its value, or is false. `locals` has one entry for each call.
    `entry` is the procedure that the execution starts in, if there is a choice. Under laws over several sorts,
    `sorts` has the elements of each.

    With a heap, `cells` are those of the forest at the start, and `allocations` the new ones in order. `functions` then
    also has what each field holds at first. A pointer that is not listed is null.
    """

    elements: tuple[str, ...]
    start: Mapping[str, str]
    functions: Mapping[str, Mapping[tuple[str, ...], str]]
    relations: Mapping[str, Mapping[tuple[str, ...], bool]]
    havocs: tuple[str, ...]
    choices: tuple[bool, ...]
    locals: tuple[Mapping[str, str], ...]
    entry: str | None = None
    sorts: Mapping[str, tuple[str, ...]] | None = None
    cells: tuple[str, ...] | None = None
    allocations: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Side:
    """A value that a failure is about: a term, and its element in the model. `name` is how the check writes it.

    It was made on `line`, by the step with the index `step`. Both are None for a start value.
    """

    term: str
    value: str
    line: int | None
    step: int | None
    name: str | None = None


@dataclass(frozen=True)
class Cause:
    """Why a check fails. `sides` are the values that it tests. If they differ, `parts` is where that begins."""

    summary: str
    sides: tuple[Side, ...]
    parts: tuple[Side, ...] = ()
