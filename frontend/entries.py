"""Making a main program that starts in some of a file's procedures."""

from __future__ import annotations

from collections.abc import Sequence

from . import syntax as ast
from .errors import InputError, Position, suggestion
from .source import Source
from .walks import renamed, statements_of


def named_entry(procedures: Sequence[ast.Procedure], name: str, source: Source) -> ast.Procedure:
    bodies = {procedure.name: procedure for procedure in procedures if procedure.name and procedure.body is not None}
    if name not in bodies:
        message = f"there is no procedure `{name}` with a body to start in"
        raise InputError(message, source.name, hint=suggestion(name, bodies))
    return bodies[name]


def starting_in(module: ast.Module, entries: Sequence[ast.Procedure], opening: ast.Block = ()) -> ast.Module:
    """The module with a new main program: `opening`, and then any entry, from any state that meets its `requires`.

    The arguments are variables of the main program, named like `p::x`.
    """
    sorts, spellings = dict(module.sorts or {}), dict(module.spellings)
    blocks: list[ast.Block] = []
    for entry in entries:
        outside = {name: f"{entry.name}::{name}" for name, _ in (*entry.parameters, *entry.results)}
        for name, variable in outside.items():
            sorts[ast.MAIN, variable], spellings[variable] = module.sort(entry.name, name), spellings.get(name, name)
        blocks.append((*_assumed(entry.requires, outside), _entering(entry, outside)))
    body = (ast.Entries(tuple(blocks), Position(1, 1)),) if blocks else ()
    main = ast.Procedure(ast.MAIN, (), (), (*opening, *body), Position(1, 1))
    others = [procedure for procedure in module.procedures if procedure.name]
    # With no caller there is nobody to check `requires` for.
    uncalled = {entry.name for entry in entries} - called(others)
    procedures = (*(p._replace(requires=()) if p.name in uncalled else p for p in others), main)
    return module._replace(procedures=procedures, sorts=sorts, spellings=spellings)


def as_main(module: ast.Module, entry: ast.Procedure, opening: ast.Block) -> ast.Module:
    """The module with a procedure that nothing calls as its main program."""
    body = (*opening, *_assumed(entry.requires, {}), *(entry.body or ()))
    main = ast.Procedure(ast.MAIN, (), (), body, entry.position, (), entry.ensures)
    sorts = {(ast.MAIN if owner == entry.name else owner, x): sort for (owner, x), sort in (module.sorts or {}).items()}
    return module._replace(procedures=(*(p for p in module.procedures if p is not entry), main), sorts=sorts)


def called(procedures: Sequence[ast.Procedure]) -> set[str]:
    return {s.procedure for procedure in procedures for s in statements_of(procedure) if isinstance(s, ast.Call)}


def _assumed(clauses: Sequence[ast.Clause], names: dict[str, str]) -> list[ast.Assume]:
    return [ast.Assume(renamed(c.condition, lambda x: names.get(x, x)), c.position, c.keyword) for c in clauses]


def _entering(entry: ast.Procedure, outside: dict[str, str]) -> ast.Call:
    arguments = tuple(ast.Name(outside[name], entry.position) for name, _ in entry.parameters)
    targets = tuple(ast.Name(outside[name], entry.position) for name, _ in entry.results)
    return ast.Call(targets, entry.name, arguments, entry.position, is_entry=True)
