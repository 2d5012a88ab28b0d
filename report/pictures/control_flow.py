"""The control-flow graph."""

from __future__ import annotations

from ...engine.automaton.plan import paths_from
from ...frontend.cfg import Graph
from ...frontend.program import Program
from .dot import FAILURE, Picture, digraph, edge_text, quoted

_LEGEND = [
    "A box is about to run a line, and a dot is within a statement.",
    "An arrow has its letter. A red box is a failure.",
]


def control_flow(program: Program) -> Picture:
    graph = program.graph

    def is_shown(node: int) -> bool:
        edges = graph.outgoing[node]
        return node in graph.starts or len(edges) != 1 or (edges[0].letter is not None and node in after_letters)

    after_letters = {edge.target for edge in graph.edges() if edge.letter}
    after_letters |= {edge.target for edge in graph.edges() if edge.origin is None}
    lines = ['node [shape=box, style=rounded, height=0.3]; fontname="Helvetica";']
    for number, routine in enumerate(graph.routines.values()):
        lines.append(f"subgraph cluster_{number} {{ color=gray; label={quoted(routine.name or 'main program')};")
        lines += [f"  start{number} [shape=point];", f"  start{number} -> n{routine.entry};"]
        pending, seen = [routine.entry], {routine.entry}
        for node in pending:
            place = _place(graph, node)
            look = FAILURE if place.endswith("fails") else "" if place else "shape=point, height=0.08"
            lines.append(f"  n{node} [label={quoted(place)}{', ' * bool(look)}{look}];")
            for path in paths_from(graph, node, is_shown):
                target = path[-1].target
                lines.append(f"  n{node} -> n{target} [label={quoted(' ' + ''.join(map(edge_text, path)))}];")
                pending += [target] if target not in seen else []
                seen.add(target)
        lines.append("}")
    return digraph(lines, _LEGEND)


def _place(graph: Graph, node: int) -> str:
    """What a node is called in a picture; nothing, inside a statement."""
    place = graph.place(node)
    return "" if place.startswith("within") else place
