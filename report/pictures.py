"""Graphs in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..engine.automaton.plan import paths_from
from ..engine.executions.replay import Run, origin_names
from ..engine.workbench.exploration import StateGraph
from ..frontend.cfg import Edge, Graph
from ..frontend.errors import InputError
from ..frontend.letters import Compare, Compute, Test, is_temporary
from ..frontend.printer import letter_text
from ..frontend.program import Program
from .layout import under
from .notation import state_text

_STYLE = ['node [fontname="Helvetica", fontsize=11];', 'edge [fontname="Helvetica", fontsize=10];']
_FAILURE = 'style="filled,rounded", fillcolor="#fdd8d5", color="#b3261e"'
_MAX_LABEL = 32
_LINE_WIDTH = 120
_MAX_LINES = 200
_RED = 'color="#b3261e", fontcolor="#b3261e"'


def _quoted(text: str) -> str:
    """Graphviz can neither read a string of more than 16 KB in one piece, nor lay out a label of any size."""
    lines = [line[i : i + _LINE_WIDTH] for line in text.split("\n") for i in range(0, len(line) or 1, _LINE_WIDTH)]
    lines = lines if len(lines) <= _MAX_LINES else [*lines[:_MAX_LINES], "…"]
    escaped = [line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    return '"' + ('\\n" + "' if len(text) > 10 * _LINE_WIDTH else "\\n").join(escaped) + '"'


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


def term_graph(run: Run, what: str) -> str:
    """Arrows lead from subterms to superterms. Solid lines are assumed equalities, and dashed ones disequalities."""
    names = origin_names(run)
    nodes: dict[object, str] = {}
    labels: dict[str, str] = {}
    lines: list[str] = []

    def node(value: str) -> str:
        if value not in nodes:
            nodes[value] = f"t{len(labels)}"
            labels[nodes[value]] = names[value]
        return nodes[value]

    def application(head: str, sources: list[str]) -> str:
        """A term that is computed twice is still one term."""
        if (head, *sources) not in nodes:
            text = f"{head}({', '.join(labels[source] for source in sources)})"
            target = nodes[(head, *sources)] = f"t{len(labels)}"
            labels[target] = text if len(text) <= _MAX_LABEL else f"{head}(…)"
            lines.extend(f"{source} -> {target};" for source in sources)
        return nodes[(head, *sources)]

    for effect in run.effects:
        letter = effect.event.edge.letter
        if isinstance(letter, Compute):
            nodes[effect.result] = application(letter.function, list(map(node, effect.operands)))
        elif isinstance(letter, Test):
            application(f"{'' if letter.holds else '¬'}{letter.relation}", list(map(node, effect.operands)))
        elif isinstance(letter, Compare):
            look = "color=royalblue" if letter.equal else f"{_RED}, style=dashed"
            lines.append(
                f"{' -> '.join(map(node, effect.operands))} [dir=none, constraint=false, penwidth=1.6, {look}];"
            )
    holders: dict[str | None, list[str]] = {}
    for variable, value in list(run.frames())[-1].items():
        if not is_temporary(variable):
            holders.setdefault(nodes.get(value), []).append(variable)
    for identifier, label in labels.items():
        held = f"\n[{', '.join(holders[identifier])}]" if identifier in holders else ""
        look = 'style=filled, fillcolor="#e8f0fe"' if held else "color=gray"
        lines.append(f"{identifier} [label={_quoted(label + held)}, {look}];")
    caption = f"The terms of {what}" if labels else f"{what.capitalize()} has no terms"
    return _digraph([f'rankdir=BT; fontname="Helvetica"; label={_quoted(caption)};', *dict.fromkeys(lines)])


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
