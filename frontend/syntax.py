"""The syntax tree that every language is read into."""

# Annotations are not postponed here, since NamedTuple would compile each one at every start.

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from .errors import Position

MAIN = ""
"""The name of the main program, which no procedure can have."""

TRUTH_NAMES = {True: "true", False: "false"}
"""The two constants that a Boolean variable can hold."""

BOOL, INT, DATA, LOCATION = "bool", "int", "data", "heap location"
"""Sorts. Whatever has no declared sort, and is neither a Boolean nor a location, is data."""

ALLOC, FREE = "alloc", "free"
READ, WRITE = "read", "write"
MEMORY_CHECKS = (READ, WRITE, FREE)
"""The keywords of the assertions that stand for an access to the heap. Each has the accessed term as its condition."""


class Name(NamedTuple):
    """A variable, a constant or a numeral."""

    name: str
    position: Position


class Apply(NamedTuple):
    function: str
    arguments: "tuple[Expression, ...]"
    position: Position


class Conditional(NamedTuple):
    """`if … then … else …`, as a term or as a condition."""

    condition: "Condition"
    then: "Expression"
    otherwise: "Expression"
    position: Position


class Equality(NamedTuple):
    """With `of_truths`, both sides are conditions."""

    left: "Expression"
    right: "Expression"
    equal: bool
    position: Position
    of_truths: bool = False


class Relation(NamedTuple):
    relation: str
    arguments: "tuple[Expression, ...]"
    position: Position


class Flag(NamedTuple):
    """A Boolean variable or constant."""

    name: str
    position: Position


class Truth(NamedTuple):
    """`true`, `false`, or with no value `*`, which goes either way. As a whole right-hand side, `*` is any value."""

    value: bool | None
    position: Position


class Not(NamedTuple):
    operand: "Condition"
    position: Position


class Junction(NamedTuple):
    """Operands joined by `&&`, by `||`, or (exactly two) by `=>` or `<=>`."""

    operator: str
    operands: "tuple[Condition, ...]"
    position: Position

    def short_circuits(self) -> tuple[bool, bool]:
        """The value of an operand before the last that ends the evaluation, and the result it then has."""
        return {"&&": (False, False), "||": (True, True), "=>": (False, True)}[self.operator]


Expression = Name | Apply | Conditional | Equality | Relation | Flag | Truth | Not | Junction
Condition = Expression
"""One whose sort is Boolean, so never a Name or an Apply. Where a value is due, it stands for `true` or `false`."""


class Skip(NamedTuple):
    position: Position


class Assign(NamedTuple):
    """With several targets, all values are computed before any is assigned."""

    targets: tuple[Name, ...]
    values: tuple[Expression, ...]
    position: Position


class Havoc(NamedTuple):
    targets: tuple[Name, ...]
    position: Position


class Store(NamedTuple):
    """`target` is a field of a cell, as in `next(x)`."""

    target: Expression
    value: Expression
    position: Position


class Free(NamedTuple):
    cell: Expression
    position: Position


class Call(NamedTuple):
    """One that `is_entry` is not in the source: it is how an execution begins."""

    targets: tuple[Name, ...]
    procedure: str
    arguments: tuple[Expression, ...]
    position: Position
    is_entry: bool = False


class End(NamedTuple):
    """The end of the main program, as a step that a variant can see."""

    position: Position


class Assume(NamedTuple):
    """`keyword` is how the source says it, such as `free ensures` or `where`."""

    condition: Condition
    position: Position
    keyword: str = "assume"


class Assert(NamedTuple):
    """`keyword` is how the source says it, such as `requires` or `@post:`."""

    condition: Condition
    position: Position
    keyword: str = "assert"


Clause = Assume | Assert


class Arm(NamedTuple):
    condition: Condition
    body: "Block"
    position: Position


class If(NamedTuple):
    """An `else if` chain is one flat statement, so that its length is not nesting."""

    arms: tuple[Arm, ...]
    otherwise: "Block"
    position: Position


class While(NamedTuple):
    """`invariants` run before each test of the condition."""

    condition: Condition
    body: "Block"
    position: Position
    invariants: tuple[Clause, ...] = ()


