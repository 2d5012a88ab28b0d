"""Why no execution gets to an assertion."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress

from ...frontend.cfg import Origin
from ...frontend.letters import Compare, Test
from ..automaton.blocks import Reduction
from ..automaton.search import Search
from ..automaton.steps import EMPTY, Outcome
from ..budget import Budget, LimitReached
from ..executions.blame import blame
from ..executions.execution import Execution, execution_to, is_folded
from ..executions.replay import Replayer
from .reachability import Problem

_SECONDS = 0.4


def contradictions(problem: Problem, nodes: Collection[int]) -> dict[int, list[Origin]]:
    """For some of these unreachable nodes, the assumptions that rule out the ways there, if there are any ways."""
    found: dict[int, list[Origin]] = {}
    replayer = Replayer(problem.rulebook, Budget(_SECONDS))
    with suppress(LimitReached):
        ways = _shortest_ways(problem, nodes, replayer.budget)
        for node in nodes:
            alarms = problem.history.get(node, ())
            edges = [alarm.execution[index].edge for alarm in alarms for index in alarm.blamed]
            edges = edges or [ways[node][index].edge for index in _blamed(replayer, ways.get(node, ()))]
            origins = {edge.origin.position: edge.origin for edge in edges if edge.origin}
            if origins or node not in ways:
                found[node] = [origins[position] for position in sorted(origins)]
    return found


class _Anything:
    """A machine that rules nothing out."""

    initial = EMPTY

    def advance(self, requests: Collection[object]) -> list[Outcome]:
        return [Outcome(EMPTY)] * len(requests)


def _shortest_ways(problem: Problem, nodes: Collection[int], budget: Budget) -> dict[int, Execution]:
    search = Search(Reduction(problem.graph, problem.paths, nodes, ()).plan(), _Anything(), budget)
    points = (step.point for batch in search.batches() for step in batch if step.is_new and step.point.node in nodes)
    return {point.node: execution_to(point) for point in points}


def _blamed(replayer: Replayer, execution: Execution) -> Iterator[int]:
    """Where blame does not apply, each assumption is left out in turn, and stays out if the rest still contradict."""
    run, rulebook = replayer.unfold(() if is_folded(execution) else execution), replayer.rulebook
    if rulebook.allows_blame:
        yield from blame(replayer, run, ()) or ()
    elif replayer.ending(run).state is None:
        effects = dict(enumerate(run.effects))
        for index in [i for i, effect in effects.items() if isinstance(effect.event.edge.letter, Compare | Test)]:
            rest = {other: effect for other, effect in effects.items() if other != index}
            if replayer.ending(run._replace(effects=list(rest.values()))).state is None:
                effects = rest
            else:
                yield index
