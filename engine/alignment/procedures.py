"""Which procedures can be written out where they are called, and which are stood in for by functions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations, product, zip_longest
from typing import NamedTuple

from ...frontend.cfg import Edge, Graph, Routine
from ...frontend.letters import Call, Compute, Copy, Drop, Havoc, Invoke, Test, reads, writes
from ...frontend.program import Program
from ..automaton.plan import call_on

_MAX_EDGES_WRITTEN_OUT = 2500
_COST_OF_A_CALL = 20
_MAX_GUESSES = 12


class Claim(NamedTuple):
    """That `results` of a procedure are those of its `partner`, in their order.

    `arguments` has, for each parameter of the partner, the place of the procedure's own.
    """

    procedure: str
    partner: str
    arguments: tuple[int, ...]
    results: tuple[int, ...]


class Abstraction(NamedTuple):
    """How to treat the summarised procedures.

    With `unfolds`, a call of one also runs its body, one level deep. With `loops`, their tail calls are jumps.
    """

    claims: tuple[Claim, ...]
    unfolds: bool = False
    loops: bool = False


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
            is_a_loop = all(self.is_tail_call(edge, call) for edge, call in calls if call.procedure in circle)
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

    def is_tail_call(self, edge: Edge, call: Call) -> bool:
        return self.is_recursive(self.graph.owner[edge.source], call) and _passes_results_on(self.graph, edge, call)

    def abstractions(self) -> Iterator[Abstraction]:
        """The likeliest first. Any is sound, since the flow checks each claim."""
        pairs = sorted(filter(self._are_apart, combinations(self.functions, 2)), key=self._unlikeness)
        likely = list(dict.fromkeys([*self._matchings(pairs), (), *islice(self._fusions(), _MAX_GUESSES)]))
        others: list[tuple[Claim, ...]] = [
            (claim,) for claim in islice(self._single_claims(pairs), _MAX_GUESSES) if (claim,) not in likely
        ]
        has_tail_calls = any(self.is_tail_call(*pair) for name in self.functions for pair in self.calls[name])
        for choices, unfolds in product((likely, others), (False, True) if self.functions else (False,)):
            for claims, loops in product(choices, (False, True) if has_tail_calls else (False,)):
                yield Abstraction(claims, unfolds, loops)

    def _matchings(self, pairs: Sequence[tuple[str, str]]) -> Iterator[tuple[Claim, ...]]:
        """Each procedure with the one most like it. Either side may be the one that is called less generally."""
        matching: list[tuple[str, str]] = []
        for first, second in pairs:
            if all({first, second}.isdisjoint(other) for other in matching) and any(self._claims(first, second)):
                matching.append((first, second))
        yield tuple(next(self._claims(second, first)) for first, second in matching)
        yield tuple(next(self._claims(first, second)) for first, second in matching)

    def _single_claims(self, pairs: Sequence[tuple[str, str]]) -> Iterator[Claim]:
        columns = [claims for a, b in pairs for claims in (self._claims(b, a), self._claims(a, b))]
        return (claim for row in zip_longest(*columns) for claim in row if claim)

    def _fusions(self) -> Iterator[tuple[Claim, ...]]:
        """A procedure with several results, against a procedure for each."""
        routines = [self.graph.routines[name] for name in self.functions]
        for fused in (routine for routine in routines if len(routine.results) > 1):
            singles = [r.name for r in routines if len(r.results) == 1 and self._are_apart((r.name, fused.name))]
            for partners in permutations(singles, len(fused.results)):
                claims = [next(self._claims(fused.name, p, (place,)), None) for place, p in enumerate(partners)]
                if all(claims):
                    yield tuple(filter(None, claims))

    def _claims(self, name: str, partner: str, results: tuple[int, ...] | None = None) -> Iterator[Claim]:
        """Parameters go by their names if those fit, then by their places, and then in any other way."""
        own, other = self.graph.routines[name], self.graph.routines[partner]
        results = tuple(range(len(own.results))) if results is None else results
        # Where the partner does not end, the function must still be one of the procedure's own arguments.
        if len(results) != len(other.results) or len(own.parameters) != len(other.parameters):
            return
        names, wanted = ([*map(self.spelling, routine.parameters)] for routine in (own, other))
        by_name = [tuple(map(names.index, wanted))] if sorted(set(wanted)) == sorted(names) else []
        orders = islice(permutations(range(len(names))), _MAX_GUESSES)
        yield from (Claim(name, partner, order, results) for order in dict.fromkeys([*by_name, *orders]))

    def _are_apart(self, pair: tuple[str, str]) -> bool:
        return pair[0] not in self.reach[pair[1]] and pair[1] not in self.reach[pair[0]]

    def _unlikeness(self, pair: tuple[str, str]) -> tuple[bool, int]:
        first, second = (self._symbols(name) for name in pair)
        return self.spelling(pair[0]) != self.spelling(pair[1]), len(first ^ second)

    def _symbols(self, name: str) -> set[str]:
        letters = [edge.letter for edge in self.edges[name]]
        functions = {letter.function for letter in letters if isinstance(letter, Compute)}
        return functions | {letter.relation for letter in letters if isinstance(letter, Test)}


def _passes_results_on(graph: Graph, edge: Edge, call: Call) -> bool:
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
