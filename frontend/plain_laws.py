"""Laws in their plainest form: equalities and relations over names and applications, joined by connectives."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from . import syntax as ast
from .walks import parts, rebuilt, subexpressions, substituted, with_parts


def plain_laws(module: ast.Module) -> Iterator[ast.Law]:
    """A Boolean variable gives one law for each of its values."""
    for law in module.laws:
        sorts = law.sorted_variables()
        flags = [name for name, sort in sorts.items() if sort == ast.BOOL]
        variables = tuple(variable for variable in law.variables if variable.name not in flags)
        body = _expanded(law.body, module)
        for truths in product((True, False), repeat=len(flags)):
            values = {flag: ast.Truth(truth, law.position) for flag, truth in zip(flags, truths, strict=True)}
            plain = _plain(substituted(body, values))
            yield ast.Law(variables, plain, law.position, tuple(sorts[name] for name, _ in variables))


def _expanded(expression: ast.Expression, module: ast.Module) -> ast.Expression:
    def change(part: ast.Expression) -> ast.Expression:
        if isinstance(part, ast.Apply | ast.Relation) and part[0] in module.definitions:
            parameters, body = module.definitions[part[0]]
            return substituted(_expanded(body, module), dict(zip(parameters, part.arguments, strict=True)))
        return part

    return rebuilt(expression, change)


def _cases(condition: ast.Condition, then: ast.Condition, otherwise: ast.Condition) -> ast.Condition:
    test, at = _plain(condition), condition.position
    ways = ast.Junction("=>", (test, _plain(then)), at), ast.Junction("||", (test, _plain(otherwise)), at)
    return ast.Junction("&&", ways, at)


def _plain(condition: ast.Condition) -> ast.Condition:
    at = condition.position
    match condition:
        case ast.Flag(name):
            return ast.Equality(ast.Name(name, at), ast.Name(ast.TRUTH_NAMES[True], at), True, at)
        case ast.Conditional(test, then, otherwise):
            return _cases(test, then, otherwise)
        case ast.Junction("<=>", (left, right)) | ast.Equality(left, right, True, _, True):
            return _cases(left, right, ast.Not(right, at))
        case ast.Equality(left, right, False, _, True):
            return _cases(left, ast.Not(right, at), right)
        case ast.Equality() | ast.Relation():
            return _plain_atom(condition)
    return with_parts(condition, map(_plain, parts(condition)))


def _plain_atom(atom: ast.Condition) -> ast.Condition:
    """By cases on the first part of it that is not a name or an application."""
    inner = (part for operand in parts(atom) for part in subexpressions(operand))
    odd = next((part for part in inner if not isinstance(part, ast.Name | ast.Apply)), None)
    if odd is None:
        return atom
    yes, no = (ast.Name(ast.TRUTH_NAMES[truth], odd.position) for truth in (True, False))
    if isinstance(odd, ast.Truth):
        return _plain_atom(_replaced(atom, odd, yes if odd.value else no))
    test, then, otherwise = odd[:3] if isinstance(odd, ast.Conditional) else (odd, yes, no)
    return _cases(test, _replaced(atom, odd, then), _replaced(atom, odd, otherwise))


def _replaced(whole: ast.Expression, part: ast.Expression, new: ast.Expression) -> ast.Expression:
    return new if whole is part else with_parts(whole, [_replaced(inner, part, new) for inner in parts(whole)])


def signed_atoms(condition: ast.Condition, holds: bool = True) -> Iterator[tuple[ast.Condition, bool]]:
    """The atoms of a plain condition, each with whether it occurs positively."""
    if isinstance(condition, ast.Not):
        yield from signed_atoms(condition.operand, not holds)
    elif isinstance(condition, ast.Junction):
        for operand, sign in signed_operands(condition, holds)[1]:
            yield from signed_atoms(operand, sign)
    else:
        yield condition, holds == condition.equal if isinstance(condition, ast.Equality) else holds


def signed_operands(junction: ast.Junction, holds: bool) -> tuple[bool, list[tuple[ast.Condition, bool]]]:
    """Whether it is a conjunction once negations are pushed in, and the operands with their signs."""
    operands = [(operand, holds) for operand in junction.operands]
    if junction.operator == "=>":
        operands[0] = (junction.operands[0], not holds)
    return (junction.operator == "&&") == holds, operands


def bounding_variables(law: ast.Law) -> set[str]:
    """Those that the law may force to equal something. Only such a variable can limit the size of its sort."""
    atoms = (atom for atom, is_positive in signed_atoms(law.body) if is_positive and isinstance(atom, ast.Equality))
    return {side.name for atom in atoms for side in atom[:2] if isinstance(side, ast.Name)} & {*law.sorted_variables()}


def is_horn(law: ast.Law) -> bool:
    """Whether it never offers a choice between two positive atoms. Then a product of its models is a model."""

    def most_positive(condition: ast.Condition, holds: bool) -> int:
        if isinstance(condition, ast.Not):
            return most_positive(condition.operand, not holds)
        if not isinstance(condition, ast.Junction):
            return not isinstance(condition, ast.Truth) and next(signed_atoms(condition, holds))[1]
        is_conjunction, operands = signed_operands(condition, holds)
        counts = [most_positive(*operand) for operand in operands]
        return max(counts) if is_conjunction else sum(counts)

    return most_positive(law.body, True) <= 1
