"""The reduced plan: long moves, only the assumptions that matter, only the variables that feed them.

Each reduction only forgets, so a failure that the reduced plan cannot reach is unreachable.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product

from ...frontend.cfg import Edge, Graph
from ...frontend.letters import Access, Compare, Letter, Test, reads, writes
from . import actions
from .plan import SUMMARY, Move, Plan, call_on, paths_from

# Longer moves mean fewer rounds and forget less, but their number multiplies at each branch, and the closure of one
# large class is cubic.
_MAX_PATHS_INTO_A_NODE = 4
MAX_LETTERS = 128
_MAX_FORKS = 16
_MAX_SPLITS_PER_PATH = 6

Path = tuple[Edge, ...]
Splits = Mapping[int, Sequence[tuple[str, str]]]
"""For a node, the pairs of variables whose equality is decided on leaving it."""


def long_paths(graph: Graph, also_cut: Iterable[int] = (), most_letters: int = MAX_LETTERS) -> dict[int, list[Path]]:
    """The paths that leave each cut point, with the cut points in execution order. None has two heap accesses."""
    calls = [edge for edge in graph.edges() if call_on(edge)]
    cuts = {*also_cut, *graph.loop_heads, *(node for edge in calls for node in edge[:2])}
    cuts.update(node for routine in graph.routines.values() for node in (routine.entry, routine.exit))
    waiting = Counter(edge.target for edge in graph.edges())
    waiting.subtract(graph.loop_heads)
    ready = [node for node in range(len(graph.outgoing)) if waiting[node] == 0]
    reaching: dict[int, tuple[int, int, int]] = {}
    checks = {assertion.node for assertion in graph.assertions}
    after_an_access: set[int] = set()
    for node in ready:
        paths, letters, passed = reaching.pop(node, (1, 0, 0))
        edges = graph.outgoing[node]
        crowded = paths > _MAX_PATHS_INTO_A_NODE and (node in checks or any(edge.letter for edge in edges))
        if crowded or paths > _MAX_FORKS or letters >= most_letters or passed >= _MAX_FORKS:
            cuts.add(node)
        if node in after_an_access and any(isinstance(edge.letter, Access) for edge in edges):
            cuts.add(node)
        if node in cuts:
            paths, letters, passed = 1, 0, 0
            after_an_access.discard(node)
        for edge in edges:
            if graph.has_heap and (node in after_an_access or isinstance(edge.letter, Access)):
                after_an_access.add(edge.target)
            p, n, f = reaching.get(edge.target, (0, 0, 0))
            reaching[edge.target] = p + paths, max(n, letters + bool(edge.letter)), max(f, passed + (len(edges) > 1))
            waiting[edge.target] -= 1
            if waiting[edge.target] == 0:
                ready.append(edge.target)
    return {node: list(paths_from(graph, node, cuts.__contains__)) for node in ready if node in cuts}


class Reduction:
    """`relevant` has the nodes whose assumptions count; None keeps every assumption and every variable.

    `dead_fields` has the fields that need not be kept at a node.
    """

    def __init__(
        self,
        graph: Graph,
        paths: dict[int, list[Path]],
        goals: Collection[int],
        relevant: Collection[int] | None,
        dead_fields: Mapping[int, Collection[actions.Field]] | None = None,
    ) -> None:
        self.dead_fields = dead_fields or {}
        self.graph = graph
        self.relevant = relevant
        onward = paths.keys() - {graph.main.exit} | set(goals)
        self.paths = {node: [path for path in out if path[-1].target in onward] for node, out in paths.items()}
        self.live: dict[int, set[str]] = {}

    def plan(self, splits: Splits | None = None) -> Plan:
        cases = {
            node: [(path, letters) for path in paths for letters in self._cases(path, splits or {})]
            for node, paths in self.paths.items()
        }
        self._find_live_variables(cases)
        moves: dict[int, list[Move]] = {}
        for node, ways in cases.items():
            distinct: dict[tuple[int, str], Move] = {}
            for path, letters in sorted(ways, key=lambda way: len(way[0])):
                move = self._move(path, letters)
                distinct.setdefault((move.target, move.actions), move)
            moves[node] = list(distinct.values())
        for routine in self.graph.routines.values():
            if routine is not self.graph.main:
                ignored = set(routine.results) - self._live_at(routine.exit)
                moves[routine.exit] = [Move(SUMMARY, (), actions.exit_actions(routine, ignored))]
        return Plan(self.graph.main.entry, moves)

    def _cases(self, path: Path, splits: Splits) -> Iterator[list[Letter]]:
        """The letters of a path, once for each way that its case splits can go."""
        letters: list[Letter] = []
        open_cases: list[int] = []
        for edge in path:
            for left, right in splits.get(edge.source, ()):
                if len(open_cases) < _MAX_SPLITS_PER_PATH:
                    open_cases.append(len(letters))
                    letters.append(Compare(left, right, True))
            is_assumption = isinstance(edge.letter, Compare | Test)
            if edge.letter and (not is_assumption or self.relevant is None or edge.source in self.relevant):
                letters.append(edge.letter)
        for outcomes in product((True, False), repeat=len(open_cases)):
            case = list(letters)
            for index, equal in zip(open_cases, outcomes, strict=True):
                left, right = reads(case[index])
                case[index] = Compare(left, right, equal)
            yield case

    def _live_at(self, node: int) -> set[str]:
        if node not in self.live:
            self.live[node] = set(self.graph.routine_at(node).variables) if self.relevant is None else set()
        return self.live[node]

    def _find_live_variables(self, cases: dict[int, list[tuple[Path, list[Letter]]]]) -> None:
        """A variable is live if its value can flow into an assumption that counts."""
        self.live = {}
        readers: dict[int, set[int]] = {}
        for node, paths in self.paths.items():
            for path in paths:
                call = call_on(path[0])
                for later in (path[-1].target, *([self.graph.routines[call.procedure].entry] if call else [])):
                    readers.setdefault(later, set()).add(node)
        pending = dict.fromkeys(cases if self.relevant is not None else ())

        def grow(node: int, variables: set[str]) -> None:
            if not variables <= self._live_at(node):
                self._live_at(node).update(variables)
                pending.update(dict.fromkeys(sorted(readers.get(node, ()))))

        while pending:
            node, _ = pending.popitem()
            for path, letters in cases[node]:
                after, call = self._live_at(path[-1].target), call_on(path[0])
                if call is None:
                    grow(node, sliced(letters, after)[1])
                    continue
                callee = self.graph.routines[call.procedure]
                grow(callee.exit, {r for r, x in zip(callee.results, call.targets, strict=True) if x in after})
                passed = zip(callee.parameters, call.arguments, strict=True)
                grow(node, after - set(call.targets) | {x for p, x in passed if p in self._live_at(callee.entry)})

    def _move(self, path: Path, letters: list[Letter]) -> Move:
        target, call = path[-1].target, call_on(path[0])
        before, after = self._live_at(path[0].source), self._live_at(target)
        if self.relevant is not None and not call:
            letters = sliced(letters, after)[0]
        touched = before.union(*map(writes, letters))
        dying = (touched - after).difference(self.graph.signature.constants)
        dead = [(field, cell) for field, cell in self.dead_fields.get(target, ()) if cell in after]
        if call is None:
            # Nothing follows a failure, so its variables need no clearing, and the step touches fewer facts.
            dying = dying if self.graph.outgoing[target] or target == self.graph.routine_at(target).exit else set()
            return Move(target, path, actions.block_actions(letters, dying, dead), guard=_guard(letters))
        callee = self.graph.routines[call.procedure]
        ignored = set(callee.parameters) - self._live_at(callee.entry)
        # Without its name, calls of similar procedures share their cached steps.
        callee = callee._replace(name="")
        afterwards = actions.joined(
            actions.survivors(call, self.graph.routine_at(target), after),
            actions.block_actions((), dead=[(field, cell) for field, cell in dead if cell not in call.targets]),
        )
        enter = actions.joined(actions.call_actions(call, callee, ignored), afterwards)
        resume = actions.joined(actions.return_actions(call, callee, ignored, dying), afterwards)
        return Move(target, path, enter, callee.entry, resume)


def _guard(letters: list[Letter]) -> actions.Actions:
    """The comparisons of values that the letters start with, unless that is all they do."""
    written: set[str] = set()
    comparisons = []
    for letter in letters:
        written.update(writes(letter))
        if isinstance(letter, Compare) and written.isdisjoint(reads(letter)):
            comparisons.append(letter)
    return actions.block_actions(comparisons) if len(comparisons) < len(letters) else ""


def sliced(letters: list[Letter], after: set[str]) -> tuple[list[Letter], set[str]]:
    """The letters that matter when `after` is live after them, and what is live before them."""
    live, kept = set(after), []
    for letter in reversed(letters):
        written = writes(letter)
        if not written or isinstance(letter, Access) or not live.isdisjoint(written):
            live.difference_update(written)
            live.update(reads(letter))
            kept.append(letter)
    return kept[::-1], live
