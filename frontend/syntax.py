"""The syntax tree that both languages are read into."""

from __future__ import annotations

from collections.abc import Iterator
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
    has_body: bool = True


class End(NamedTuple):
    """The end of the main program, as a step that a variant can see."""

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
    """One with no body gives arbitrary results."""

    name: str
    parameters: tuple[Name, ...]
    results: tuple[Name, ...]
    body: Block | None
    position: Position


class Axiom(NamedTuple):
    """A law by its name, such as `commutative(f)`, which a variant gives its meaning."""

    law: str
    symbol: str
    position: Position


class Law(NamedTuple):
    """A condition that holds for all values of its variables."""

    variables: tuple[Name, ...]
    body: Condition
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
    laws: tuple[Law, ...] = ()


def atoms(condition: Condition) -> Iterator[Equality | Relation | Truth]:
    if isinstance(condition, Not):
        yield from atoms(condition.operand)
    elif isinstance(condition, Junction):
        for operand in condition.operands:
            yield from atoms(operand)
    else:
        yield condition


def subterms(whole: Term | Equality | Relation | Truth) -> Iterator[Term]:
    """Outermost first."""
    if isinstance(whole, Name | Apply):
        yield whole
    if isinstance(whole, Apply | Relation | Equality):
        for part in (whole.left, whole.right) if isinstance(whole, Equality) else whole.arguments:
            yield from subterms(part)


def is_numeral(name: str) -> bool:
    return name.isascii() and name.isdigit()
