"""What a variant and the shipped rules have in common. docs/rules.md describes each word."""

from __future__ import annotations

from ..asp.statements import Atom, Pattern, Predicate

ABOUT_THE_PROGRAM: set[Predicate] = {("variable", 1), ("constant", 1), ("arity", 2), ("axiom", 2)}
EFFECTS: set[Predicate] = {
    ("fact", 3),
    ("ends", 3),
    ("merges", 3),
    ("infeasible", 1),
    ("violation", 2),
    ("split", 3),
    ("split_truth", 3),
}
ABOUT_A_STEP: set[Predicate] = {("does", 2), ("before", 3), ("same", 3), *EFFECTS}
VOCABULARY = ABOUT_THE_PROGRAM | ABOUT_A_STEP

ONLY_TO_DERIVE: set[Predicate] = {("split", 3), ("split_truth", 3), ("distinct", 1)}
"""A variant that also reads one of these means a predicate of its own. Format 1 left the names free."""

INPUTS: set[Predicate] = {("step", 3), ("state", 3), ("letter", 2), ("returns", 2), ("distinct", 1), ("depth", 1)}
INPUTS |= {("null", 1), ("pointer", 1), ("reach", 1), ("ignores_data", 0)}
"""Python supplies these, so no rule file defines them."""

ACTIONS = {
    "compute": "compute(V, F, Arguments)",
    "equal": "equal(A, B)",
    "differ": "differ(A, B)",
    "test": "test(R, Arguments, Truth)",
    "write": "write(X, V)",
    "clear": "clear(X)",
    "call": "call(Procedure)",
    "pass": "pass(Parameter, V)",
    "return": "return(Procedure)",
    "invoke": "invoke(Name, Arguments, Results)",
    "root": "root(V)",
    "allocate": "allocate(V)",
    "load": "load(V, F, A)",
    "store": "store(F, A, V)",
    "free": "free(A)",
    "misuse": "misuse(A)",
    "start": "start",
    "end": "end",
}

SHARED_KINDS: set[Predicate] = {("row", 1), ("differ", 0), ("equal", 0), ("heap", 1)}
BOOKKEEPING_KINDS: set[Predicate] = {("implies", 0), ("below", 0), ("lost", 2), ("lost_above", 1)}


def shape(term: Pattern) -> Predicate | None:
    """The name and arity of a kind or an action, unless it is left open."""
    return (term.name, len(term.arguments)) if term.kind == "function" else None


def kind_in(atom: Atom) -> Pattern | None:
    return atom.arguments[1] if atom.predicate in (("before", 3), ("fact", 3), ("ends", 3), ("retracts", 3)) else None


def action_in(atom: Atom) -> Pattern | None:
    return atom.arguments[1] if atom.predicate == ("does", 2) else None
