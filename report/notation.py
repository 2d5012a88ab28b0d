"""States in the paper's notation: the equivalence ≡, the disequalities d, and the partial functions P."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..engine.asp.terms import Function, Term, is_tuple, leaves, read_fact, term_text
from ..engine.automaton.steps import State
from ..engine.rulebook.vocabulary import BOOKKEEPING_KINDS, SHARED_KINDS

_TRUTH = {Function("true"): True, Function("false"): False}
_SHIPPED_KINDS = {*SHARED_KINDS, *BOOKKEEPING_KINDS}
_HEAP_WORDS = {
    "hidden(one)": "one_hidden_pointer",
    "hidden(many)": "many_hidden_pointers",
    "doubtful": "maybe_freed",
    "shared": "maybe_shared_cells",
    "dangling": "maybe_dangling_pointers",
}
_FIELD_WORDS = {
    "field": "{place} = {end}",
    "tree": "tree({place})",
    "nonempty": "nonempty({place})",
    "segment": "segment({place}, {end})",
    "chain": "chain({place}, {back}, {end})",
}
_SHOWN_KINDS = {"relation", *(name for name, _ in _SHIPPED_KINDS)}


class Literal(NamedTuple):
    """A fact of a state, read. `kind` is equal, differ, row, relation, implies, or else the rules' own kind.

    For a row the result comes first in `values`. An implication has pairs of values, its conclusion last.
    """

    kind: str
    values: tuple[Term, ...]
    symbol: str = ""
    holds: bool = True


@lru_cache(maxsize=1 << 16)
def read_literal(fact: str) -> Literal:
    kind, tree = read_fact(fact)
    values = tuple(leaves(tree))
    if kind.name == "_own":
        return Literal(f"{term_text(kind.arguments[0])} (own)", values)
    if (kind.name, len(kind.arguments)) not in _SHIPPED_KINDS:
        return Literal(term_text(kind) + " (own)" * (term_text(kind) in _SHOWN_KINDS), values)
    if kind.name == "heap":
        return _heap_literal(kind, values)
    if kind.name == "row" and values[0] in _TRUTH:
        return Literal("relation", values[1:], str(kind.arguments[0]), values[0] == Function("true"))
    if kind.name in ("row", "lost"):
        return Literal(kind.name, values, str(kind.arguments[0]))
    if kind.name == "implies":
        half = len(values) // 2 - 1
        pairs = [*zip(values[:half], values[half:-2], strict=True), values[-2:]]
        return Literal("implies", tuple(value for pair in pairs for value in sorted(pair, key=term_text)))
    if kind.name in ("equal", "differ"):
        return Literal(kind.name, values if kind.name == "equal" else tuple(sorted(values, key=term_text)))
    return Literal(kind.name if kind.name == "lost_above" else term_text(kind), values)


def _heap_literal(kind: Function, values: tuple[Term, ...]) -> Literal:
    """Its text is the `symbol`, in the words of docs/heaps.md."""
    [inner], names = kind.arguments, [value_text(value) for value in values]
    word = term_text(inner)
    if isinstance(inner, Function) and inner.name in _FIELD_WORDS and inner.arguments and names:
        place = f"{inner.arguments[0]}({names[0]})"
        text = _FIELD_WORDS[inner.name].format(place=place, back=inner.arguments[-1], end=names[-1])
        return Literal("heap", values, "" if names[1:] == [place] else text)
    return Literal("heap", values, f"{_HEAP_WORDS.get(word, word)}({', '.join(names)})")


def literals(state: Iterable[str]) -> list[Literal]:
    return list(dict.fromkeys(map(read_literal, sorted(state))))


def pairs_of(literal: Literal) -> list[tuple[Term, Term]]:
    return list(zip(literal.values[::2], literal.values[1::2], strict=True))


def value_text(value: Term) -> str:
    """old(x) is the value that parameter x had on entry."""
    if not isinstance(value, Function):
        return str(value)
    if value.name in ("term", "field") and len(value.arguments) == 2:
        return f"{value.arguments[0]}({list_text(leaves(value.arguments[1]))})"
    if value.name in ("entry", "argument"):
        return f"old({value_text(value.arguments[0])})"
    return list_text(leaves(value)) if is_tuple(value) else term_text(value)


def list_text(values: Iterable[Term]) -> str:
    return ", ".join(map(value_text, values))


def classes(state: State) -> list[list[str]]:
    """The classes of ≡ that have more than one member."""
    members: dict[Term, list[str]] = {}
    for literal in literals(state):
        if literal.kind == "equal":
            members.setdefault(literal.values[1], [value_text(literal.values[1])]).append(value_text(literal.values[0]))
    unique = (list(dict.fromkeys(texts)) for texts in members.values())
    return sorted(texts for texts in unique if len(texts) > 1)


@lru_cache(maxsize=1 << 16)
def _entry(literal: Literal) -> tuple[str, str]:
    """The component of the state that a literal is shown in, and its text there."""
    kind, values, symbol, holds = literal
    if kind == "differ":
        return "d", " ≠ ".join(map(value_text, values))
    if kind == "row":
        return "P", f"{symbol}({list_text(values[1:])}) = {value_text(values[0])}"
    if kind == "relation":
        return "P", f"{'' if holds else '¬'}{symbol}({list_text(values)})"
    if kind == "implies":
        *premises, conclusion = [f"{value_text(a)} = {value_text(b)}" for a, b in pairs_of(literal)]
        return "P", f"{' ∧ '.join(premises)} ⇒ {'⊥' if conclusion == 'false = true' else conclusion}"
    if kind == "heap":
        return "heap", symbol
    if kind == "lost":
        return "dropped", f"{symbol}({list_text(values)})"
    if kind == "lost_above":
        return "dropped above", list_text(values)
    if kind == "below":
        return "subterms", " < ".join(map(value_text, values))
    return kind, list_text(values) if len(values) == 1 else f"({list_text(values)})"


def components(state: State) -> dict[str, list[str]]:
    """≡, d and P, and after them whatever else the state has."""
    shown: dict[str, list[str]] = {
        "≡": ["{" + ", ".join(members) + "}" for members in classes(state)],
        "d": [],
        "P": [],
    }
    found = [literal for literal in literals(state) if literal.kind != "equal"]
    # Marks that the rows already imply would only be noise.
    implied: set[tuple[str, tuple[Term, ...]]] = set()
    implied |= {("below", (a, row.values[0])) for row in found if row.kind == "row" for a in row.values[1:]}
    implied |= {("lost_above", (a,)) for lost in found if lost.kind == "lost" for a in lost.values}
    for literal in found:
        component, text = _entry(literal)
        if (
            literal[:2] not in implied
            and text not in shown.get(component, ())
            and (text or literal.kind not in ("lost_above", "heap"))
        ):
            shown.setdefault(component, []).append(text)
    return shown


def shared_components(states: Sequence[State]) -> dict[str, list[str]]:
    """What all of them say, with each class as large as it is in all."""
    shown = [components(state) for state in states]
    common = {
        name: [text for text in texts if all(text in other.get(name, ()) for other in shown)]
        for name, texts in shown[0].items()
    }
    groups = [set(members) for members in classes(states[0])]
    for state in states[1:]:
        groups = [
            both for group in groups for members in classes(state) if len(both := group.intersection(members)) > 1
        ]
    return common | {"≡": ["{" + ", ".join(sorted(group)) + "}" for group in groups]}


def state_text(state: State, separator: str = "   ") -> str:
    return components_text(components(state), separator)


def components_text(parts: Mapping[str, Sequence[str]], separator: str = "   ") -> str:
    return separator.join(f"{name}: {component_text(name, texts)}" for name, texts in parts.items())


def component_text(name: str, texts: Sequence[str]) -> str:
    return (" " if name == "≡" else ", ").join(texts) or "∅"
