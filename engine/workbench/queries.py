"""Reading a query: the rules that answer it, its columns, and what it probably gets wrong."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from ...frontend.errors import InputError, suggestion
from ...frontend.source import Source, from_text
from ..asp.reader import read_rules
from ..asp.statements import Pattern, Predicate, RuleFile, Statement, rule_text
from ..rulebook.shipped import shipped_rules
from ..rulebook.variants import require_known_predicates
from ..rulebook.vocabulary import shape

ANSWER = "_answer"
_IDENTIFIERS = ("main", "skip", "true", "false")
ABOUT_A_STATE = {("eq", 3), ("ne", 3), ("row", 4), ("truth", 4), ("knows", 3)}
ABOUT_A_STATE |= {("field", 4), ("tree", 3), ("freed", 2), ("hidden", 3)}
ABOUT_A_STATE |= {("nonempty", 3), ("segment", 4), ("chain", 5)}
_ABOUT_A_NAME = {("constant", 1), ("distinct", 1)}


class Query(NamedTuple):
    """Rules that derive `_answer(Values…)`, with the name of each value."""

    rules: str
    columns: tuple[str, ...]
    files: tuple[RuleFile, ...]

    @property
    def reads(self) -> set[Predicate]:
        return set().union(*(file.read() | file.derived() | file.shown.keys() for file in self.files))


@cache
def vocabulary() -> frozenset[Predicate]:
    rules = shipped_rules("vocabulary")
    return frozenset(predicate for predicate in rules.derived() | rules.declared if not predicate[0].startswith("_"))


def prepare(body: str | None, rules: Source | None) -> Query:
    """A query from a rule body, a file of rules, or a body that uses a file's rules."""
    files = [read_rules(rules)] if rules else []
    require_known_predicates(files, set(vocabulary()))
    texts = [file.text() for file in files]
    if body is None:
        if not files:
            raise InputError("a query needs a body or rules")
        columns, answering = _shown(files[0])
        return Query("\n".join([*texts, *answering]), columns, tuple(files))
    typed = _read_body(body, files)
    columns = _global_variables(typed.statements[0])
    head = f"{ANSWER}({','.join(columns)})"
    answering = [rule_text(head, [literal.text() for literal in rule.body]) for rule in typed.statements]
    return Query("\n".join([*texts, *answering]), columns, (*files, typed))


def _read_body(body: str, files: list[RuleFile]) -> RuleFile:
    typed = from_text(body.strip().removeprefix("?-").strip().removesuffix("."), "<query>")
    not_a_body = InputError("a query is the body of a rule", hint="such as 'final(S)'; put whole rules in a file")
    try:
        rule = read_rules(Source(typed.name, f"{ANSWER} :-\n{typed.text}\n."))
        require_known_predicates([*files, rule], set(vocabulary()))
    except InputError as error:
        raise (not_a_body if "unexpected :-" in error.message else _in_body(error, typed)) from None
    if rule.shown or any(statement.position.line > 1 or not statement.body for statement in rule.statements):
        raise not_a_body
    return rule


def _in_body(error: InputError, typed: Source) -> InputError:
    """An error in the rule made of a body, moved to its place in what the user typed."""
    lines = typed.text.split("\n")
    line, column = (error.line or 1) - 1, error.column or 1
    if not 1 <= line <= len(lines):
        line, column = (1, 1) if line < 1 else (len(lines), len(lines[-1]) + 1)
    return InputError(error.message.replace(f"{ANSWER}:-", ""), typed.name, line, column, lines[line - 1], error.hint)


def _terms(statement: Statement, within_aggregates: bool = True) -> Iterator[Pattern]:
    for literal in (statement.head, *statement.body):
        yield from literal.terms
        if within_aggregates or literal.kind != "aggregate":
            yield from (argument for atom in literal.atoms for argument in atom.arguments)


def _global_variables(rule: Statement) -> tuple[str, ...]:
    """Those that are bound outside its aggregates and conditions, in order of appearance."""
    names = (name for term in _terms(rule, within_aggregates=False) for name in term.variables())
    return tuple(dict.fromkeys(name for name in names if not name.startswith("_")))


def _shown(rules: RuleFile) -> tuple[tuple[str, ...], list[str]]:
    """The columns, and the rules for them. A file answers with what it shows, or else with its last rule's head."""
    heads = [atom for atom in rules.atoms() if atom.is_derived]
    known = vocabulary() | rules.derived() | rules.declared
    for (name, arity), position in rules.shown.items():
        if (name, arity) not in known:
            hint = suggestion(name, {name for name, _ in known})
            raise rules.source.error(f"there is no predicate `{name}/{arity}` to show", position, hint)
    shown = [(s.head.terms[0], [part.text() for part in s.body]) for s in rules.statements if s.kind == "show"]
    for name, arity in rules.shown or [head.predicate for head in heads[-1:] if not shown]:
        variables = tuple(Pattern("variable", f"A{i + 1}", f"A{i + 1}") for i in range(arity))
        named = (head.arguments for head in heads if head.predicate == (name, arity))
        variables = next(filter(_are_columns, named), variables)
        atom = f"{name}({','.join(variable.text for variable in variables)})"
        shown.append((Pattern("function", name, atom, variables), [atom]))
    if not shown:
        raise InputError("there is no rule to answer with", rules.source.name)
    if len({(term.kind, term.name, len(term.arguments)) for term, _ in shown}) > 1:
        return ("Atom",), [rule_text(f"{ANSWER}({term.text})", body) for term, body in shown]
    rows = [(term.arguments if term.kind == "function" else (term,), body) for term, body in shown]
    first = rows[0][0]
    columns = tuple(term.name if _are_columns(first) else f"A{i + 1}" for i, term in enumerate(first))
    return columns, [rule_text(f"{ANSWER}({','.join(term.text for term in row)})", body) for row, body in rows]


def _are_columns(terms: tuple[Pattern, ...]) -> bool:
    return len(set(terms)) == len(terms) and all(term.kind == "variable" and term.name[0] != "_" for term in terms)


def doubts(query: Query, names: Collection[str]) -> Iterator[str]:
    """Warnings about program names that a query probably gets wrong, which would only make it match nothing."""
    statements = [statement for file in query.files for statement in file.statements]
    for atom in (atom for statement in statements for atom in statement.atoms()):
        places = atom.arguments[1:] if atom.predicate in ABOUT_A_STATE else ()
        places = atom.arguments if atom.predicate in _ABOUT_A_NAME else places[atom.name == "knows" :]
        numbers = (term.text for place in places for term in place.subterms() if term.kind == "number")
        yield from (f'a numeral is a name, and names are strings: write "{text}" for {text}' for text in numbers)
    for term in dict.fromkeys(part for s in statements for whole in _terms(s) for part in whole.subterms()):
        if shape(term) == ("old", 1):
            yield f'the value that `states` prints as old(x) is entry("x") here: write entry({term.arguments[0].text})'
        elif term.is_identifier and term.name in names and term.name not in _IDENTIFIERS:
            yield f'the program\'s names are strings: write "{term.name}" for {term.name}'
        elif term.kind == "string" and term.name not in names:
            hint = suggestion(term.name, names)
            yield f"the program has no name {term.text}" + (f"; {hint}" if hint else "")
