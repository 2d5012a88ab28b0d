"""Answering a query, from no more of an exploration than it depends on."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ...frontend.facts import graph_facts, signature_facts
from ...frontend.program import Program
from ...frontend.source import Source
from ..asp import solver
from ..asp.reader import read_trusted
from ..asp.statements import Atom, Predicate, RuleFile, Statement, rule_text
from ..asp.terms import Function, Term, read_function
from ..rulebook.shipped import shipped_rules, shipped_text
from .exploration import StateGraph, state_facts
from .queries import ABOUT_A_STATE, ANSWER, Query, vocabulary

_ABOUT_STEPS = ("step", "parent", "returns", "violation", "drops")
_CHEAP = {("at", 2), ("at_node", 2), ("inside", 2), ("initial", 1), ("final", 1), ("failed", 2)}
_KNOWS = ("knows", 3)
_ONE_ANSWER = "a query must be determined: use no constraint and no choice"


class Facts(NamedTuple):
    """A program and its states. `vocabulary_text` has the rules that derive the other relations."""

    program: Program
    states: StateGraph
    vocabulary_text: str

    @property
    def is_shipped(self) -> bool:
        return self.vocabulary_text == shipped_text("vocabulary")

    @property
    def vocabulary(self) -> RuleFile:
        return shipped_rules("vocabulary") if self.is_shipped else read_trusted(Source("", self.vocabulary_text))

    def of(self, predicates: Collection[Predicate], states: Collection[int] | None) -> str:
        """At least those of these predicates, and of `knows` at least those for these states."""
        names = {name for name, _ in predicates}
        facts = state_facts(self.states, states if "knows" in names else (), not names.isdisjoint(_ABOUT_STEPS))
        return "\n".join([*signature_facts(self.program), *graph_facts(self.program.graph), *facts])


def answer(facts: Facts, query: Query) -> list[tuple[Term, ...]]:
    asked = [statement for file in query.files for statement in file.statements]
    rules = _needed(facts.vocabulary, query.reads)
    wanted = _states_asked_about(facts, asked) if facts.is_shipped else None
    texts = [_only_for_wanted(rule) if wanted is not None else rule.text() for rule in rules]
    texts += [f"_wanted({state})." for state in wanted or ()]
    predicates = query.reads.union(*({atom.predicate for atom in rule.atoms()} for rule in rules))
    if facts.is_shipped and _KNOWS not in query.reads:
        facts = facts._replace(states=_with_kinds_read(facts.states, rules))
    rows = _rows([facts.of(predicates, wanted), "\n".join(texts), query.rules], len(query.columns))
    return sorted(rows, key=lambda row: [_order(term) for term in row])


def _rows(programs: list[str], columns: int) -> list[tuple[Term, ...]]:
    atoms = read_function(solver.evaluate_joined([*programs, f"#show {ANSWER}/{columns}."], _ONE_ANSWER)).arguments
    return [atom.arguments for atom in atoms if isinstance(atom, Function) and atom.name == ANSWER]


def _needed(rules: RuleFile, predicates: Collection[Predicate]) -> list[Statement]:
    needed, size = set(predicates), 0
    found: list[Statement] = []
    while size != (size := len(needed)):
        found = [rule for rule in rules.statements if any(atom.predicate in needed for atom in rule.head.atoms)]
        needed.update(atom.predicate for rule in found for atom in rule.atoms())
    return found


def _with_kinds_read(graph: StateGraph, rules: list[Statement]) -> StateGraph:
    """Without the kinds of fact that no rule reads, since clingo takes longest to read its input."""
    kinds = tuple({atom.arguments[1].name for rule in rules for atom in rule.atoms() if atom.predicate == _KNOWS})
    read = frozenset(fact for fact in frozenset().union(*graph.states) if fact.startswith((*kinds, "_own(")))
    return graph._replace(states=[state & read for state in graph.states])


def _states_asked_about(facts: Facts, statements: list[Statement]) -> set[int] | None:
    """Those that pass the cheap conditions beside each question about a state's knowledge. None if one has none."""
    demands = []
    for statement in statements:
        cheap = [part.atoms[0] for part in statement.body if part.kind == "positive" and _is_cheap(part.atoms[0])]
        for atom in (atom for atom in statement.atoms() if atom.predicate in ABOUT_A_STATE):
            state = atom.arguments[0]
            conditions = [other for other in cheap if state.text != "_" and other.arguments[0].text == state.text]
            if atom.is_derived or not (conditions or state.kind == "number"):
                return None
            demands.append((state.text, conditions))
    derived = {atom.predicate for statement in statements for atom in statement.atoms() if atom.is_derived}
    if not derived.isdisjoint(vocabulary()):
        return None
    rules = _needed(facts.vocabulary, {atom.predicate for _, conditions in demands for atom in conditions})
    texts = [rule_text(f"{ANSWER}({state})", [atom.text() for atom in conditions]) for state, conditions in demands]
    predicates = _CHEAP.union(*({atom.predicate for atom in rule.atoms()} for rule in rules))
    # Those conditions are about a state's node, or about being initial, so one state can stand for its node.
    states = facts.states
    standing = {node: number for number, node in reversed(list(enumerate(states.nodes)))}
    others = frozenset(range(states.initial, len(states.nodes))).difference(standing.values())
    few = facts._replace(states=states._replace(left_out=others))
    rows = _rows([few.of(predicates, ()), *(rule.text() for rule in rules), *texts], 1) if demands else []
    passed = {state for (state,) in rows if isinstance(state, int)}
    return passed.union(number for number, node in enumerate(states.nodes) if standing[node] in passed)


def _is_cheap(atom: Atom) -> bool:
    return atom.predicate in _CHEAP and all(
        term.kind != "other" for whole in atom.arguments for term in whole.subterms()
    )


def _only_for_wanted(rule: Statement) -> str:
    is_about_knowledge = any(atom.name == "_visible" for atom in rule.head.atoms)
    return rule_text(rule.head.text(), [*(part.text() for part in rule.body), *["_wanted(S)"] * is_about_knowledge])


def _order(term: Term) -> tuple[int, object]:
    if isinstance(term, Function):
        return 2, (term.name, [_order(argument) for argument in term.arguments])
    return (0 if isinstance(term, int) else 1), term