class Jump(NamedTuple):
    """`break` or `continue`."""

    keyword: str
    position: Position


class Return(NamedTuple):
    """With `values`, it first assigns them to the results."""

    values: tuple[Expression, ...]
    position: Position
    is_bracketed: bool = False


class Label(NamedTuple):
    name: str
    position: Position


class Goto(NamedTuple):
    """To any of the labels. `text` is how the source says it, if not with `goto`."""

    labels: tuple[Name, ...]
    position: Position
    text: str = ""


class Entries(NamedTuple):
    """The main program of a file with several entry procedures. Each block ends in the call of one."""

    blocks: "tuple[Block, ...]"
    position: Position


Simple = Skip | Assign | Havoc | Store | Free | Call | Assume | Assert
Statement = Simple | If | While | Jump | Return | Label | Goto | Entries
Block = tuple[Statement, ...]


class Procedure(NamedTuple):
    """`requires` runs on entry, and `ensures` on every exit.

    One with no body gives arbitrary values, within `ensures`, to its results and to the globals that it `modifies`.
    """

    name: str
    parameters: tuple[Name, ...]
    results: tuple[Name, ...]
    body: Block | None
    position: Position
    requires: tuple[Clause, ...] = ()
    ensures: tuple[Clause, ...] = ()
    modifies: tuple[Name, ...] = ()


class Definition(NamedTuple):
    """The body of a function or relation. It is not recursive."""

    parameters: tuple[str, ...]
    body: Expression


class Axiom(NamedTuple):
    """A law by its name, such as `commutative(f)`, which a variant gives its meaning."""

    law: str
    symbol: str
    position: Position


class Law(NamedTuple):
    """A condition that holds for all values of its variables. With no `sorts`, they all range over data.

    It `defines` a function if it is that function's recursive body.
    """

    variables: tuple[Name, ...]
    body: Condition
    position: Position
    sorts: tuple[str, ...] = ()
    defines: str = ""

    def sorted_variables(self) -> dict[str, str]:
        return dict(zip([name for name, _ in self.variables], self.sorts or [DATA] * len(self.variables), strict=True))


class Forest(NamedTuple):
    """The declaration of a heap. `fields` has the pointer fields and the data fields, once those are known."""

    roots: tuple[Name, ...]
    pointers: tuple[Name, ...]
    null: Name
    position: Position
    fields: frozenset[str] = frozenset()


class Remark(NamedTuple):
    position: Position
    text: str


Sorts = Mapping[tuple[str | None, str], str]
"""By procedure and name. Constants, globals and the results of functions belong to None."""


class Module(NamedTuple):
    """A whole file. `procedures` ends with the main program; `unique` constants differ from each other.

    `spellings` has the source's names for those that had to be renamed. `sorts` is None until they are known.
    """

    constants: tuple[Name, ...]
    unique: tuple[str, ...]
    axioms: tuple[Axiom, ...]
    procedures: tuple[Procedure, ...]
    warnings: tuple[Remark, ...] = ()
    laws: tuple[Law, ...] = ()
    globals: tuple[Name, ...] = ()
    definitions: Mapping[str, Definition] = MappingProxyType({})
    sorts: Sorts | None = None
    spellings: Mapping[str, str] = MappingProxyType({})
    forest: Forest | None = None

    def sort(self, procedure: str | None, name: str) -> str:
        if name in TRUTH_NAMES.values():
            return BOOL
        sorts, name = self.sorts or {}, original(name) or name
        return sorts.get((procedure, name)) or sorts.get((None, name), DATA)


def as_condition(expression: Expression) -> Condition:
    """What a name or an application means where a condition is due."""
    if isinstance(expression, Name):
        return Flag(*expression)
    return Relation(*expression) if isinstance(expression, Apply) else expression


def is_numeral(name: str) -> bool:
    return name.isascii() and name.removeprefix("-").isdigit()


def is_literal(name: str) -> bool:
    """Such a constant needs no declaration, and differs from every other."""
    return is_numeral(name) or name in TRUTH_NAMES.values()


def old(name: str) -> str:
    """The variable that keeps the value that `name` had on entry."""
    return f"old({name})"


def original(name: str) -> str | None:
    return name[4:-1] if name.startswith("old(") else None
