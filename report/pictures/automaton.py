"""The reachable states, or a part of them, or one box for each line."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from textwrap import wrap
from typing import NamedTuple

from ...engine.workbench.exploration import Arrow, StateGraph
from ...frontend.errors import counted
from ...frontend.program import Program
from ..layout import under
from ..notation import component_text, components, shared_components
from .dot import FAILURE, RED, Picture, digraph, edge_text, quoted

_MAX_BOXES = 30
_MAX_LETTERS_ON_AN_ARROW = 3
_BOX_WIDTH = 44
_LEGEND = [
    "≡ has the classes of equal variables, d the disequalities, and P the known function values.",
    "A red box is a failure, and a dashed box may be spurious. A double box is the end.",
    "A dashed arrow enters a call, and a red arrow breaks coherence or a variant's rule.",
]


class View(NamedTuple):
    """Only the states at some `lines`, and `where` a query holds. By default many states `collapse`, and few do not."""

    lines: tuple[int, ...] = ()
    where: str | None = None
    collapse: bool | None = None


def product_automaton(
    program: Program, states: StateGraph, view: View, selected: Collection[int] | None, variants: Sequence[str]
) -> Picture:
    graph = program.graph
    places = {node: graph.place(node) for node in set(states.nodes)}
    shown = [
        number
        for number, node in enumerate(states.nodes)
        if (number in selected if selected is not None else not places[node].startswith("within"))
        and (not view.lines or _line_of(places[node]) in view.lines)
    ]
    collapse = len(shown) > _MAX_BOXES if view.collapse is None else view.collapse
    groups: dict[object, list[int]] = {}
    for number in shown:
        groups.setdefault(places[states.nodes[number]].removeprefix("within ") if collapse else number, []).append(
            number
        )
    lines = [
        "node [shape=box]; nodesep=0.15;",
        *(_box(program, states, members, collapse) for members in groups.values()),
    ]
    lines += _arrows(states, {members[0]: members for members in groups.values()}, collapse)
    title = f"{len(shown):,} of {counted(len(states.nodes), 'state')}{under(variants)}."
    if collapse:
        title += " A box has what the states of its line share; --no-collapse, --line and --where show single states."
    return digraph(dict.fromkeys(lines), [*wrap(title, 95), *_LEGEND])


def _line_of(place: str) -> int | None:
    return next((int(word) for word in place.split() if word.isdigit()), None)


def _box(program: Program, states: StateGraph, members: list[int], collapse: bool) -> str:
    graph, node = program.graph, states.nodes[members[0]]
    place = graph.place(node)
    parts = (
        shared_components([states.states[n] for n in members]) if collapse else components(states.states[members[0]])
    )
    head = f"{place} ({counted(len(members), 'state')})" if collapse else f"{members[0]}: {place}"
    statement = program.printer().step(graph.starts[node]) if node in graph.starts else ""
    if collapse and statement:
        statement = program.text.split("\n")[graph.starts[node].position.line - 1].strip()
    known = [f"{name}: {component_text(name, texts)}" for name, texts in parts.items() if texts]
    label = [
        head,
        *wrap(statement, _BOX_WIDTH, max_lines=3),
        *(line for text in known for line in wrap(text, _BOX_WIDTH, subsequent_indent="   ")),
    ]
    style = "rounded,dashed" if states.uncertain.issuperset(members) else "rounded"
    look = FAILURE if place.endswith("fails") else f'style="{style}", peripheries={1 + (node == graph.main.exit)}'
    text = quoted("\n".join(label), flush_left=True)
    return f"s{members[0]} [label={text}, {look}];"


def _arrows(states: StateGraph, boxes: dict[int, list[int]], collapse: bool) -> Iterator[str]:
    """One for each two boxes with a way between them, through states that are not shown."""
    leaving: dict[int, list[Arrow]] = {}
    for arrow in states.arrows:
        leaving.setdefault(arrow.source, []).append(arrow)
    box_of = {member: box for box, members in boxes.items() for member in members}
    for box, members in boxes.items():
        ways: list[tuple[Arrow, ...]] = [(arrow,) for member in members for arrow in leaving.get(member, ())]
        seen: set[int] = set()
        found: dict[int, tuple[Arrow, ...]] = {}
        for way in ways:
            end = way[-1].target
            if end in box_of:
                found[box_of[end]] = way if _broken(way) else found.get(box_of[end], way)
            elif end not in seen:
                seen.add(end)
                ways += [(*way, arrow) for arrow in leaving.get(end, ())]
        for target, way in found.items():
            if not (collapse and target == box and not _broken(way)):
                yield _arrow(box, target, way, collapse)


def _broken(way: Sequence[Arrow]) -> list[str]:
    return [note for arrow in way for note in arrow.notes if note.startswith(("incoherent(", "violation("))]


def _arrow(source: int, target: int, way: Sequence[Arrow], collapse: bool) -> str:
    letters = (
        [] if collapse else [text for arrow in way if (text := edge_text(arrow.edge)) and not text.startswith("drop")]
    )
    letters[_MAX_LETTERS_ON_AN_ARROW:] = ["…"] if len(letters) > _MAX_LETTERS_ON_AN_ARROW else []
    look = RED if _broken(way) else f"style={'dashed' if any(arrow.enters for arrow in way) else 'solid'}"
    label = "\n".join(f" {text}" for text in dict.fromkeys([*letters, *_broken(way)]))
    return f"s{source} -> s{target} [label={quoted(label)}, {look}];"
