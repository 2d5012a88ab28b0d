"""Compiling a program's laws to the rules that rules/laws/instances.lp expects."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, count, islice

from ...frontend import syntax as ast
from ...frontend.facts import nested, quoted
from ...frontend.plain_laws import bounding_variables, signed_atoms, signed_operands
from ...frontend.program import Program
from ...frontend.walks import names_in, subexpressions

Trigger = ast.Apply | ast.Relation
"""A part of a law that is matched against the rows of a step."""

_MAX_CANDIDATES = 12
_MAX_RULES_PER_CLAUSE = 8


def formula(condition: ast.Condition, spell: Callable[[ast.Expression], str], holds: bool = True) -> str:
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
    assert isinstance(condition, ast.Junction)
    is_conjunction, parts = signed_operands(condition, holds)
    return _balanced("and" if is_conjunction else "or", [formula(part, spell, sign) for part, sign in parts])


def _balanced(connective: str, parts: Sequence[str]) -> str:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return f"{connective}({_balanced(connective, parts[:half])}, {_balanced(connective, parts[half:])})"


def _conjuncts(condition: ast.Condition, holds: bool = True) -> Iterator[ast.Condition]:
    if isinstance(condition, ast.Not):
        yield from _conjuncts(condition.operand, not holds)
    elif isinstance(condition, ast.Junction) and signed_operands(condition, holds)[0]:
        for operand, sign in signed_operands(condition, holds)[1]:
            yield from _conjuncts(operand, sign)
    else:
        yield condition if holds else ast.Not(condition, condition.position)


class Clause:
    """One conjunct of a law. `variables` gives each variable that it uses a name in ASP.

    Trying a law on a value of the wrong sort is harmless, except for the `guarded` variables.
    """

    def __init__(self, law: ast.Law, body: ast.Condition, has_sorts: bool) -> None:
        self.body = body
        self.sorts = law.sorted_variables()
        self.guarded = bounding_variables(law._replace(body=body)) if has_sorts else set()
        names = set(names_in(body))
        self.variables: dict[str, str] = {}
        for number, name in enumerate((name for name, _ in law.variables if name in names), 1):
            is_plain = len(name) == 1 and "a" <= name <= "z" and name != "s"
            self.variables[name] = name.upper() if is_plain else f"X{number}"

    def any_value(self, name: str) -> str:
        if name in self.guarded:
            return f"has_sort(S, {self.variables[name]}, {quoted(self.sorts[name])})"
        return f"any_value(S, {self.variables[name]})"

    def spelled(self, term: ast.Expression, matched: dict[str, str] | None = None) -> str:
        """`matched` has values for some terms, under their spelling without it."""
        if isinstance(term, ast.Name):
            return self.variables.get(term.name) or quoted(term.name)
        if matched and (value := matched.get(self.spelled(term))):
            return value
        assert isinstance(term, Trigger)
        return f"apply({quoted(term[0])}, {nested([self.spelled(part, matched) for part in term.arguments])})"

    def instance(self, matched: dict[str, str] | None = None) -> str:
        return formula(self.body, lambda term: self.spelled(term, matched))

    def _bound_by(self, triggers: Sequence[ast.Expression]) -> set[str]:
        terms = (term for trigger in triggers for term in subexpressions(trigger))
        return {term.name for term in terms if isinstance(term, ast.Name)} & self.variables.keys()

    def covers(self) -> list[tuple[Trigger, ...]]:
        """The smallest sets of innermost triggers that bind every variable that any trigger binds."""
        parts = subexpressions(self.body)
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
            anything = ", ".join(map(self.any_value, self.variables))
            yield f"instance(S, {self.instance()}) :-\n    exhaustive, {anything}."
        terms = (term for cover in covers for trigger in cover for term in subexpressions(trigger))
        symbols = dict.fromkeys(quoted(term[0]) for term in terms if isinstance(term, Trigger))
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

    def argument(self, term: ast.Expression) -> str:
        value = self.row(term) if isinstance(term, ast.Apply) else self.clause.spelled(term)
        if value in self.clause.variables.values() and value not in self.bound:
            self.bound.add(value)
            return value
        other = next(self.fresh)
        self.body.append(f"same(S, {value}, {other})")
        return other

    def rule(self) -> str:
        free = [self.clause.any_value(x) for x, name in self.clause.variables.items() if name not in self.bound]
        body = ", ".join([*self.body, *free]) or "step(S, _, _)"
        return f"instance(S, {self.clause.instance(self.matched)}) :-\n    {body}."


def clauses(program: Program, laws: Iterable[ast.Law]) -> list[Clause]:
    has_sorts = len(program.sorts()) > 1
    return [Clause(law, body, has_sorts) for law in laws for body in _conjuncts(law.body)]


def compiled_laws(program: Program) -> str:
    lines, plain = [], program.own_laws()
    for law in program.module.laws:
        lines += ["", f"% Line {law.position.line}: {program.printer().law(law)}"]
        parts = clauses(program, (other for other in plain if other.position == law.position))
        lines += [rule for clause in parts for rule in clause.rules()]
    if len(program.sorts()) > 1:
        lines += ["", *(f"sort({quoted(name)}, {quoted(sort)})." for name, sort in program.sorts_of_names().items())]
    return "\n".join([*lines, ""])


def law_marks(program: Program) -> str:
    """The inputs of blurring.lp: what the program's laws can find out about dropped values."""
    atoms = [pair for law in program.all_laws() for pair in signed_atoms(law.body)]
    equates = any(isinstance(atom, ast.Equality) and is_positive for atom, is_positive in atoms)
    relations = {atom.relation for atom, _ in atoms if isinstance(atom, ast.Relation)}
    return "always_blurred." * equates + "".join(f"lawful({quoted(name)})." for name in sorted(relations))
