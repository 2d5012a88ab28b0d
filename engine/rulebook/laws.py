"""Compiling a program's laws to the rules that rules/laws/instances.lp expects."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, count, islice

from ...frontend import syntax as ast
from ...frontend.facts import nested, quoted
from ...frontend.program import Program

Trigger = ast.Apply | ast.Relation
"""A part of a law that is matched against the rows of a step."""

_MAX_CANDIDATES = 12
_MAX_RULES_PER_CLAUSE = 8


def formula(condition: ast.Condition, spell: Callable[[ast.Term], str], holds: bool = True) -> str:
    """The condition, or its negation, as a formula of instances.lp."""
    match condition:
        case ast.Truth(value):
            return f"{'equal' if value == holds else 'differ'}((), ())"
        case ast.Equality(left, right, equal):
            return f"{'equal' if equal == holds else 'differ'}({spell(left)}, {spell(right)})"
        case ast.Relation(relation, arguments):
            return f"test({quoted(relation)}, {nested(list(map(spell, arguments)))}, {str(holds).lower()})"
        case ast.Not(operand):
            return formula(operand, spell, not holds)
    is_conjunction, parts = _operands(condition, holds)
    return _balanced("and" if is_conjunction else "or", [formula(part, spell, sign) for part, sign in parts])


def _balanced(connective: str, parts: Sequence[str]) -> str:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return f"{connective}({_balanced(connective, parts[:half])}, {_balanced(connective, parts[half:])})"


def _operands(junction: ast.Junction, holds: bool) -> tuple[bool, list[tuple[ast.Condition, bool]]]:
    """Whether it is a conjunction once negations are pushed in, and the operands with their signs."""
    parts = [(operand, holds) for operand in junction.operands]
    if junction.operator == "=>":
        parts[0] = (junction.operands[0], not holds)
    return (junction.operator == "&&") == holds, parts


def _conjuncts(condition: ast.Condition, holds: bool = True) -> Iterator[ast.Condition]:
    if isinstance(condition, ast.Not):
        yield from _conjuncts(condition.operand, not holds)
    elif isinstance(condition, ast.Junction) and _operands(condition, holds)[0]:
        for operand, sign in _operands(condition, holds)[1]:
            yield from _conjuncts(operand, sign)
    else:
        yield condition if holds else ast.Not(condition, condition.position)


class Clause:
    """One conjunct of a law. `variables` gives each variable that it uses a name in ASP."""

    def __init__(self, law: ast.Law, body: ast.Condition) -> None:
        self.body = body
        names = {term.name for term in self._terms() if isinstance(term, ast.Name)}
        self.variables: dict[str, str] = {}
        for number, name in enumerate((name for name, _ in law.variables if name in names), 1):
            is_plain = len(name) == 1 and "a" <= name <= "z" and name != "s"
            self.variables[name] = name.upper() if is_plain else f"X{number}"

    def _terms(self) -> Iterator[ast.Term]:
        return (term for atom in ast.atoms(self.body) for term in ast.subterms(atom))

    def spelled(self, term: ast.Term | ast.Relation, matched: dict[str, str] | None = None) -> str:
        """`matched` has values for some terms, under their spelling without it."""
        if isinstance(term, ast.Name):
            return self.variables.get(term.name) or quoted(term.name)
        if matched and (value := matched.get(self.spelled(term))):
            return value
        return f"apply({quoted(term[0])}, {nested([self.spelled(part, matched) for part in term.arguments])})"

    def instance(self, matched: dict[str, str] | None = None) -> str:
        return formula(self.body, lambda term: self.spelled(term, matched))

    def _bound_by(self, triggers: Sequence[ast.Term | ast.Relation]) -> set[str]:
        terms = (term for trigger in triggers for term in ast.subterms(trigger))
        return {term.name for term in terms if isinstance(term, ast.Name)} & self.variables.keys()

    def covers(self) -> list[tuple[Trigger, ...]]:
        """The smallest sets of innermost triggers that bind every variable that any trigger binds."""
        parts = [*self._terms(), *ast.atoms(self.body)]
        distinct = {self.spelled(part): part for part in parts if isinstance(part, Trigger) and self._bound_by([part])}
        wanted = self._bound_by(list(distinct.values()))

        def is_least(cover: tuple[Trigger, ...]) -> bool:
            for index, trigger in enumerate(cover):
                others = [*cover[:index], *cover[index + 1 :]]
                inner = [part for part in trigger.arguments if isinstance(part, ast.Apply)]
                if any(self._bound_by([*others, *instead]) == wanted for instead in [[], *([part] for part in inner)]):
                    return False
            return self._bound_by(cover) == wanted

        candidates = sorted(distinct.values(), key=lambda trigger: len(self.spelled(trigger)))[:_MAX_CANDIDATES]
        sets = (cover for size in range(len(wanted) + 1) for cover in combinations(candidates, size))
        return list(islice(filter(is_least, sets), _MAX_RULES_PER_CLAUSE)) or [tuple(distinct.values())]

    def rules(self) -> Iterator[str]:
        covers = self.covers()
        yield from (_Match(self, cover).rule() for cover in covers)
        if covers != [()]:
            anything = ", ".join(f"any_value(S, {variable})" for variable in self.variables.values())
            yield f"instance(S, {self.instance()}) :-\n    exhaustive, {anything}."
        terms = (term for cover in covers for trigger in cover for term in (trigger, *ast.subterms(trigger)))
        symbols = dict.fromkeys(quoted(term[0]) for term in terms if not isinstance(term, ast.Name))
        yield from [f"trigger({'; '.join(symbols)})."] if symbols else []


class _Match:
    """The rule for one set of triggers. Values that must agree are joined by same/3."""

    def __init__(self, clause: Clause, triggers: Sequence[Trigger]) -> None:
        self.clause = clause
        self.body: list[str] = []
        self.bound: set[str] = set()
        self.matched: dict[str, str] = {}
        self.fresh = (f"V{number}" for number in count(1))
        for trigger in triggers:
            self.row(trigger)

    def row(self, trigger: Trigger) -> str:
        key = self.clause.spelled(trigger)
        if key not in self.matched:
            arguments = nested([self.argument(term) for term in trigger.arguments])
            self.matched[key] = next(self.fresh) if isinstance(trigger, ast.Apply) else "_"
            self.body.append(f"matches(S, {quoted(trigger[0])}, {arguments}, {self.matched[key]})")
        return self.matched[key]

    def argument(self, term: ast.Term) -> str:
        value = self.row(term) if isinstance(term, ast.Apply) else self.clause.spelled(term)
        if value in self.clause.variables.values() and value not in self.bound:
            self.bound.add(value)
            return value
        other = next(self.fresh)
        self.body.append(f"same(S, {value}, {other})")
        return other

    def rule(self) -> str:
        free = [f"any_value(S, {name})" for name in self.clause.variables.values() if name not in self.bound]
        body = ", ".join([*self.body, *free]) or "step(S, _, _)"
        return f"instance(S, {self.clause.instance(self.matched)}) :-\n    {body}."


def clauses(law: ast.Law) -> list[Clause]:
    return [Clause(law, body) for body in _conjuncts(law.body)]


def compiled_laws(program: Program) -> str:
    lines = []
    for law in program.module.laws:
        lines += ["", f"% Line {law.position.line}: {program.printer().law(law)}"]
        lines += [rule for clause in clauses(law) for rule in clause.rules()]
    return "\n".join([*lines, ""])


def law_marks(program: Program) -> str:
    """The inputs of blurring.lp: what the program's laws can find out about dropped values."""
    laws = program.all_laws()
    equates = any("equal(" in formula(law.body, lambda _: "") for law in laws)
    relations = {atom.relation for law in laws for atom in ast.atoms(law.body) if isinstance(atom, ast.Relation)}
    return "always_blurred." * equates + "".join(f"lawful({quoted(name)})." for name in sorted(relations))
