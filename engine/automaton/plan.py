"""What the search walks: the control-flow graph, with its edges gathered into moves of one automaton step each."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...frontend.cfg import Edge, Graph
from ...frontend.facts import quoted
from ...frontend.letters import Call
from . import actions
from .actions import Actions

SUMMARY = -1
"""The node that a procedure's last move leads to."""


class Move(NamedTuple):
    """For a call, `actions` enter the callee at the node `callee`, and `resume` goes on at `target` afterwards.

    `guard` has some of the actions: if those are infeasible, so is the move.
    """

    target: int
    edges: tuple[Edge, ...]
    actions: Actions
    callee: int | None = None
    resume: Actions = ""
    guard: Actions = ""


class Plan(NamedTuple):
    start: int
    moves: Mapping[int, Sequence[Move]]
    opening: Actions = ""


def call_on(edge: Edge) -> Call | None:
    return edge.letter if isinstance(edge.letter, Call) else None


def paths_from(graph: Graph, node: int, is_cut: Callable[[int], bool]) -> Iterator[tuple[Edge, ...]]:
    """Every path from `node` to the next cut, in source order."""
    pending = [[edge] for edge in reversed(graph.outgoing[node])]
    while pending:
        path = pending.pop()
        while not is_cut(path[-1].target) and graph.outgoing[path[-1].target]:
            first, *others = graph.outgoing[path[-1].target]
            pending += [[*path, edge] for edge in reversed(others)]
            path.append(first)
        yield tuple(path)


def letter_plan(
    graph: Graph, announce_start: bool = False, also_cut: Collection[int] = (), ghosts: Sequence[str] = ()
) -> Plan:
    """At most one letter in each move, with nothing left out. `ghosts` are variables that every call passes on."""

    def is_cut(node: int) -> bool:
        edges = graph.outgoing[node]
        return node in graph.starts or node in also_cut or len(edges) != 1 or edges[0].letter is not None

    moves: dict[int, list[Move]] = {}
    pending = [routine.entry for routine in graph.routines.values()]
    while pending:
        node = pending.pop()
        if node not in moves:
            moves[node] = [letter_move(graph, path, ghosts) for path in paths_from(graph, node, is_cut)]
            pending += [move.target for move in moves[node]]
    for routine in graph.routines.values():
        if routine is not graph.main:
            moves[routine.exit] = [Move(SUMMARY, (), actions.exit_actions(routine))]
    return Plan(graph.main.entry, moves, actions.start_actions(graph.main) if announce_start else "")


def with_detours(plan: Plan, detours: Iterable[tuple[int, Sequence[Actions]]]) -> Plan:
    """The plan with one more step, by any of the given actions, on leaving each given node."""
    moves = dict(plan.moves)
    for detour, (node, alternatives) in enumerate(detours, max(moves) + 1):
        if node in moves:
            moves[detour], moves[node] = moves[node], [Move(detour, (), letter) for letter in alternatives]
    return plan._replace(moves=moves)


def letter_move(graph: Graph, path: tuple[Edge, ...], ghosts: Sequence[str] = ()) -> Move:
    call = call_on(path[0])
    if call is None:
        return Move(path[-1].target, path, actions.block_actions([edge.letter for edge in path if edge.letter]))
    callee = graph.routines[call.procedure]
    copies = [f"pass({quoted(ghost)},{quoted(ghost)})" for ghost in ghosts]
    caller = graph.routine_at(path[0].source)
    copies.append(actions.survivors(call, caller, caller.variables))
    enter, resume = actions.call_actions(call, callee), actions.return_actions(call, callee)
    return Move(path[-1].target, path, actions.joined(enter, *copies), callee.entry, actions.joined(resume, *copies))
