"""All reachable states of the full automaton, with nothing reduced away, and their facts for queries."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from ...frontend.cfg import Edge
from ...frontend.facts import letter_term, quoted
from ..asp.terms import read_fact, term_text
from ..automaton.plan import SUMMARY, call_on, letter_plan
from ..automaton.search import Plain, Point, Search, Transition
from ..automaton.steps import Automaton, State
from ..budget import Budget, LimitReached
from ..rulebook.rulebook import Rulebook
from ..safety.heap_search import TOO_MANY_CUTPOINTS


class Arrow(NamedTuple):
    """A step between numbered states. A call has one that `enters` it, and one across it for each `callee_exit`."""

    source: int
    target: int
    edge: Edge
    enters: bool
    callee_exit: int | None
    is_first: bool
    notes: tuple[str, ...]


class StateGraph(NamedTuple):
    """State number i is `states[i]`, at `nodes[i]`. The first `initial` ones are at the start.

    An `uncertain` state may be one that no model reaches. Facts are written for all but those `left_out`.
    """

    nodes: list[int]
    states: list[State]
    arrows: list[Arrow]
    initial: int
    uncertain: frozenset[int] = frozenset()
    left_out: frozenset[int] = frozenset()


def explore(rulebook: Rulebook, budget: Budget) -> StateGraph:
    automaton = Automaton(
        rulebook, budget, "feasibility", "forgetting", *["coherence", "drops"] * (not rulebook.has_heap)
    )
    search = Search(letter_plan(rulebook.program.graph, rulebook.has_user_rules), Plain(automaton), budget)
    numbers: dict[Point, int] = {}
    exits: dict[Point, list[int]] = {}
    steps: list[tuple[Point, Transition]] = []
    with budget.phase("exploration"):
        for batch in search.batches():
            for transition in batch:
                source, point = transition.source, transition.point
                if source and point.node == SUMMARY:
                    exits.setdefault(point, []).append(numbers[source])
                    continue
                numbers.setdefault(point, len(numbers))
                if source:
                    steps.append((source, transition))
    if rulebook.has_heap and automaton.is_unbounded:
        raise LimitReached(TOO_MANY_CUTPOINTS)
    arrows, initial = [], sum(point.parent is None and not point.context.callers for point in numbers)
    for source, step in steps:
        edge = next((edge for edge in step.move.edges if edge.letter), step.move.edges[0])
        summary = step.arrival.callee
        enters = step.move.callee is not None and summary is None
        callee_exits: list[int] | list[None] = exits[summary] if summary else [None]
        for last in callee_exits:
            arrows.append(
                Arrow(numbers[source], numbers[step.point], edge, enters, last, step.is_new, step.outcome.notes)
            )
    graph = StateGraph([point.node for point in numbers], [point.state for point in numbers], arrows, initial)
    is_promised = not rulebook.has_heap and not rulebook.program.all_laws()
    return graph._replace(uncertain=uncertain_states(graph, lambda arrow: is_promised and _is_coherent(arrow)))


def _is_coherent(arrow: Arrow) -> bool:
    return not any(note.startswith("incoherent(") for note in arrow.notes)


def uncertain_states(graph: StateGraph, is_exact: Callable[[Arrow], bool]) -> frozenset[int]:
    """Those that no way of exact steps leads to. The automaton is exact on a coherent execution."""
    waiting: dict[int, list[Arrow]] = {}
    for arrow in filter(is_exact, graph.arrows):
        for needed in {arrow.source, arrow.source if arrow.callee_exit is None else arrow.callee_exit}:
            waiting.setdefault(needed, []).append(arrow)
    uncertain, pending = set(range(graph.initial, len(graph.nodes))), list(range(graph.initial))
    for state in pending:
        for arrow in waiting.get(state, ()):
            if arrow.target in uncertain and uncertain.isdisjoint((arrow.source, arrow.callee_exit)):
                uncertain.remove(arrow.target)
                pending.append(arrow.target)
    return frozenset(uncertain)


def _as_written(fact: str) -> str:
    """A variant's kind that has the name of a shipped one is kept apart only within the automaton."""
    if not fact.startswith("_own("):
        return fact
    kind, values = read_fact(fact)
    return f"{term_text(kind.arguments[0])},{term_text(values)}"


def state_facts(graph: StateGraph, known: Collection[int] | None = None, with_steps: bool = True) -> Iterator[str]:
    """With `knows` for the states `known`, or for all."""
    yield from (f"initial({number})." for number in range(graph.initial))
    for number, (node, state) in enumerate(zip(graph.nodes, graph.states, strict=True)):
        if number in graph.left_out:
            continue
        yield f"state({number}). at_node({number},{node})." + f" may_be_spurious({number})." * (
            number in graph.uncertain
        )
        if known is None or number in known:
            yield from (f"knows({number},{_as_written(fact)})." for fact in sorted(state))
    for arrow in graph.arrows if with_steps else ():
        if graph.left_out and not graph.left_out.isdisjoint((arrow.source, arrow.target, arrow.callee_exit)):
            continue
        call, line = call_on(arrow.edge), arrow.edge.origin.position.line if arrow.edge.origin else 0
        label = f"enter({quoted(call.procedure)})" if call and arrow.enters else letter_term(arrow.edge.letter)
        yield f"step({arrow.source},{label},{arrow.target})."
        if arrow.is_first:
            yield f"parent({arrow.target},{arrow.source})."
        if arrow.callee_exit is not None:
            yield f"returns({arrow.callee_exit},{arrow.source},{arrow.target})."
        for kind, _, rest in (note.partition("(") for note in arrow.notes):
            if kind in ("incoherent", "violation"):
                yield f"violation({arrow.source},{rest[:-1]},{line})."
            elif kind == "drops":
                yield f"drops({arrow.source},{line},{rest[:-1]})."
