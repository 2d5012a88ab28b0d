"""The syntax tree that both languages are read into."""

from __future__ import annotations

from typing import NamedTuple

from .errors import Position

MAIN = ""
"""The name of the main program, which no procedure can have."""


class Name(NamedTuple):
    """A variable, a constant or a numeral."""

    name: str
    position: Position


class Apply(NamedTuple):
    function: str
    arguments: tuple[Term, ...]
    position: Position


Term = Name | Apply


class Equality(NamedTuple):
    left: Term
    right: Term
    equal: bool
    position: Position


class Relation(NamedTuple):
    relation: str
    arguments: tuple[Term, ...]
    position: Position


class Truth(NamedTuple):
    """`true`, `false`, or with no value `*`, which goes either way."""

    value: bool | None
    position: Position


class Not(NamedTuple):
    operand: Condition
    position: Position


class Junction(NamedTuple):
    """Operands joined by `&&`, by `||`, or (exactly two) by `=>`."""

    operator: str
    operands: tuple[Condition, ...]
    position: Position

    def short_circuits(self) -> tuple[bool, bool]:
        """The value of an operand before the last that ends the evaluation, and the result it then has."""
        return {"&&": (False, False), "||": (True, True), "=>": (False, True)}[self.operator]


Condition = Equality | Relation | Truth | Not | Junction


class Skip(NamedTuple):
    position: Position


class Assign(NamedTuple):
    """With several targets, all values are computed before any is assigned."""

    targets: tuple[Name, ...]
    values: tuple[Term, ...]
    position: Position


class Havoc(NamedTuple):
    targets: tuple[Name, ...]
    position: Position


class Call(NamedTuple):
    targets: tuple[Name, ...]
    procedure: str
    arguments: tuple[Term, ...]
    position: Position


class Assume(NamedTuple):
    condition: Condition
    position: Position


class Assert(NamedTuple):
    condition: Condition
    position: Position
    is_post: bool = False


class Arm(NamedTuple):
    condition: Condition
    body: Block
    position: Position


class If(NamedTuple):
    """An `else if` chain is one flat statement, so that its length is not nesting."""

    arms: tuple[Arm, ...]
    otherwise: Block
    position: Position


class While(NamedTuple):
    condition: Condition
    body: Block
    position: Position


Statement = Skip | Assign | Havoc | Call | Assume | Assert | If | While
Block = tuple[Statement, ...]


class Procedure(NamedTuple):
    name: str
    parameters: tuple[Name, ...]
    results: tuple[Name, ...]
    body: Block
    position: Position


class Axiom(NamedTuple):
    law: str
    symbol: str
    position: Position


class Remark(NamedTuple):
    position: Position
    text: str


class Module(NamedTuple):
    """A whole file. `procedures` ends with the main program; `unique` constants differ from each other."""

    constants: tuple[Name, ...]
    unique: tuple[str, ...]
    axioms: tuple[Axiom, ...]
    procedures: tuple[Procedure, ...]
    warnings: tuple[Remark, ...] = ()


def is_numeral(name: str) -> bool:
    return name.isascii() and name.isdigit()
