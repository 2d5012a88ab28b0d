"""The nodes of a tree. All of these are public, as `uninterp.syntax`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

ANY = "*"
"""Any value on the right of an assignment, and either way as a condition."""


@dataclass(frozen=True)
class Node:
    """Where a sequence is due, a list will do, and so will a single item."""

    def __post_init__(self) -> None:
        for item in fields(self):
            value = getattr(self, item.name)
            if str(item.type).startswith("Sequence") and value is not None:
                object.__setattr__(self, item.name, (value,) if isinstance(value, str | int | Node) else tuple(value))


@dataclass(frozen=True)
class Apply(Node):
    """A function, a relation or a field."""

    symbol: str
    arguments: Sequence[Expression] = ()


@dataclass(frozen=True)
class Equal(Node):
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Not(Node):
    operand: Expression


@dataclass(frozen=True)
class Connect(Node):
    """`operator` is "&&" or "||", or for two operands "=>" or "<=>"."""

    operator: str
    operands: Sequence[Expression]


Expression = str | bool | Apply | Equal | Not | Connect
"""A string is a variable, a constant, a numeral, or ANY."""


@dataclass(frozen=True)
class Assign(Node):
    """A single target may be a field, such as Apply("next", "x")."""

    targets: Sequence[str | Apply]
    values: Sequence[Expression]


@dataclass(frozen=True)
class Call(Node):
    procedure: str
    arguments: Sequence[Expression] = ()
    targets: Sequence[str] = ()


@dataclass(frozen=True)
class Assume(Node):
    condition: Expression


@dataclass(frozen=True)
class Assert(Node):
    condition: Expression


@dataclass(frozen=True)
class If(Node):
    condition: Expression
    then: Sequence[Statement]
    otherwise: Sequence[Statement] = ()


@dataclass(frozen=True)
class While(Node):
    condition: Expression
    body: Sequence[Statement]


@dataclass(frozen=True)
class Jump(Node):
    """`keyword` is "break", "continue", "return" with any values, or "goto" with its labels."""

    keyword: str
    operands: Sequence[Expression] = ()


@dataclass(frozen=True)
class Label(Node):
    name: str


Statement = Assign | Call | Assume | Assert | If | While | Jump | Label


@dataclass(frozen=True)
class Procedure(Node):
    name: str
    parameters: Sequence[str] = ()
    results: Sequence[str] = ()
    body: Sequence[Statement] | None = None
    requires: Sequence[Expression] = ()
    ensures: Sequence[Expression] = ()


@dataclass(frozen=True)
class Law(Node):
    """A named axiom has no variables, and a body such as Apply("commutative", "f")."""

    variables: Sequence[str]
    body: Expression


@dataclass(frozen=True)
class Forest(Node):
    roots: Sequence[str]
    pointers: Sequence[str]
    null: str = "nil"


@dataclass(frozen=True)
class Module(Node):
    """A whole program. `body` is the main program, and `post` has what is asserted at its end."""

    body: Sequence[Statement] = ()
    procedures: Sequence[Procedure] = ()
    constants: Sequence[str] = ()
    unique: Sequence[str] = ()
    globals: Sequence[str] = ()
    laws: Sequence[Law] = ()
    post: Sequence[Expression] = ()
    forest: Forest | None = None
