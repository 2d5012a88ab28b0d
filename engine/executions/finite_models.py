"""A finite data model that obeys a program's laws, and agrees with what a replay found out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from ...frontend import syntax as ast
from ...frontend.facts import quoted
from ...frontend.plain_laws import bounding_variables, is_horn
from ...frontend.program import Program
from ...frontend.walks import subexpressions
from ..asp import solver
from ..asp.statements import rule_text
from ..asp.terms import Function, leaves, read_fact, read_function, term_text
from ..automaton.steps import State
from ..rulebook.laws import Clause, clauses
from .model import sorts_of_values
from .replay import Replayer, Run, classes_of

SMALL_SIZES = (1, 2, 3)
LARGER_SIZES = (4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64)

_MAX_GROUND_RULES = 400_000
_MAX_SPARE_ELEMENTS = 6
_MAX_CONFLICTS = 2000
_RULES_PER_WORK = 30
_TRUTHS = (Function("true"), Function("false"))


def finite_model(
    replayer: Replayer, run: Run, state: State, sizes: Iterable[int], seed: int | None = None
) -> State | None:
    """The model as a state: every value is equal to an element, and the rows are the tables.

    A size counts the elements of a sort beyond those that distinct constants take. Giving up proves nothing.
    With a `seed`, the model is picked at random.
    """
    program, budget = replayer.rulebook.program, replayer.budget
    signature, laws = program.graph.signature, program.all_laws()
    least = _least_sizes(program, laws)
    if least is None:
        return None
    sorts = sorts_of_values(program, run)
    # Laws say nothing of locations, so those stay as the replay has them.
    locations = {value for value, sort in sorts.items() if sort == ast.LOCATION}
    about_cells = frozenset(f for f in state if locations and term_text(leaves(read_fact(f)[1])[0]) in locations)
    sorts = {value: sort for value, sort in sorts.items() if value not in locations}
    formulas, names = _requirements(state - about_cells)
    formulas += [f"differ({quoted(a)},{quoted(b)})" for a, b in combinations(signature.distinct, 2)]
    classes, parts = len(names - classes_of(state).keys()), clauses(program, laws)
    facts = [f"required({formula})." for formula in formulas]
    unknowns = [f"unknown({value},{quoted(sort)})." for value, sort in sorts.items()]
    unknowns += [f"unknown({name},any)." for name in sorted(names - sorts.keys())]
    law_facts = _law_facts(program, parts)
    at_random = [] if seed is None else [f"--seed={seed}", "--sign-def=rnd", "--rand-freq=1"]
    width = 1 + max([1, *signature.functions.values(), *signature.relations.values()])
    for spare in (size - 1 for size in sizes if size <= classes + _MAX_SPARE_ELEMENTS):
        size = max(least.values()) + spare
        rules = len(formulas) * size**width + sum(size ** len(c.variables) * _cost(c.body, size) for c in parts)
        if rules > _MAX_GROUND_RULES:
            break
        if not replayer.laws_fit.get(size, True):
            continue
        budget.spend_round(rules // _RULES_PER_WORK)
        laws_alone = [replayer.rulebook.text("finite_models"), *_domains(least, spare), *unknowns, *law_facts]
        options = [f"--solve-limit={_MAX_CONFLICTS}", *at_random]
        if (answer := solver.choose([*laws_alone, *facts], budget, options)) is not None:
            return about_cells.union(_as_facts(answer))
        # Some laws have only infinite models. To find that out anew for each execution would take all the time.
        if size > max(SMALL_SIZES) and size not in replayer.laws_fit:
            replayer.laws_fit[size] = solver.choose(laws_alone, budget, options) is not None
    return None


def _law_facts(program: Program, parts: Sequence[Clause]) -> list[str]:
    """They require every instance of every law."""
    facts = [f"result({quoted(f)},{quoted(program.module.sort(None, f))})." for f in program.graph.signature.functions]
    for clause in parts:
        elements = [f"element({quoted(clause.sorts[x])},{variable})" for x, variable in clause.variables.items()]
        facts.append(rule_text(f"required({clause.instance()})", elements))
    return facts


def _least_sizes(program: Program, laws: Sequence[ast.Law]) -> dict[str, int] | None:
    """For each sort. None if a finite model would show nothing, since the laws may not allow for all integers."""
    distinct = Counter(program.module.sort(None, name) for name in program.graph.signature.distinct)
    least = {sort: max(1, distinct[sort]) for sort in program.sorts() if sort != ast.LOCATION} or {ast.DATA: 1}
    if any(law.sorted_variables()[name] == ast.INT for law in laws for name in bounding_variables(law)):
        return least | {ast.INT: max(2, least[ast.INT])} if all(map(is_horn, laws)) else None
    return least


def _domains(least: dict[str, int], spare: int) -> Iterator[str]:
    """With several sorts, each may leave its spare elements out."""
    for sort, size in least.items():
        most = size if sort == ast.BOOL else size + spare
        yield f"size({quoted(sort)},{most if len(least) == 1 else size},{most})."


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
    parts = list(subexpressions(body))
    applications = [part for part in parts if isinstance(part, ast.Apply | ast.Relation)]
    unknown = (1 + sum(isinstance(term, ast.Apply) for term in part.arguments) for part in applications)
    return len(parts) + sum(size**count for count in unknown)


def _as_facts(answer: list[str]) -> Iterator[str]:
    for atom in map(read_function, answer):
        arguments = list(map(term_text, atom.arguments))
        if atom.name == "chosen":
            yield f"equal,({arguments[0]},{arguments[1]})"
        elif atom.name == "element":
            yield f"element_of({arguments[0]}),{arguments[1]}"
        elif atom.name == "table":
            yield f"row({arguments[0]}),({arguments[2]},{arguments[1]})"
