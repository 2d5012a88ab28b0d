"""Warnings about programs that probably do not mean what their author thinks."""

from __future__ import annotations

from collections.abc import Iterator

from . import syntax as ast
from .cfg import Graph
from .errors import Position
from .letters import Call, is_temporary, reads, writes


def lints(module: ast.Module, graph: Graph, language: str) -> list[ast.Remark]:
    if len(graph.routines) == 1:
        return []
    return [*_uncalled(module, graph, language), *(_mistaken_for_globals(graph) if language == "up" else ())]


def _uncalled(module: ast.Module, graph: Graph, language: str) -> Iterator[ast.Remark]:
    callees: dict[str, set[str]] = {}
    for edge in graph.edges():
        if isinstance(edge.letter, Call):
            callees.setdefault(graph.owner[edge.source], set()).add(edge.letter.procedure)
    called, pending = set[str](), [ast.MAIN]
    while pending:
        new = callees.get(pending.pop(), set()) - called
        called |= new
        pending += new
    for procedure in module.procedures:
        if procedure.name != ast.MAIN and procedure.body is not None and procedure.name not in called:
            is_mistaken = procedure.name == "main" and language == "up"
            why = ": the main program is the statements outside all procedures" if is_mistaken else ""
            yield ast.Remark(procedure.position, f"`{procedure.name}` is never called{why}")


def _mistaken_for_globals(graph: Graph) -> Iterator[ast.Remark]:
    """A procedure's variable that is only assigned, or only read, while another procedure does the other half."""
    read: dict[str, dict[str, Position]] = {}
    written: dict[str, dict[str, Position]] = {}
    for edge in graph.edges():
        if edge.letter and edge.origin:
            for table, names in ((read, reads(edge.letter)), (written, writes(edge.letter))):
                for name in names:
                    table.setdefault(name, {}).setdefault(graph.owner[edge.source], edge.origin.position)
    for routine in graph.routines.values():
        for name in routine.variables if routine is not graph.main else ():
            if is_temporary(name) or name in routine.parameters or name in routine.results:
                continue
            for does, lacks, half in ((written, read, "read"), (read, written, "assigned")):
                if routine.name in does.get(name, ()) and lacks.get(name) and routine.name not in lacks[name]:
                    text = f"`{name}` is a variable of `{routine.name}` alone, where it is never {half}"
                    advice = f"it is not the `{name}` of its callers, unless you declare `global {name};`"
                    yield ast.Remark(does[name][routine.name], f"{text}; {advice}")
