"""Answering ASP queries over the facts of an exploration."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from ...frontend.errors import InputError, suggestion
from ...frontend.source import Source, from_text
from ..asp import solver
from ..asp.rulebook import require_known_predicates, shipped_text
from ..asp.terms import STRING, Function, Term, read_function

_ANSWER = "_answer"
_ONE_ANSWER = "a query must be determined: use no constraint and no choice"
_SHOW = re.compile(r"#show\s+(\w+)\s*/\s*(\d+)\s*\.")


class Query(NamedTuple):
    """Rules that derive `_answer(Values…)`, with the name of each value."""

    rules: str
    columns: tuple[str, ...]
    sources: tuple[Source, ...]


@cache
def vocabulary() -> frozenset[tuple[str, int]]:
    return frozenset(m[:2] for m in solver.mentions(shipped_text("vocabulary")) if not m.predicate.startswith("_"))


def prepare(body: str | None, rules: Source | None) -> Query:
    """A query from a rule body, a file of rules, or a body that uses a file's rules."""
    sources = [rules] if rules else []
    if rules:
        solver.check(rules)
        require_known_predicates([rules], set(vocabulary()))
    if body is None:
        if rules is None:
            raise InputError("a query needs a body or rules")
        columns, head = _shown(rules)
        return Query(f"{rules.text}\n{head}", columns, (rules,))
    typed = from_text(body.strip().removeprefix("?-").strip().removesuffix("."), "<query>")
    if not typed.text or ":-" in solver.without_comments(typed.text):
        raise InputError("a query is the body of a rule", hint="such as 'final(S)'; put whole rules in a file")
    rule = Source(typed.name, f"{_ANSWER} :-\n{typed.text}\n.")
    try:
        solver.check(rule)
        require_known_predicates([*sources, rule], set(vocabulary()))
    except InputError as error:
        raise _in_body(error, typed) from None
    columns = tuple(solver.global_variables(rule.text))
    text = "\n".join(source.text for source in sources)
    return Query(
        f"{text}\n#program base. {_ANSWER}({','.join(columns)}) :- {typed.text}\n.", columns, (*sources, typed)
    )


def _in_body(error: InputError, typed: Source) -> InputError:
    """An error in the rule made of a body, moved to its place in what the user typed."""
    lines = typed.text.split("\n")
    line, column = (error.line or 1) - 1, error.column or 1
    if not 1 <= line <= len(lines):
        line, column = (1, 1) if line < 1 else (len(lines), len(lines[-1]) + 1)
    return InputError(error.message.replace(f"{_ANSWER}:-", ""), typed.name, line, column, lines[line - 1], error.hint)


def _shown(rules: Source) -> tuple[tuple[str, ...], str]:
    """A file answers with the predicates that it shows, or else with the head of its last rule."""
    heads = [mention for mention in solver.mentions(rules.text) if mention.defines]
    shown = [(name, int(arity)) for name, arity in _SHOW.findall(solver.without_comments(rules.text))]
    shown = shown or [(head.predicate, head.arity) for head in heads[-1:]]
    known = vocabulary() | {head[:2] for head in heads}
    for name, arity in shown:
        if (name, arity) not in known:
            hint = suggestion(name, {name for name, _ in known})
            raise InputError(f"there is no predicate `{name}/{arity}` to show", rules.name, hint=hint)
    if not shown:
        raise InputError("there is no rule to answer with", rules.name)
    atoms = [f"{name}({','.join(f'A{i}' for i in range(arity))})" for name, arity in shown]
    if len(shown) > 1:
        return ("Atom",), "#program base." + "".join(f"{_ANSWER}({atom}) :- {atom}." for atom in atoms)
    named = [head.arguments for head in heads if head[:2] == shown[0]]
    names = next((n for n in named if len(set(n)) == len(n) and all(re.fullmatch(r"[A-Z]\w*", x) for x in n)), None)
    columns = names or tuple(f"A{i + 1}" for i in range(shown[0][1]))
    return columns, f"#program base. {_ANSWER}{atoms[0][len(shown[0][0]) :]} :- {atoms[0]}."


def answer(facts: str, query: Query) -> list[tuple[Term, ...]]:
    shown = f"#show {_ANSWER}/{len(query.columns)}."
    atoms = read_function(solver.evaluate([facts, query.rules, shown], _ONE_ANSWER)).arguments
    rows = [atom.arguments for atom in atoms if isinstance(atom, Function) and atom.name == _ANSWER]
    return sorted(rows, key=lambda row: [_order(term) for term in row])


def _order(term: Term) -> tuple[int, object]:
    if isinstance(term, Function):
        return 2, (term.name, [_order(argument) for argument in term.arguments])
    return (0 if isinstance(term, int) else 1), term


def doubts(query: Query, names: Collection[str]) -> Iterator[str]:
    """Warnings about program names that a query probably gets wrong, which would only make it match nothing."""
    for source in query.sources:
        tokens = re.findall(rf"{STRING.pattern}|(?<![\w#])[a-z]\w*(?=\s*[,)])", solver.without_comments(source.text))
        for token in dict.fromkeys(tokens):
            if token in names and token not in ("main", "skip", "true", "false"):
                yield f'the program\'s names are strings: write "{token}" for {token}'
            elif token.startswith('"') and (name := str(read_function(token).arguments[0])) not in names:
                yield f"the program has no name {token}" + (f"; {hint}" if (hint := suggestion(name, names)) else "")
