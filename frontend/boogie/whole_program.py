"""A Boogie file as one program: its laws, its function bodies, and where its executions start."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from .. import syntax as ast
from ..entries import as_main, called, named_entry, starting_in
from ..source import Source
from ..walks import subexpressions
from .expressions import Scope
from .procedures import Declared, to_procedure, where_clauses
from .scopes import FileScope, Function, Value
from .tree import Node, name_of

_DEFAULT_ENTRY = "ULTIMATE.start"
_MAX_NESTED_DEFINITIONS = 12


def to_module(declarations: list[Node], source: Source, objections: list[ast.Remark], entry: str | None) -> ast.Module:
    """With the main program's name for `entry`, no procedure is entered: it has only what holds at every start."""
    file = FileScope(source, declarations, objections)
    declared = _procedures(file, declarations)
    values = list(file.values.values())
    wheres = where_clauses(Scope(file, "", {}), values)
    procedures = tuple(to_procedure(procedure, declared, wheres) for procedure in declared.values())
    definitions, laws = _function_bodies(file)
    laws += [_law(file, node) for node in declarations if node.kind == "axiom"]
    unique, differences = _unique_constants(file, meets_other_files=entry == ast.MAIN)
    constants, globals_ = (
        tuple(ast.Name(value.symbol, value.name.position) for value in values if (value.kind == "global") == is_global)
        for is_global in (False, True)
    )
    module = ast.Module(
        constants, unique, (), procedures, (), tuple(laws), globals_, definitions, file.sorts, file.spellings
    )
    entries = [] if entry == ast.MAIN else _entries(declared, procedures, entry, source)
    opening = (*differences, *wheres.values())
    if len(entries) == 1 and entries[0].name not in called(procedures):
        return as_main(module, entries[0], opening)
    return starting_in(module, entries, opening)


def _procedures(file: FileScope, declarations: list[Node]) -> dict[str, Declared]:
    nodes = [node for node in declarations if node.kind in ("procedure", "implementation")]
    named = [(name_of(node.children[0].children[1]), node) for node in nodes]
    implementations: dict[str, list[Node]] = {}
    for name, node in named:
        implementations.setdefault(name.name, []).extend([node] if node.kind == "implementation" else [])
    declared: dict[str, Declared] = {}
    for name, node in (pair for pair in named if pair[1].kind == "procedure"):
        if name.name in declared:
            raise file.source.error(f"procedure `{name.name}` is declared twice", name.position)
        declared[name.name] = Declared(file, node, implementations[name.name])
    for name, _ in named:
        file.lookup(name, declared)
    return declared


def _entries(
    declared: dict[str, Declared], procedures: tuple[ast.Procedure, ...], entry: str | None, source: Source
) -> list[ast.Procedure]:
    if entry is not None:
        return [named_entry(procedures, declared[entry].symbol if entry in declared else entry, source)]
    pairs = [(d, procedure) for d, procedure in zip(declared.values(), procedures, strict=True) if d.bodies]
    marked = [procedure for d, procedure in pairs if d.is_marked_as_entry]
    return marked or [p for d, p in pairs if d.name.name == _DEFAULT_ENTRY] or [procedure for _, procedure in pairs]


def _stateless(file: FileScope, node: Node, own: dict[str, Value]) -> Scope:
    scope = Scope(file, _owner(node), own)
    scope.has_state = scope.has_old_state = False
    return scope


def _owner(node: Node) -> str:
    return f"{node.position.line}:{node.position.column}"


def _law(file: FileScope, node: Node) -> ast.Law:
    scope = _stateless(file, node, {})
    return _quantified(scope.condition(node.children[2]), scope.bound, node)


def _quantified(body: ast.Condition, bound: list[Value], node: Node) -> ast.Law:
    variables = tuple(ast.Name(value.symbol, value.name.position) for value in bound)
    return ast.Law(variables, body, node.position, tuple(value.sort for value in bound))


def _function_bodies(file: FileScope) -> tuple[dict[str, ast.Definition], list[ast.Law]]:
    """A body is written out at each use. A recursive one cannot be, so it becomes a law."""
    bodies = {f.symbol: (f, *_body(file, f)) for f in file.functions.values() if len(f.node.children) > 5}
    uses = {
        symbol: {part[0] for part in subexpressions(body) if isinstance(part, ast.Apply | ast.Relation)} & bodies.keys()
        for symbol, (_, _, body) in bodies.items()
    }
    definitions: dict[str, ast.Definition] = {}
    for _ in range(_MAX_NESTED_DEFINITIONS):
        for symbol in [symbol for symbol in bodies if uses[symbol] <= definitions.keys()]:
            _, parameters, body = bodies.pop(symbol)
            definitions[symbol] = ast.Definition(tuple(value.symbol for value in parameters), body)
    return definitions, [_defining_law(*definition) for definition in bodies.values()]


def _body(file: FileScope, function: Function) -> tuple[list[Value], ast.Expression]:
    node, own = function.node, dict[str, Value]()
    are_named = any(slot.children[2] for slot in node.children[3])
    for number, (slot, (sort, *_)) in enumerate(zip(node.children[3], function.parameters, strict=True)):
        name = name_of(slot.children[1].children[0]) if are_named else ast.Name(f"#{number}", slot.position)
        file.add(own, Value("bound", name, sort, name.name), _owner(node))
    return list(own.values()), _stateless(file, node, own).typed(node.children[5], function.result, 0)


def _defining_law(function: Function, parameters: list[Value], body: ast.Expression) -> ast.Law:
    at, is_relation = function.node.position, function.result == ast.BOOL
    arguments = tuple(_read(value) for value in parameters)
    applied = (ast.Relation if is_relation else ast.Apply)(function.symbol, arguments, at)
    law = _quantified(ast.Equality(applied, body, True, at, is_relation), parameters, function.node)
    return law._replace(defines=function.symbol)


def _read(value: Value) -> ast.Expression:
    return (ast.Flag if value.sort == ast.BOOL else ast.Name)(value.symbol, value.name.position)


def _unique_constants(file: FileScope, meets_other_files: bool) -> tuple[tuple[str, ...], list[ast.Assume]]:
    """Those that can be distinct constants, and assumptions for the rest: a unique `int` may well be 0."""
    has_numerals = meets_other_files or any(owner is None and ast.is_numeral(name) for owner, name in file.sorts)
    with_literals = [ast.BOOL, *[ast.INT] * has_numerals]
    unique = [value for value in file.values.values() if value.kind == "unique"]
    differences = [assumed for sort in with_literals for assumed in _differences([v for v in unique if v.sort == sort])]
    return tuple(value.symbol for value in unique if value.sort not in with_literals), differences


def _differences(values: list[Value]) -> Iterator[ast.Assume]:
    for first, second in combinations(values, 2):
        at = second.name.position
        yield ast.Assume(ast.Equality(_read(first), _read(second), False, at, first.sort == ast.BOOL), at, "unique:")
