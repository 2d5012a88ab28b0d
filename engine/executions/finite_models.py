"""A finite data model that obeys a program's laws, and agrees with what a replay found out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations

from ...frontend import syntax as ast
from ...frontend.facts import quoted
from ..asp import solver
from ..asp.statements import rule_text
from ..asp.terms import Function, leaves, read_fact, read_function, term_text
from ..automaton.steps import State
from ..budget import Budget
from ..rulebook.laws import clauses
from ..rulebook.rulebook import Rulebook
from .replay import classes_of

FIRST_ELEMENT = "element(0)"
SMALL_SIZES = (1, 2, 3)
LARGER_SIZES = (4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64)

_MAX_GROUND_RULES = 400_000
_MAX_SPARE_ELEMENTS = 6
_MAX_CONFLICTS = 2000
_RULES_PER_WORK = 30
_TRUTHS = (Function("true"), Function("false"))


def finite_model(rulebook: Rulebook, budget: Budget, state: State, sizes: Iterable[int]) -> State | None:
    """The model as a state: every value is equal to an element, and the rows are the tables.

    A size counts the elements beyond those that distinct constants take. Giving up is no proof that none exists.
    """
    signature = rulebook.program.graph.signature
    formulas, unknowns = _requirements(state)
    formulas += [f"differ({quoted(a)},{quoted(b)})" for a, b in combinations(signature.distinct, 2)]
    unknowns.update(map(quoted, signature.constants))
    facts = [*(f"required({formula})." for formula in formulas), *(f"unknown({value})." for value in sorted(unknowns))]
    parts = [clause for law in rulebook.program.all_laws() for clause in clauses(law)]
    for clause in parts:
        elements = [f"element({variable})" for variable in clause.variables.values()]
        facts.append(rule_text(f"required({clause.instance()})", elements))
    width = 1 + max([1, *signature.functions.values(), *signature.relations.values()])
    classes = len(unknowns - classes_of(state).keys())
    for size in (size + max(0, len(signature.distinct) - 1) for size in sizes if size <= classes + _MAX_SPARE_ELEMENTS):
        rules = len(formulas) * size**width + sum(size ** len(c.variables) * _cost(c.body, size) for c in parts)
        if rules > _MAX_GROUND_RULES:
            break
        budget.spend_round(rules // _RULES_PER_WORK)
        programs = [rulebook.text("finite_models"), f"element(element(0..{size - 1})).", *facts]
        answer = solver.choose(programs, budget, [f"--solve-limit={_MAX_CONFLICTS}"])
        if answer is not None:
            return frozenset([*_as_facts(answer), *(f"equal,(element({i}),element({i}))" for i in range(size))])
    return None


def _requirements(state: State) -> tuple[list[str], set[str]]:
    """Formulas for the state's equalities, disequalities and rows, and the values in them."""
    formulas, values = [], set[str]()
    for kind, pair in map(read_fact, sorted(state)):
        if (kind.name, len(kind.arguments)) not in (("equal", 0), ("differ", 0), ("row", 1)):
            continue
        assert isinstance(pair, Function)
        first, second = map(term_text, pair.arguments)
        if kind.name != "row":
            formulas.append(f"{kind.name}({first},{second})")
        elif pair.arguments[0] in _TRUTHS:
            formulas.append(f"test({term_text(kind.arguments[0])},{second},{first})")
        else:
            formulas.append(f"equal({first},apply({term_text(kind.arguments[0])},{second}))")
        values.update(term_text(value) for value in leaves(pair) if value not in _TRUTHS)
    return formulas, values


def _cost(body: ast.Condition, size: int) -> int:
    """The ground rules for one instance: each argument that is not a variable may be any element."""
    parts = [part for atom in ast.atoms(body) for part in (atom, *ast.subterms(atom))]
    applications = [part for part in parts if isinstance(part, ast.Apply | ast.Relation)]
    unknown = (1 + sum(isinstance(term, ast.Apply) for term in part.arguments) for part in applications)
    return len(parts) + sum(size**count for count in unknown)


def _as_facts(answer: list[str]) -> Iterator[str]:
    for atom in map(read_function, answer):
        arguments = list(map(term_text, atom.arguments))
        if atom.name == "chosen":
            yield f"equal,({arguments[0]},{arguments[1]})"
        elif atom.name == "table":
            yield f"row({arguments[0]}),({arguments[2]},{arguments[1]})"
