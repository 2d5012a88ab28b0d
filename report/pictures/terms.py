"""The terms of one execution."""

from __future__ import annotations

from ...engine.executions.replay import Run, origin_names
from ...frontend.letters import Compare, Compute, Test, is_temporary
from .dot import RED, Picture, digraph, quoted

_MAX_LABEL = 28
_LEGEND = [
    "An arrow leads from an argument to a term. x₀ is the value that x starts with.",
    "A blue line is an assumed equality, and a dashed red one a disequality.",
    "A shaded term is held at the end, by the variables in brackets.",
]


def term_graph(run: Run, what: str) -> Picture:
    """A term that is too long to write out gets a number, by which the terms above it speak of it."""
    names = origin_names(run)
    nodes: dict[object, str] = {}
    labels: dict[str, str] = {}
    lines: list[str] = []
    numbered: dict[str, str] = {}

    def node(value: str) -> str:
        if value not in nodes:
            nodes[value] = f"t{len(labels)}"
            labels[nodes[value]] = names[value]
        return nodes[value]

    def application(head: str, sources: list[str]) -> str:
        """A term that is computed twice is still one term."""
        if (head, *sources) not in nodes:
            text = f"{head}({', '.join(numbered.get(source) or labels[source] for source in sources)})"
            target = nodes[(head, *sources)] = f"t{len(labels)}"
            if len(text) > _MAX_LABEL:
                numbered[target] = f"#{len(numbered) + 1}"
            labels[target] = f"{numbered[target]} = {text}" if target in numbered else text
            lines.extend(f"{source} -> {target};" for source in sources)
        return nodes[(head, *sources)]

    for effect in run.effects:
        letter = effect.event.edge.letter
        if isinstance(letter, Compute):
            nodes[effect.result] = application(letter.function, list(map(node, effect.operands)))
        elif isinstance(letter, Test):
            application(f"{'' if letter.holds else '¬'}{letter.relation}", list(map(node, effect.operands)))
        elif isinstance(letter, Compare):
            look = "color=royalblue" if letter.equal else f"{RED}, style=dashed"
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
        lines.append(f"{identifier} [label={quoted(label + held)}, {look}];")
    caption = f"The terms of {what}" if labels else f"{what.capitalize()} has no terms"
    return digraph(["rankdir=BT;", *dict.fromkeys(lines)], [caption, *_LEGEND])
