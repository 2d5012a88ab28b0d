"""The sequences of a flow: runs of parts that have one way in and one way out, at every level of nesting.

A seam is an empty arc between two parts. Seams are in one sequence if every cycle that has one has them all, where the
goal leads back to the start (cycle equivalence: Johnson, Pearson and Pingali, PLDI 1994).
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...frontend.letters import reads, writes
from .flow import GOAL, START, Arc, Flow


class Part(NamedTuple):
    """What lies between the seams that leave the nodes `before` and `after`."""

    before: int
    after: int
    read: set[str]
    written: set[str]
    has_forks: bool


def sequences(flow: Flow) -> list[list[tuple[int, int]]]:
    """Adds the seams. Returns the sequences that have several parts, each part as its two seams."""
    seams, cycles = _add_seams(flow), _cycles(flow)
    found: dict[int, list[int]] = {}
    for node in (node for node in flow.in_order() if node in seams):
        found.setdefault(cycles[node, flow.arcs[node][0].target], []).append(node)
    return [list(pairwise(nodes)) for nodes in found.values() if len(nodes) > 2]


def part(flow: Flow, before: int, after: int) -> Part:
    nodes = list(_nodes_between(flow, before, after))
    letters = [arc.letter for node in nodes for arc in flow.arcs[node] if arc.letter]
    read, written = ({name for letter in letters for name in names(letter)} for names in (reads, writes))
    return Part(before, after, read, written, any(map(flow.is_fork, nodes)))


def _nodes_between(flow: Flow, before: int, after: int) -> Iterator[int]:
    seen, pending = {after}, [flow.arcs[before][0].target]
    for node in pending:
        if node not in seen:
            seen.add(node)
            pending += [arc.target for arc in flow.arcs[node]]
            yield node


def _add_seams(flow: Flow) -> set[int]:
    """After each arc, and after each node where several meet."""
    seams, sources = set(), flow.predecessors()
    for node in flow.in_order():
        for index, arc in enumerate(flow.arcs[node]):
            seams.add(seam := flow.node())
            flow.arcs[node][index] = arc._replace(target=seam)
            flow.join(seam, arc.target)
        if len(sources[node]) > 1 and node != GOAL:
            seams.add(node)
            rest = flow.node()
            flow.arcs[node], flow.arcs[rest] = [Arc(rest)], flow.arcs[node]
    return seams


def _cycles(flow: Flow) -> dict[tuple[int, int], int]:
    """For each arc, the basic cycles that it is on, as bits. An arc outside the spanning tree closes one of them."""
    arcs = [(GOAL, START), *((node, arc.target) for node in flow.in_order() for arc in flow.arcs[node])]
    parents: dict[int, int] = {START: START}
    crossing, cycles = dict.fromkeys(flow.in_order(), 0), dict[tuple[int, int], int]()
    for source, target in arcs:
        if target in parents:
            cycles[source, target] = 1 << len(cycles)
            crossing[source] = crossing.get(source, 0) ^ cycles[source, target]
            crossing[target] ^= cycles[source, target]
        else:
            parents[target] = source
    for node, parent in reversed(list(parents.items())[1:]):
        cycles[parent, node] = crossing[node]
        crossing[parent] ^= crossing[node]
    return cycles
