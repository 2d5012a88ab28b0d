"""A plan of single letters in which a variable is cleared once no letter will read it."""

from __future__ import annotations

from collections import defaultdict

from ...frontend.cfg import Graph
from ...frontend.letters import reads, writes
from .actions import block_actions, joined
from .plan import SUMMARY, Move, Plan


def without_dead_variables(plan: Plan, graph: Graph) -> Plan:
    """No letter is changed or left out. So a variable that is dead when written is cleared by the next move."""
    live = _live_variables(plan, graph)
    held: dict[int, set[str]] = defaultdict(set, {r.entry: set(r.variables) for r in graph.routines.values()})
    for move in (move for moves in plan.moves.values() for move in moves):
        held[move.target] |= live[move.target] | _written(move)

    def clearing(node: int, move: Move) -> Move:
        dying = held[node].difference(live[move.target], _written(move), graph.signature.constants)
        clears = "" if move.target == SUMMARY else block_actions((), dying)
        if move.callee is None:
            return move._replace(actions=joined(move.actions, clears))
        return move._replace(resume=joined(move.resume, clears))

    return plan._replace(moves={node: [clearing(node, move) for move in moves] for node, moves in plan.moves.items()})


def _written(move: Move) -> set[str]:
    return {name for edge in move.edges if edge.letter for name in writes(edge.letter)}


def _live_variables(plan: Plan, graph: Graph) -> dict[int, set[str]]:
    live: dict[int, set[str]] = defaultdict(set, {r.exit: set(r.results) for r in graph.routines.values()})
    arriving: dict[int, list[tuple[int, Move]]] = defaultdict(list)
    for node, moves in plan.moves.items():
        for move in moves:
            arriving[move.target].append((node, move))
    pending = set(arriving)
    while pending:
        for node, move in arriving[pending.pop()]:
            read = {name for edge in move.edges if edge.letter for name in reads(edge.letter)}
            if not (before := live[move.target] - _written(move) | read) <= live[node]:
                live[node] |= before
                pending.add(node)
    return live
