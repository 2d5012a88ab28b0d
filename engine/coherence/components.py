"""Splitting a program into groups of variables that no letter links. Coherence can be checked for each by itself.

That is exact, because coherence counts infeasible executions too. So a group's terms never depend on another group.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator

from ...frontend.cfg import Edge, Graph
from ...frontend.letters import Call, Compare, Compute, Copy, Drop, Havoc, Invoke, is_temporary, reads, writes
from ..automaton.plan import Plan


def components(graph: Graph) -> list[set[int]]:
    """For each group that computes something, the ids of its edges. Disequalities and relations cannot matter."""
    leaders: dict[Hashable, Hashable] = {}

    def find(key: Hashable) -> Hashable:
        while (leader := leaders.setdefault(key, key)) != key:
            leaders[key] = leaders[leader]
            key = leader
        return key

    links = [(edge, keys) for edge in graph.edges() for keys in _linked(graph, edge)]
    for _, (first, *others) in links:
        for other in others:
            leaders[find(other)] = find(first)
    groups: dict[Hashable, set[int]] = {find(keys[0]): set() for e, keys in links if isinstance(e.letter, Compute)}
    for edge, keys in links:
        groups.get(find(keys[0]), set()).add(id(edge))
    return list(groups.values())


def _linked(graph: Graph, edge: Edge) -> Iterator[list[Hashable]]:
    letter, constants = edge.letter, graph.signature.constants

    def key(name: str, owner: str = graph.owner[edge.source]) -> Hashable:
        return name if name in constants else (id(edge.origin), name) if is_temporary(name) else (owner, name)

    if isinstance(letter, Call):
        callee = graph.routines[letter.procedure]
        pairs = zip((*letter.arguments, *letter.targets), (*callee.parameters, *callee.results), strict=True)
        yield from ([key(outer), key(inner, callee.name)] for outer, inner in pairs)
    elif isinstance(letter, Havoc | Invoke):
        yield from ([key(name)] for name in writes(letter))
    elif isinstance(letter, Compute) and not letter.arguments:
        yield [key(letter.target), (letter.function,)]
    elif isinstance(letter, Copy | Compute) or (isinstance(letter, Compare) and letter.equal):
        yield [key(name) for name in (*writes(letter), *reads(letter))]


def restricted(plan: Plan, kept: Collection[int]) -> Plan:
    """A plan of single letters, in which only those on the `kept` edges act, and calls and drops of temporaries."""

    def acts(edges: Collection[Edge]) -> bool:
        return not edges or any(id(edge) in kept or isinstance(edge.letter, Call | Drop) for edge in edges)

    moves = {
        node: [move if acts(move.edges) else move._replace(actions="") for move in out]
        for node, out in plan.moves.items()
    }
    return plan._replace(moves=moves)
