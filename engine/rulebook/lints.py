"""Warnings about a variant's rules that cannot fire, since those would look like a proof."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from ...frontend.errors import Position, counted, suggestion
from ...frontend.program import Program
from ..asp.statements import Atom, Pattern, RuleFile, Statement
from .named_axioms import unread_axioms
from .variants import Variant
from .vocabulary import (
    ACTIONS,
    BOOKKEEPING_KINDS,
    ONLY_TO_DERIVE,
    SHARED_KINDS,
    VOCABULARY,
    action_in,
    kind_in,
    shape,
)

_FUNCTION, _RELATION, _VARIABLE, _CONSTANT = "function", "relation", "variable", "constant"
_PROCEDURE, _BODILESS = "procedure with a body", "procedure with no body"
_SEEN_AS = {_FUNCTION: "compute", _RELATION: "test", _PROCEDURE: "call", _BODILESS: "invoke", _VARIABLE: "write"}
_ANY_ROLE = (*_SEEN_AS, _CONSTANT)
_NAMES_IN = {
    ("compute", 3): (1, [_FUNCTION]),
    ("test", 3): (0, [_RELATION]),
    ("write", 2): (0, [_VARIABLE]),
    ("clear", 1): (0, [_VARIABLE]),
    ("pass", 2): (0, [_VARIABLE]),
    ("call", 1): (0, [_PROCEDURE]),
    ("return", 1): (0, [_PROCEDURE]),
    ("invoke", 3): (0, [_BODILESS]),
    ("row", 1): (0, [_FUNCTION, _RELATION]),
    ("variable", 1): (0, [_VARIABLE]),
    ("constant", 1): (0, [_CONSTANT]),
    ("arity", 2): (0, [_FUNCTION, _RELATION]),
    ("axiom", 2): (1, _ANY_ROLE),
}
"""Where an action, a kind or a predicate has a name of the program, and what that can be."""


class _Doubt(NamedTuple):
    file: str
    position: Position
    text: str


def variant_lints(program: Program, variants: Sequence[Variant]) -> list[str]:
    names = _names_by_role(program)
    everything = [variant.rules for variant in variants if variant.rules]
    files = [v.rules for v in variants if v.rules and not v.is_shipped and not v.replaced_core()]
    doubts = [*_misnamed(files, names), *_unmatched_kinds(files, everything), *_unused_helpers(files, everything)]
    for file in files:
        for statement in file.statements:
            found = [
                *_malformed_actions(statement, program),
                *_compared_names(statement),
                *_made_up_lists(statement),
            ]
            doubts += [_Doubt(file.source.name, position, text) for position, text in found]
    about_rules = [f"{file}:{position.line}: {text}" for file, position, text in sorted(set(doubts))]
    return [*_about_axioms(program, variants), *dict.fromkeys(about_rules)]


def _with_hint(text: str, hint: str | None) -> str:
    return f"{text}; {hint}" if hint else text


def _names_by_role(program: Program) -> dict[str, set[str]]:
    graph, signature = program.graph, program.graph.signature
    return {
        _FUNCTION: set(signature.functions),
        _RELATION: set(signature.relations),
        _VARIABLE: {name for routine in graph.routines.values() for name in routine.variables},
        _CONSTANT: set(signature.constants),
        _PROCEDURE: set(graph.routines),
        _BODILESS: set(signature.bodiless),
    }


def _about_axioms(program: Program, variants: Sequence[Variant]) -> Iterator[str]:
    names, unread = program.graph.names(), list(unread_axioms(program, variants))
    for axiom in program.module.axioms:
        where = f"line {axiom.position.line}"
        if axiom in unread:
            yield f"{where}: this axiom has no effect: `{axiom.law}` is no relation here, and no variant reads it"
        elif axiom.symbol not in names:
            yield _with_hint(f"{where}: the program has no name `{axiom.symbol}`", suggestion(axiom.symbol, names))
    laws = {axiom.law for axiom in program.module.axioms}
    for variant in variants:
        read = sorted(law for law in variant.laws_read() if law)
        if variant.is_shipped and read and laws.isdisjoint(read):
            yield f"`{variant.source.name}` has no effect without axioms: {', '.join(f'{law}(…)' for law in read)}"


def _malformed_actions(statement: Statement, program: Program) -> Iterator[tuple[Position, str]]:
    arities = program.graph.signature.functions | program.graph.signature.relations
    for atom in statement.atoms():
        action = action_in(atom)
        if action is None or action.kind == "variable" or atom.is_derived:
            continue
        form = ACTIONS.get(action.name) if action.kind == "function" else None
        if form is None:
            hint = suggestion(action.name, ACTIONS, 0.6) or f"the actions are {', '.join(ACTIONS)}"
            yield atom.position, f"there is no action `{action.name or action.text}`; {hint}"
        elif len(action.arguments) != (arity := form.count(",") + ("(" in form)):
            text = f"`{action.name}` has {counted(arity, 'argument')}, not {len(action.arguments)}"
            yield atom.position, f"{text}; write {form}"
        elif any(term.kind == "function" and not term.name and len(term.arguments) > 2 for term in action.subterms()):
            yield atom.position, "a list is made of pairs; write (A, (B, C)) for (A, B, C)"
        elif action.name == "test" and action.arguments[2].kind == "string":
            yield atom.position, "a truth value is `true` or `false`, without quotes"
        elif action.name in ("compute", "test"):
            name, arguments = action.arguments[action.name == "compute" :][:2]
            if name.kind == "string" and _length(arguments) > max(1, arities.get(name.name, _length(arguments))):
                yield atom.position, f"`{name.name}` has only {counted(arities[name.name], 'argument')}"


def _length(values: Pattern) -> int:
    """At least."""
    return 1 + _length(values.arguments[1]) if shape(values) == ("", 2) else 1


def _compared_names(statement: Statement) -> Iterator[tuple[Position, str]]:
    """An action and a fact may have different names for one value."""
    atoms = [atom for literal in statement.body for atom in literal.atoms]
    in_actions = {name for atom in atoms if (action := action_in(atom)) for name in action.variables()}
    in_facts = {name for atom in atoms if kind_in(atom) for name in atom.arguments[2].variables()} - in_actions
    for comparison in (part for part in statement.body if part.kind == "comparison"):
        operands = [term.text for term in comparison.terms]
        if in_actions.intersection(operands) and in_facts.intersection(operands):
            text = f"`{comparison.text()}` compares names, and a value may have several"
            yield statement.position, f"{text}; use same(S, {operands[0]}, {operands[1]})"


def _made_up_lists(statement: Statement) -> Iterator[tuple[Position, str]]:
    """`same` finds a list that the step has, and two that a rule puts together may be none of them."""
    atoms = [atom for literal in statement.body for atom in literal.atoms]
    lookups = [atom for atom in atoms if atom.predicate == ("same", 3)]
    read = [term for atom in atoms if atom not in lookups for whole in atom.arguments for term in whole.subterms()]
    texts, variables = {term.text for term in read}, {term.name for term in read if term.kind == "variable"} - {"_"}

    def is_made_up(term: Pattern) -> bool:
        return shape(term) == ("", 2) and term.text not in texts and variables.issuperset(term.variables())

    for atom in (atom for atom in lookups if all(map(is_made_up, atom.arguments[1:]))):
        yield atom.position, "the step may have neither of these lists; use same/3 on each of their values"


def _unmatched_kinds(files: Sequence[RuleFile], everything: Sequence[RuleFile]) -> Iterator[_Doubt]:
    heads = (atom for file in everything for atom in file.atoms() if atom.is_derived and atom.name == "fact")
    kinds = [kind for atom in heads if (kind := kind_in(atom))]
    if any(kind.kind in ("variable", "other") for kind in kinds):
        return
    known = {*SHARED_KINDS, *BOOKKEEPING_KINDS, *(shape(kind) or kind.text for kind in kinds)}
    spellings = {"row(F)", "differ", *(kind.text for kind in kinds)}
    for file in files:
        for atom in file.atoms():
            kind = kind_in(atom)
            if kind and kind.kind not in ("variable", "other") and (shape(kind) or kind.text) not in known:
                text = f"no rule derives a fact of the kind `{kind.text}`"
                yield _Doubt(file.source.name, atom.position, _with_hint(text, suggestion(kind.text, spellings)))


def _unused_helpers(files: Sequence[RuleFile], everything: Sequence[RuleFile]) -> Iterator[_Doubt]:
    read = set().union(*(file.read() for file in everything))
    for file in files:
        unused = file.derived() - read - VOCABULARY - ONLY_TO_DERIVE - file.shown.keys()
        for atom in (atom for atom in file.atoms() if atom.predicate in unused):
            hint = suggestion(f"{atom.name}/{len(atom.arguments)}", (f"{p}/{n}" for p, n in VOCABULARY | read), 0.75)
            text = f"`{atom.name}/{len(atom.arguments)}` is this variant's own, and no rule reads it"
            yield _Doubt(file.source.name, atom.position, _with_hint(text, hint))


def _misnamed(files: Sequence[RuleFile], names: dict[str, set[str]]) -> Iterator[_Doubt]:
    flow = _NameFlow(files)
    for file, position, term, place in flow.written:
        roles = flow.roles(place)
        fitting = set().union(*(names[role] for role in roles))
        if not roles or (term.kind == "string" and term.name in fitting):
            continue
        actual = [role for role in names if term.name in names[role]]
        if term.kind != "string":
            text = f'the program\'s names are strings; write "{term.text}" for {term.text}'
        elif actual:
            seen = f"its action is {ACTIONS[_SEEN_AS[actual[0]]]}" if actual[0] in _SEEN_AS else None
            text = _with_hint(f"`{term.name}` is a {actual[0]}, not a {' or '.join(sorted(roles))}", seen)
        else:
            text = _with_hint(f"the program has no name {term.text}", suggestion(term.name, fitting))
        yield _Doubt(file, position, text)


class _NameFlow:
    """Follows names through variables and helper predicates, to the places where a name of the program is due."""

    def __init__(self, files: Sequence[RuleFile]) -> None:
        self.groups: dict[Hashable, set[Hashable]] = {}
        self.due: dict[Hashable, Sequence[str]] = {}
        self.written: list[tuple[str, Position, Pattern, Hashable]] = []
        for file in files:
            for rule in file.statements:
                self.file, self.rule = file.source.name, rule
                for atom in rule.atoms():
                    self._atom(atom)
                for comparison in (part for part in rule.body if part.kind == "comparison"):
                    for term in comparison.terms:
                        self._put(term, (self.file, rule.position, comparison.pieces), rule.position)

    def roles(self, place: Hashable) -> set[str]:
        return {role for member in self.groups.get(place, {place}) for role in self.due.get(member, ())}

    def _atom(self, atom: Atom) -> None:
        if atom.predicate not in VOCABULARY:
            for index, term in enumerate(atom.arguments):
                self._put(term, (atom.predicate, index), atom.position)
            return
        whole = action_in(atom) or kind_in(atom) or Pattern("function", atom.name, "", atom.arguments)
        if (form := shape(whole)) and form in _NAMES_IN:
            place = (self.file, atom.position, form)
            index, self.due[place] = _NAMES_IN[form]
            self._put(whole.arguments[index], place, atom.position)
        values = atom.arguments[1:] if atom.predicate == ("same", 3) else ()
        for term in (term for term in values if term.kind == "string"):
            self.due[self.file, atom.position] = [_CONSTANT, _VARIABLE]
            self._put(term, (self.file, atom.position), atom.position)

    def _put(self, term: Pattern, place: Hashable, position: Position) -> None:
        if term.kind == "variable" and term.name != "_":
            variable = (self.file, self.rule.position, term.name)
            group = self.groups.get(place, {place}) | self.groups.get(variable, {variable})
            self.groups |= dict.fromkeys(group, group)
        elif term.kind in ("string", "number") or (term.is_identifier and term.name not in ("true", "false")):
            self.written.append((self.file, position, term, place))
