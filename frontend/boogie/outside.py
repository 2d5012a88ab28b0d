"""The parts of Boogie that cannot be verified here. Each is refused by its name and line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ..errors import InputError, Position
from ..source import Source
from .tree import Node, descendants

Construct = tuple[Position, str]

_MAX_LISTED = 20
_BY_KIND = {
    "map_type": "a map type",
    "type_parameters": "a type parameter",
    "type_arguments": "a type constructor with arguments",
    "order": "a partial order (`extends`)",
    "code": "a code expression (`|{`)",
    "let": "a `var` expression",
    "coercion": "a type coercion",
    "numeral": "arithmetic (a number)",
    "minus": "arithmetic (`-`)",
    "attribute": "an attribute",
    "axiom": "`axiom`",
    "implementation": "`implementation`",
    "call": "`call`",
    "goto": "`goto`",
    "leave": "`break`",
    "finish": "`return`",
    "label": "a label",
    "invariant": "`invariant`",
    "old": "`old`",
    "conditional": "a conditional expression (`if`)",
}
_LITERALS = {
    "DECIMAL": "a real number",
    "FLOAT": "a floating-point number",
    "BITS": "a bit vector",
    "STRING": "a string",
}
_OPERATORS = {"<:": "a partial order", "++": "a bit vector operation"}
BUILT_IN_TYPE = re.compile(r"int|real|bv[0-9]+|float[0-9]+e[0-9]+|rmode|string|regex")


def refuse_what_lies_outside(declarations: list[Node], source: Source) -> None:
    if found := [construct for node in descendants(declarations) for construct in _constructs(node)]:
        raise refusal(source, found)


def refusal(source: Source, constructs: Sequence[Construct]) -> InputError:
    """An error at the first construct, which also lists the others."""
    (position, first), *others = sorted(constructs)
    lines: dict[str, dict[int, None]] = {}
    for place, what in others:
        lines.setdefault(what, {})[place.line] = None
    listed = [f"{what} on {_lines(list(numbers))}" for what, numbers in lines.items()]
    hint = "the file also uses\n  " + "\n  ".join(listed) if listed else None
    return source.error(f"{first} is outside the supported subset of Boogie", position, hint)


def _lines(numbers: list[int]) -> str:
    more = f" and {len(numbers) - _MAX_LISTED:,} more" if len(numbers) > _MAX_LISTED else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MAX_LISTED]))}{more}"


def _constructs(node: Node) -> Iterator[Construct]:
    kind, children, position, _ = node
    if kind in _BY_KIND:
        yield position, _BY_KIND[kind]
    elif kind == "selection":
        yield children[1].position, "a map (`[`)"
    elif kind == "operation":
        operator = children[1]
        yield operator.position, f"{_OPERATORS.get(operator.value, 'arithmetic')} (`{operator.value}`)"
    elif kind == "literal":
        yield position, _LITERALS[children[0].type]
    elif kind == "concurrency":
        yield position, f"concurrency (`{children[0].value}`)"
    elif kind == "quantifier":
        yield position, f"a quantifier (`{children[0].value}`)"
    elif kind == "clause" and children[0]:
        yield position, "`free`"
    elif kind == "typed" and children[3]:
        yield children[3].position, "`where`"
    elif kind == "function" and len(children) > 5:
        yield position, "a function with a body"
    elif kind == "procedure" and len(children) < 3:
        yield position, "a procedure without a body"
    elif kind == "type_declaration" and children[2]:
        yield position, "a type synonym"
