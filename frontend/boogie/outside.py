"""The parts of Boogie that cannot be verified here. Each is refused by its name and line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ..errors import InputError, Position
from ..source import Source
from ..syntax import Remark
from .tree import Node, descendants

Construct = tuple[Position, str]

_MAX_LISTED = 20
_BY_KIND = {
    "map_type": "a map type",
    "type_parameters": "a type parameter",
    "type_arguments": "a type constructor with arguments",
    "order": "a partial order (`extends`)",
    "code": "a code expression (`|{`)",
}
_LITERALS = {
    "DECIMAL": "a real number",
    "FLOAT": "a floating-point number",
    "BITS": "a bit vector",
    "STRING": "a string",
}
_OPERATORS = {"<:": "a partial order", "++": "a bit vector operation"}
BUILT_IN_TYPE = re.compile(r"real|bv[0-9]+|float[0-9]+e[0-9]+|rmode|string|regex")

_CHANGING_THE_MEANING = re.compile(
    "builtin|bvbuiltin|smtdefined|datatype|constructor|finite|identity|ignore|verify|selective_checking"
    "|start_checking_here|assumption|verified_under|existential|candidate|try|layer|yields|linear(_in|_out)?"
    "|atomic|both|left|right"
)
_HARMLESS = re.compile(
    "entrypoint|verify|inline|extern|msg|errorMessage|comment|source(loc|Loc|File|Line|file)?|line|captureState|print|cexpr"
    "|id|qid|skolemid|weight|nopats|name|subsumption|partition|split_here|timeLimit|rlimit|priority|checksum|vcs_.*"
)
"""These attributes steer a prover, or label something for a reader."""


def refuse_what_lies_outside(declarations: list[Node], source: Source) -> list[Remark]:
    """Returns a warning for each attribute that is not known."""
    laws = [node.children[2] for node in declarations if node.kind == "axiom"]
    universal = {id(quantifier) for law in laws for quantifier in _universal_quantifiers(law)}
    nodes = [node for node in descendants(declarations) if id(node) not in universal]
    if found := [construct for node in nodes for construct in _constructs(node)]:
        raise refusal(source, found)
    words = sorted((node.position, node.children[1].value) for node in nodes if node.kind == "attribute")
    unknown = {word: position for position, word in reversed(words) if not _HARMLESS.fullmatch(word)}
    return [Remark(position, f"the attribute `{{:{word}}}` is ignored") for word, position in unknown.items()]


def _universal_quantifiers(law: Node) -> Iterator[Node]:
    """Those that can be moved to the front of a law as `forall`."""
    pending = [(law, True)]
    while pending:
        node, holds = pending.pop()
        if node.kind == "quantifier" and node.children[0].value in (("forall", "∀") if holds else ("exists", "∃")):
            yield node
            pending.append((node.children[-1], holds))
        elif node.kind == "negated":
            pending.append((node.children[1], not holds))
        elif node.kind in ("conjunction", "disjunction", "implication", "consequence"):
            premise = {"implication": 0, "consequence": 1}.get(node.kind)
            pending += [(child, holds != (index == premise)) for index, child in enumerate(node.children)]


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
        word = children[0].value
        yield position, "a map (`lambda`)" if word == "lambda" else f"a quantifier (`{word}`) that is not that of a law"
    elif kind == "minus" and children[1].kind != "numeral":
        yield position, "arithmetic (`-`)"
    elif kind == "application" and children[0].value in ("int", "real"):
        yield position, f"arithmetic (`{children[0].value}`)"
    elif kind == "call" and children[0]:
        yield position, "`free call`"
    elif kind == "attribute" and _CHANGING_THE_MEANING.fullmatch(word := children[1].value):
        truths = [argument.children[0].value for argument in children[2] or () if argument.kind == "truth"]
        if (word, truths) != ("verify", ["true"]):
            yield position, f"the attribute `{{:{word}}}`"
    for sort in _sorts_in(node):
        if sort and sort.kind == "name" and BUILT_IN_TYPE.fullmatch(sort.children[0].value):
            yield sort.position, f"the type `{sort.children[0].value}`"


def _sorts_in(node: Node) -> list[Node | None]:
    if node.kind in ("typed", "type_declaration"):
        return [node.children[2]]
    if node.kind != "function":
        return []
    slots, result = node.children[3:5]
    are_named = any(slot.children[2] for slot in slots)
    result = result.children[2] or result.children[1] if result.kind == "slot" else result
    return [result, *(slot.children[2 if are_named else 1] for slot in slots)]
