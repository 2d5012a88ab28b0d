"""The letters that executions are made of."""

from typing import NamedTuple

TEMPORARY_PREFIX = "%"
"""No name of either language starts with it."""


class Copy(NamedTuple):
    target: str
    source: str


class Compute(NamedTuple):
    target: str
    function: str
    arguments: tuple[str, ...]


class Havoc(NamedTuple):
    target: str


class Drop(NamedTuple):
    temporaries: tuple[str, ...]


class Compare(NamedTuple):
    left: str
    right: str
    equal: bool


class Test(NamedTuple):
    relation: str
    arguments: tuple[str, ...]
    holds: bool


class Call(NamedTuple):
    """The last `shared` arguments are the globals, and the last `changed` targets take those that it may change."""

    targets: tuple[str, ...]
    procedure: str
    arguments: tuple[str, ...]
    shared: int = 0
    changed: int = 0

    def as_written(self) -> "Call":
        """Without the globals."""
        targets, procedure, arguments, shared, changed = self
        return Call(targets[: len(targets) - changed], procedure, arguments[: len(arguments) - shared])


class Invoke(NamedTuple):
    """A call of a procedure that has no body."""

    targets: tuple[str, ...]
    procedure: str
    arguments: tuple[str, ...]


class Access(NamedTuple):
    """Something done to the heap. `verb` is one of the actions in rules/heap/cells.lp, which also has their meaning."""

    verb: str
    targets: tuple[str, ...]
    field: str | None
    arguments: tuple[str, ...]


ROOT, ALLOCATE, LOAD, STORE, FREE, MISUSE = "root", "allocate", "load", "store", "free", "misuse"


class End(NamedTuple):
    """The main program ends. Only a variant that asks for it gets this letter."""

    name: str = "end"


Letter = Copy | Compute | Havoc | Drop | Compare | Test | Call | Invoke | Access | End


def reads(letter: Letter) -> tuple[str, ...]:
    if isinstance(letter, Compute | Test | Call | Invoke | Access):
        return letter.arguments
    if isinstance(letter, Compare):
        return (letter.left, letter.right)
    return (letter.source,) if isinstance(letter, Copy) else ()


def writes(letter: Letter) -> tuple[str, ...]:
    if isinstance(letter, Copy | Compute | Havoc):
        return (letter.target,)
    if isinstance(letter, Call | Invoke | Access):
        return letter.targets
    return letter.temporaries if isinstance(letter, Drop) else ()


def is_temporary(variable: str) -> bool:
    return variable.startswith(TEMPORARY_PREFIX)
