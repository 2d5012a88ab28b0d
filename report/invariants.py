"""The states that a proof found at loop heads, as conditions in the program's own syntax."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from ..engine.asp.terms import Function
from ..engine.automaton.heap_order import covers
from ..engine.automaton.steps import State
from ..engine.safety.evidence import Aligned, Finding, Invariants
from ..frontend import syntax as ast
from ..frontend.errors import NOWHERE
from ..frontend.program import Program
from .notation import Literal, classes, list_text, literals, pairs_of, value_text

Cube = frozenset[ast.Condition]
"""A conjunction. Terms are written out as names, since conditions are only compared and printed here."""


def loop_invariants(program: Program, findings: Mapping[int, Finding]) -> tuple[tuple[int, str], ...]:
    """One for each loop, and one for each loop of an aligned program, which names the lines that run with it."""
    proofs, found = _proofs(findings), []
    aligned = [finding.proof for finding in findings.values() if isinstance(finding.proof, Aligned)]
    for head in program.graph.loop_heads if proofs or not aligned else ():
        found.append((program.graph.starts[head].position.line, _invariant(program, proofs, head)))
    for lines, text in (pair for proof in aligned for pair in aligned_invariants(proof)):
        others = ", ".join(map(str, lines[1:]))
        found.append((min(lines, default=0), f"{text} /* in step with line {others} */" if others else text))
    return tuple(sorted(dict.fromkeys(found)))


def aligned_invariants(proof: Aligned) -> list[tuple[tuple[int, ...], str]]:
    """For each loop of the aligned program, the lines that it is at, and what holds there."""
    (program, _, _, lines), proofs = proof.product, _proofs(proof.findings)
    return sorted({(lines[head], _invariant(program, proofs, head)) for head in program.graph.loop_heads})


def _proofs(findings: Mapping[int, Finding]) -> list[Invariants]:
    return list({id(f.proof): f.proof for f in findings.values() if isinstance(f.proof, Invariants)}.values())


def _invariant(program: Program, proofs: Sequence[Invariants], head: int) -> str:
    parts: list[ast.Condition] = []
    # The last search of a heap knows all that the earlier ones did.
    for proof in proofs[-1:] if program.module.forest else proofs:
        states = set(proof.states_at(head))
        if program.module.forest:
            states -= {state for state in states for other in states if other != state and covers(other, state)}
        cubes = set(map(_cube, states))
        parts += (_excluded if proof.is_backward else _simplified)(cubes, program)
    return program.printer().condition(_junction("&&", list(dict.fromkeys(parts))))


def _equality(left: str, right: str, equal: bool = True) -> ast.Equality:
    first, second = sorted((left, right), key=lambda text: (ast.is_literal(text), "(" in text, text))
    return ast.Equality(ast.Name(first, NOWHERE), ast.Name(second, NOWHERE), equal, NOWHERE)


def _junction(operator: str, operands: list[ast.Condition]) -> ast.Condition:
    if not operands:
        return ast.Truth(operator == "&&", NOWHERE)
    return operands[0] if len(operands) == 1 else ast.Junction(operator, tuple(operands), NOWHERE)


def _cube(state: State) -> Cube:
    """Every pair of a class is stated, so that what states have in common does not depend on who names the class."""
    pairs = [_equality(a, b) for members in classes(state) for a, b in combinations(members, 2) if a != b]
    return frozenset([*pairs, *filter(None, map(_condition, literals(state)))])


def _condition(literal: Literal) -> ast.Condition | None:
    kind, values, symbol, holds = literal
    if kind == "differ":
        return _equality(value_text(values[0]), value_text(values[1]), False)
    if kind == "row":
        term = f"{symbol}({list_text(values[1:])})"
        return None if term == value_text(values[0]) else _equality(value_text(values[0]), term)
    if kind == "relation":
        atom = ast.Relation(symbol, tuple(ast.Name(value_text(value), NOWHERE) for value in values), NOWHERE)
        return atom if holds else ast.Not(atom, NOWHERE)
    if kind == "heap":
        return ast.Flag(symbol, NOWHERE) if symbol else None
    if kind != "implies":
        return None
    *premises, conclusion = [_equality(value_text(a), value_text(b)) for a, b in pairs_of(literal)]
    if values[-1] == Function("true"):
        return _junction("||", [premise._replace(equal=False) for premise in premises])
    return ast.Junction("=>", (_junction("&&", list(premises)), conclusion), NOWHERE)


def _opposite(condition: ast.Condition) -> ast.Condition:
    if isinstance(condition, ast.Equality):
        return condition._replace(equal=not condition.equal)
    return condition.operand if isinstance(condition, ast.Not) else ast.Not(condition, NOWHERE)


def _excluded(cubes: set[Cube], program: Program) -> list[ast.Condition]:
    """The conjuncts of a condition that says that none of the cubes holds."""
    order = program.printer().condition
    least = (cube for cube in cubes if not any(other < cube for other in cubes))
    return sorted((_junction("||", [*map(_opposite, _spanning(sorted(cube, key=order)))]) for cube in least), key=order)


def _simplified(cubes: set[Cube], program: Program) -> list[ast.Condition]:
    """The conjuncts of a condition that is equivalent to the disjunction of the cubes."""
    # With a heap, the lack of a fact says something too, so cases are not merged.
    previous: set[Cube] = cubes if program.module.forest else set()
    while cubes != previous:
        previous, cubes = cubes, {cube for cube in cubes if not any(other < cube for other in cubes)}
        for cube in sorted(cubes, key=lambda cube: sorted(map(repr, cube))):
            for part in sorted(cube, key=repr):
                # (A and p) or (B and not p) is A or (B and not p), when B is part of A.
                flipped = cube - {part} | {_opposite(part)}
                if any(other <= flipped for other in cubes):
                    cubes = cubes - {cube} | {cube - {part}}
                    break
    return _factored(cubes, (), program.printer().condition)


def _factored(
    cubes: set[Cube], known: Sequence[ast.Condition], order: Callable[[ast.Condition], str]
) -> list[ast.Condition]:
    """What all cubes share comes first. The rest is split into groups that share more, as in a decision tree."""
    common = frozenset.intersection(*cubes) if cubes else frozenset()
    shared = _spanning(sorted(common, key=lambda part: (not _has_literal(part), order(part))), known)
    rest, cases = {cube - common for cube in cubes}, []
    while len(cubes) > 1 and rest:
        uses = Counter(part for cube in rest for part in cube)
        best = max(sorted(uses, key=order), key=lambda part: (_has_literal(part), uses[part]), default=None)
        group = {cube for cube in rest if best in cube or best is None}
        cases.append(_junction("&&", _factored(group, [*known, *common], order)))
        rest -= group
    return shared if len(cubes) == 1 else [*shared, _junction("||", cases)]


def _has_literal(condition: ast.Condition) -> bool:
    """Flags make the clearest cases."""
    return isinstance(condition, ast.Equality) and condition.equal and ast.is_literal(str(condition.right[0]))


def _spanning(conjuncts: list[ast.Condition], known: Sequence[ast.Condition] = ()) -> list[ast.Condition]:
    """Without the equalities that follow from earlier ones, or from those that are `known`."""
    groups: dict[ast.Expression, set[ast.Expression]] = {}
    kept = []
    for index, conjunct in enumerate([*known, *conjuncts]):
        if isinstance(conjunct, ast.Equality) and conjunct.equal:
            left, right = (groups.get(side, {side}) for side in (conjunct.left, conjunct.right))
            if left == right:
                continue
            groups |= dict.fromkeys(left | right, left | right)
        kept += [conjunct] if index >= len(known) else []
    return kept
