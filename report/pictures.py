"""Graphs in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..engine.exploration import StateGraph
from ..engine.plan import paths_from
from ..engine.replay import Run
from ..engine.terms import read_term
from ..frontend.cfg import Edge, Graph
from ..frontend.errors import InputError
from ..frontend.letters import Compare, Compute, Havoc, Test, is_temporary
from ..frontend.printer import letter_text
from ..frontend.program import Program
from .notation import state_text
from .text import under

_STYLE = ['node [fontname="Helvetica", fontsize=11];', 'edge [fontname="Helvetica", fontsize=10];']
_FAILURE = 'style="filled,rounded", fillcolor="#fdd8d5", color="#b3261e"'
_RED = 'color="#b3261e", fontcolor="#b3261e"'


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") + '"'


def _digraph(lines: Iterable[str]) -> str:
    return "\n".join(["digraph {", *(f"  {line}" for line in [*_STYLE, *lines]), "}", ""])


def _place(graph: Graph, node: int) -> str:
    """What a node is called in a picture; nothing, inside a statement."""
    place = graph.place(node)
    return "" if place.startswith("within") else place


def _label(edges: Iterable[Edge]) -> str:
    return "".join(letter_text(e.letter) if e.letter else "*" if e.choice is not None else "" for e in edges)


def control_flow(program: Program) -> str:
    graph = program.graph

    def is_shown(node: int) -> bool:
        edges = graph.outgoing[node]
        return node in graph.starts or len(edges) != 1 or (edges[0].letter is not None and node in after_letters)

    after_letters = {edge.target for edge in graph.edges() if edge.letter}
    after_letters |= {edge.target for edge in graph.edges() if edge.origin is None}
    lines = ['node [shape=box, style=rounded, height=0.3]; fontname="Helvetica";']
    for number, routine in enumerate(graph.routines.values()):
        lines.append(f"subgraph cluster_{number} {{ color=gray; label={_quoted(routine.name or 'main program')};")
        lines += [f"  start{number} [shape=point];", f"  start{number} -> n{routine.entry};"]
        pending, seen = [routine.entry], {routine.entry}
        for node in pending:
            place = _place(graph, node)
            look = _FAILURE if place.endswith("fails") else "" if place else "shape=point, height=0.08"
            lines.append(f"  n{node} [label={_quoted(place)}{', ' * bool(look)}{look}];")
            for path in paths_from(graph, node, is_shown):
                target = path[-1].target
                lines.append(f"  n{node} -> n{target} [label={_quoted(' ' + _label(path))}];")
                pending += [target] if target not in seen else []
                seen.add(target)
        lines.append("}")
    return _digraph(lines)


def product_automaton(program: Program, states: StateGraph, variants: Sequence[str]) -> str:
    lines = [f"node [shape=box, style=rounded]; label={_quoted(under(variants))};"]
    for number, (node, state) in enumerate(zip(states.nodes, states.states, strict=True)):
        place = program.graph.place(node)
        label = _quoted(f"{number}: {place}\n" + state_text(state, "\n"))
        look = _FAILURE if place.endswith("fails") else f"peripheries={1 + (node == program.graph.main.exit)}"
        lines.append(f"s{number} [label={label}, {look}];")
    for arrow in states.arrows:
        broken = [note for note in arrow.notes if note.startswith(("incoherent(", "violation("))]
        look = _RED if broken else f"style={'dashed' if arrow.enters else 'solid'}"
        label = _quoted("\n".join([" " + _label([arrow.edge]), *broken]))
        lines.append(f"s{arrow.source} -> s{arrow.target} [label={label}, {look}];")
    return _digraph(dict.fromkeys(lines))


def term_graph(run: Run) -> str:
    """Arrows lead from subterms to superterms. Solid lines are assumed equalities, and dashed ones disequalities."""
    names = {value: f"{variable}₀" for variable, value in run.start.items()}
    nodes: dict[str, str] = {}
    lines = []

    def node(value: str) -> str:
        if value not in nodes:
            nodes[value] = f"t{len(nodes)}"
            names.setdefault(value, str(read_term(value)))
        return nodes[value]

    for number, effect in enumerate(run.effects):
        letter, operands = effect.event.edge.letter, effect.operands
        for variable, value in (effect.frame or {}).items():
            names.setdefault(value, f"{variable}₀" if value.startswith("value") else str(read_term(value)))
        if isinstance(letter, Havoc) and effect.event.edge.origin:
            names[effect.result] = f"{letter.target}@{effect.event.edge.origin.position.line}"
        elif isinstance(letter, Compare):
            look = f"dir=none, constraint=false, penwidth=1.6, {'color=royalblue' if letter.equal else _RED}"
            lines.append(f"{node(operands[0])} -> {node(operands[1])} [{look}{'' if letter.equal else ', style=dashed'}];")
        elif isinstance(letter, Compute | Test):
            sources = list(map(node, operands))
            head = letter.function if isinstance(letter, Compute) else f"{'' if letter.holds else '¬'}{letter.relation}"
            text = f"{head}({', '.join(names[operand] for operand in operands)})"
            result = effect.result if isinstance(letter, Compute) else f"test{number}"
            names[result] = text if len(text) <= 30 else f"{head}(…)"
            lines += [f"{source} -> {node(result)};" for source in sources] or [f"{node(result)};"]
    holders: dict[str, list[str]] = {}
    for variable, value in list(run.frames())[-1].items():
        if not is_temporary(variable):
            holders.setdefault(value, []).append(variable)
    for value, identifier in nodes.items():
        held = f"\n[{', '.join(holders[value])}]" if value in holders else ""
        look = 'style=filled, fillcolor="#e8f0fe"' if held else "color=gray"
        lines.append(f"{identifier} [label={_quoted(names[value] + held)}, {look}];")
    return _digraph(["rankdir=BT;", *dict.fromkeys(lines)])


def rendered(dot: str, form: str) -> bytes:
    """The picture as dot, svg or png."""
    import shutil
    import subprocess

    if form == "dot":
        return dot.encode()
    if shutil.which("dot") is None:
        hint = "install it (the package is called graphviz), or ask for DOT"
        raise InputError(f"drawing {form.upper()} needs Graphviz, and its `dot` is not on the PATH", hint=hint)
    result = subprocess.run(["dot", f"-T{form}"], input=dot.encode(), capture_output=True, check=False)
    if result.returncode:
        raise InputError(f"Graphviz failed: {result.stderr.decode(errors='replace').strip()}")
    return result.stdout
