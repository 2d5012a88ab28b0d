"""Choosing one execution by its branch decisions."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from heapq import heappop, heappush

from ...frontend.cfg import Edge, Graph
from ...frontend.errors import InputError
from ..automaton.plan import call_on
from .execution import CALL, EDGE, MAX_UNFOLDED_EVENTS, RETURN, Event


def execution_along(graph: Graph, decisions: str) -> list[Event]:
    """One letter for each test that can go two ways: t or f. `!` checks the next assertion.

    After the last decision the execution takes the shortest way to the end, or stops if there is none.
    """
    pending = list(re.sub(r"[\s,]", "", decisions.lower()))[::-1]
    if set(pending) - set("tf!"):
        raise InputError(f"`{decisions}` is not a path", hint="write t or f for each test, and ! to check an assertion")
    distance = _distances_to_the_end(graph)
    walk = _Walk(graph)
    while graph.outgoing[node := walk.node] or (walk.calls and node == graph.routine_at(node).exit):
        if not pending and node not in distance:
            break
        if len(walk.events) > MAX_UNFOLDED_EVENTS:
            raise InputError(f"this execution is longer than {MAX_UNFOLDED_EVENTS:,} edges")
        walk.take(_choose(graph, node, pending, distance) if graph.outgoing[node] else None)
    if pending:
        raise InputError(f"the execution ends before the decisions `{''.join(reversed(pending))}` are used")
    return walk.events


def _choose(graph: Graph, node: int, pending: list[str], distance: dict[int, int]) -> Edge:
    edges = graph.outgoing[node]
    if len(edges) > 1 and any(node == assertion.node for assertion in graph.assertions):
        return edges[1] if pending[-1:] == ["!"] and pending.pop() else edges[0]
    if len(edges) == 1:
        return edges[0]
    if pending and pending[-1] != "!":
        edges = sorted(edges, key=lambda edge: edge.choice is False)
        return edges[0] if pending.pop() == "t" else edges[1]
    return min(edges, key=lambda edge: distance.get(edge.target, MAX_UNFOLDED_EVENTS))


def _distances_to_the_end(graph: Graph) -> dict[int, int]:
    """From each node to its procedure's exit or to a failure. A call costs the shortest way through its callee."""
    waiting: dict[int, list[Edge]] = {}
    for edge in graph.edges():
        call = call_on(edge)
        for node in {edge.target, graph.routines[call.procedure].entry if call else edge.target}:
            waiting.setdefault(node, []).append(edge)
    sides = {graph.outgoing[assertion.node][1].target for assertion in graph.assertions}
    ends = [routine.exit for routine in graph.routines.values()] + [a.failure for a in graph.assertions]
    heap, distance = [(0, node) for node in sorted(ends)], dict[int, int]()
    while heap:
        length, node = heappop(heap)
        if node in distance:
            continue
        distance[node] = length
        for edge in waiting.get(node, ()):
            call = call_on(edge)
            parts = [edge.target, *([graph.routines[call.procedure].entry] if call else [])]
            if all(part in distance for part in parts) and edge.target not in sides:
                heappush(heap, (1 + sum(distance[part] for part in parts), edge.source))
    return distance


def execution_through(graph: Graph, edges: Iterable[Edge], goals: Collection[int]) -> tuple[list[Event], int]:
    """The execution that takes these edges, in order, wherever there is a choice, and the goal that it ends in."""
    pending = [edge for edge in edges if len(graph.outgoing[edge.source]) > 1][::-1]
    walk = _Walk(graph)
    while pending or walk.node not in goals:
        ways = graph.outgoing[walk.node]
        walk.take(pending.pop() if len(ways) > 1 else next(iter(ways), None))
    return walk.events, walk.node


class _Walk:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.node = graph.main.entry
        self.events: list[Event] = []
        self.calls: list[Edge] = []

    def take(self, edge: Edge | None) -> None:
        """With no edge, return from the running procedure."""
        if edge is None:
            self.events.append(Event(RETURN, self.calls.pop()))
            self.node = self.events[-1].edge.target
        elif call := call_on(edge):
            self.events.append(Event(CALL, edge))
            self.calls.append(edge)
            self.node = self.graph.routines[call.procedure].entry
        else:
            self.events.append(Event(EDGE, edge))
            self.node = edge.target
