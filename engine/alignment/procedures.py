"""Which procedures can be written out where they are called, and which are stood in for by functions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from ...frontend.cfg import Edge, Graph, Routine
from ...frontend.letters import Call, Compute, Copy, Drop, Havoc, Invoke, Test, reads, writes
from ...frontend.program import Program
from ..automaton.plan import call_on

_MAX_EDGES_WRITTEN_OUT = 2500
_COST_OF_A_CALL = 20
_MAX_SINGLE_PAIRS = 3


class Partner(NamedTuple):
    """A procedure that another is claimed to agree with. `order` has the other's place for each of its parameters."""

    name: str
    order: tuple[int, ...]


class Abstraction(NamedTuple):
    """How to treat the summarised procedures. With `unfolds`, a call of one also runs its body, one level deep."""

    partners: Mapping[str, Partner]
    unfolds: bool = False


class Procedures:
    """A procedure is `summarised` if it is too large, or recursive other than by tail calls.

    One that makes no choice is among the `functions`: where it ends, its arguments determine its results.
    """

    def __init__(self, program: Program) -> None:
        graph = self.graph = program.graph
        self.spelling = program.spelling
        self.edges: dict[str, list[Edge]] = {name: [] for name in graph.routines}
        for edge in graph.edges():
            self.edges[graph.owner[edge.source]].append(edge)
        self.calls = {name: [(e, c) for e in edges if (c := call_on(e))] for name, edges in self.edges.items()}
        self.reach = {name: self._reach(name) for name in graph.routines}
        self.summarised: set[str] = set()
        self._find_summarised()
        choosers = {name for name in graph.routines if self.summarised and self._chooses(graph.routines[name])}
        self.functions = [name for name in self.edges if name in self.summarised and not self.reach[name] & choosers]

    def _reach(self, name: str) -> set[str]:
        """Itself, and all that its calls may run."""
        found, pending = {name}, [name]
        while pending:
            callees = {call.procedure for _, call in self.calls[pending.pop()]} - found
            found |= callees
            pending += callees
        return found

    def is_recursive(self, caller: str, call: Call) -> bool:
        return caller in self.reach[call.procedure]

    def _find_summarised(self) -> None:
        sizes: dict[str, int] = {}
        for name in sorted(self.reach, key=lambda name: len(self.reach[name])):
            circle = [other for other in self.reach[name] if name in self.reach[other]]
            calls = [pair for other in circle for pair in self.calls[other]]
            size = sum(len(self.edges[other]) for other in circle)
            size += sum(_COST_OF_A_CALL + sizes[c.procedure] for _, c in calls if c.procedure not in circle)
            is_a_loop = all(_is_tail_call(self.graph, edge, call) for edge, call in calls if call.procedure in circle)
            if name != self.graph.main.name and (size > _MAX_EDGES_WRITTEN_OUT or not is_a_loop):
                self.summarised.add(name)
            sizes[name] = 0 if name in self.summarised else size

    def _chooses(self, routine: Routine) -> bool:
        """By `*`, by `havoc`, or by reading a variable that may not have been set."""
        constants = self.graph.signature.constants
        assigned, pending = {routine.entry: frozenset([*routine.parameters, *constants])}, [routine.entry]
        while pending:
            for edge in self.graph.outgoing[pending.pop()]:
                before, letter = assigned[edge.source], edge.letter
                if edge.choice is not None or isinstance(letter, Havoc | Invoke):
                    return True
                if letter and not before.issuperset(reads(letter)):
                    return True
                after = before.union(writes(letter) if letter else ())
                if edge.target not in assigned or not after >= assigned[edge.target]:
                    assigned[edge.target] = after & assigned.get(edge.target, after)
                    pending.append(edge.target)
        return not assigned.get(routine.exit, frozenset(routine.results)).issuperset(routine.results)

    def abstractions(self) -> Iterator[Abstraction]:
        """The likeliest first. Any is sound, since the flow checks each claim that two procedures agree."""
        pairs = sorted(filter(self._are_comparable, combinations(self.functions, 2)), key=self._unlikeness)
        matching: list[tuple[str, str]] = []
        for pair in pairs:
            matching += [pair] if all(set(pair).isdisjoint(other) for other in matching) else []
        choices = dict.fromkeys([tuple(matching), (), *((pair,) for pair in pairs[:_MAX_SINGLE_PAIRS])])
        for unfolds in (False, True) if self.functions else (False,):
            for choice in choices:
                yield Abstraction({second: self._partner(first, second) for first, second in choice}, unfolds)
                if choice:
                    yield Abstraction({first: self._partner(second, first) for first, second in choice}, unfolds)

    def _are_comparable(self, pair: tuple[str, str]) -> bool:
        first, second = (self.graph.routines[name] for name in pair)
        are_apart = first.name not in self.reach[second.name] and second.name not in self.reach[first.name]
        return are_apart and all(len(getattr(first, p)) == len(getattr(second, p)) for p in ("parameters", "results"))

    def _unlikeness(self, pair: tuple[str, str]) -> tuple[bool, int]:
        first, second = (self._symbols(name) for name in pair)
        return self.spelling(pair[0]) != self.spelling(pair[1]), len(first ^ second)

    def _symbols(self, name: str) -> set[str]:
        letters = [edge.letter for edge in self.edges[name]]
        functions = {letter.function for letter in letters if isinstance(letter, Compute)}
        return functions | {letter.relation for letter in letters if isinstance(letter, Test)}

    def _partner(self, name: str, other: str) -> Partner:
        """Parameters go by name if the two have the same names, and else by place."""
        own, others = ([*map(self.spelling, self.graph.routines[p].parameters)] for p in (name, other))
        has_same_names = sorted(own) == sorted(set(others))
        return Partner(name, tuple(map(others.index, own) if has_same_names else range(len(own))))


def _is_tail_call(graph: Graph, edge: Edge, call: Call) -> bool:
    """Whether nothing follows but passing its results on, in their order."""
    routine, node, seen = graph.routine_at(edge.source), edge.target, set[int]()
    places: dict[str, int | None] = {target: place for place, target in enumerate(call.targets)}
    while len(graph.outgoing[node]) == 1 and node not in seen:
        seen.add(node)
        [(_, node, letter, *_)] = graph.outgoing[node]
        if isinstance(letter, Copy):
            places[letter.target] = places.get(letter.source)
        elif not isinstance(letter, Drop | None):
            return False
    return node == routine.exit and [places.get(x) for x in routine.results] == list(range(len(call.targets)))
