"""The cheap rungs: start by remembering almost nothing, and let each false alarm say what to remember."""

from __future__ import annotations

from functools import lru_cache

from ...frontend.errors import counted
from ...frontend.facts import quoted
from ...frontend.letters import Compare, Compute, is_temporary, reads
from ..automaton.actions import block_actions
from ..automaton.blocks import Reduction
from ..automaton.plan import Plan, call_on, letter_plan, with_detours
from ..automaton.search import Plain, Search
from ..automaton.steps import Automaton
from ..executions.blame import blame
from ..executions.execution import RETURN
from ..executions.replay import Run
from ..rulebook.effort import EFFORTS, Effort
from .evidence import NO_FINITE_MODEL, Alarm, Invariants
from .flags import flag_tests
from .reachability import Problem, Turns

_MAX_DEPTH = 64
_MAX_SPLITS = 48
_DEPTH_BEFORE_MORE_EFFORT = 2
_MAX_UNPROMPTED_EFFORT = EFFORTS.index(Effort(2, exhaustive=True))
_PATIENCE = 2
"""After this many searches that each gained a few assumptions, take every contradiction of an alarm at once.
After twice as many, also take the other assumptions about the same variables."""


class Refinement:
    """What is remembered: the assumptions at `relevant` nodes, dropped terms up to `depth`, and early case splits."""

    def __init__(self, problem: Problem, may_guess: bool) -> None:
        self.may_guess = may_guess
        self.problem = problem
        self.assumptions = {edge.source for edge in problem.tests}
        self.relevant = problem.tests_of_goals() if problem.reductions else set(self.assumptions)
        if may_guess and problem.reductions and self.relevant != self.assumptions:
            self._guess_flags(least=2)
        self.widenings = 0
        self.depth = 0
        self.effort = problem.rulebook.effort
        self.splits: dict[int, list[tuple[str, str]]] = {}

    def run(self) -> Turns:
        """Asks for help when a search grows wide, or when an equality may have come too late."""
        problem = self.problem

        # Searches at one depth share their cached steps, which are of no use at the next.
        @lru_cache(maxsize=1)
        def automaton_at(depth: int, effort: Effort) -> Automaton:
            return problem.automaton(depth=depth, effort=effort)

        while True:
            if problem.reductions:
                plan = Reduction(problem.graph, problem.paths, problem.pending, self.relevant).plan(self.splits)
            else:
                plan = self._unreduced_plan()
            automaton = automaton_at(self.depth, self.effort)
            search = Search(plan, Plain(automaton), problem.budget, subsume=problem.reductions)
            proof = Invariants(search, problem.paths) if problem.reductions else None
            alarms = yield from problem.sweep(search, automaton, self._method(), proof, self.relevant)
            # Remembering more cannot rule out an execution that a replay does not.
            alarms = [alarm for alarm in alarms if alarm.why != NO_FINITE_MODEL]
            if not problem.pending or not alarms or not self._refine(alarms):
                return
            yield self.depth > 0 and any(_blames_an_equality(alarm) for alarm in alarms)

    def _unreduced_plan(self) -> Plan:
        cases = [
            (node, [block_actions([Compare(left, right, equal)]) for equal in (True, False)])
            for node, pairs in self.splits.items()
            for left, right in pairs
        ]
        return with_detours(letter_plan(self.problem.graph, self.problem.rulebook.has_user_rules, self.splits), cases)

    def _method(self) -> str:
        extras = [f"dropped terms kept to depth {self.depth}"] if self.depth else []
        extras += [counted(sum(map(len, self.splits.values())), "early case split")] if self.splits else []
        if self.effort != self.problem.rulebook.effort:
            extras.append(f"laws tried {'on all values ' * self.effort.exhaustive}to depth {self.effort.generations}")
        base = "the automaton on live variables" if self.problem.reductions else "the full automaton"
        return f"{base}, with {' and '.join(extras)}" if extras else base

    def _refine(self, alarms: list[Alarm]) -> bool:
        """Remember more, in the cheapest way that is left. False if there is none."""
        blamed = {alarm.execution[index].edge.source for alarm in alarms for index in alarm.blamed}
        if any(not alarm.blamed for alarm in alarms):
            blamed = self.assumptions
        if not blamed <= self.relevant:
            self.widenings += 1
            blamed = self._all_blamed(alarms, blamed) if self.widenings > _PATIENCE else blamed
            self.relevant |= self._with_neighbours(blamed) if self.widenings > 2 * _PATIENCE else blamed
            if self.widenings > 1 and self.may_guess:
                self.relevant |= self._spelled_alike(blamed)
                self._guess_flags(least=1)
        elif (effort := self._effort_for(alarms)) != self.effort:
            self.effort, self.depth = effort, 0
        elif self.depth and self._add_splits(alarms):
            pass
        elif self.depth < _MAX_DEPTH:
            self.depth = max(1, 2 * self.depth)
        elif self.relevant != self.assumptions:
            self.relevant, self.depth = set(self.assumptions), 1
        else:
            return False
        return True

    def _guess_flags(self, least: int) -> None:
        """If at least so many flags are tested. Blame soon finds the tests of one, but not how several interplay."""
        tests, flags = flag_tests(self.problem.program, self.relevant)
        if flags >= least and not tests <= self.relevant:
            self.relevant |= tests
            self.problem.has_guessed = True

    def _spelled_alike(self, blamed: set[int]) -> set[int]:
        owner, tests = self.problem.graph.owner, self.problem.tests
        spellings = {(owner[edge.source], edge.letter) for edge in tests if edge.source in blamed}
        alike = (edge for edge in tests if (owner[edge.source], edge.letter) in spellings)
        return {edge.source for edge in alike if edge.letter and not any(map(is_temporary, reads(edge.letter)))}

    def _effort_for(self, alarms: list[Alarm]) -> Effort:
        """What the replays needed. A search may need more, since it must draw conclusions before it forgets."""
        needed = max(EFFORTS.index(effort) for effort in (self.effort, *(alarm.effort for alarm in alarms)))
        is_stuck = self.problem.rulebook.has_laws and self.depth >= _DEPTH_BEFORE_MORE_EFFORT
        return EFFORTS[max(needed, min(EFFORTS.index(self.effort) + is_stuck, _MAX_UNPROMPTED_EFFORT))]

    def _all_blamed(self, alarms: list[Alarm], blamed: set[int]) -> set[int]:
        for execution, _, run, *_ in alarms:
            while run and (more := blame(self.problem.replayer, run, self.relevant, blamed - self.relevant)):
                nodes = {execution[index].edge.source for index in more}
                if nodes <= self.relevant:
                    break
                blamed = blamed | nodes
        return blamed

    def _with_neighbours(self, blamed: set[int]) -> set[int]:
        graph = self.problem.graph

        def variables(node: int) -> set[tuple[str, str]]:
            names = {name for edge in graph.outgoing[node] if edge.letter for name in reads(edge.letter)}
            return {(graph.owner[node], name) for name in names}

        involved = set().union(*map(variables, blamed - self.relevant))
        return blamed | {node for node in self.assumptions if not involved.isdisjoint(variables(node))}

    def _add_splits(self, alarms: list[Alarm]) -> bool:
        added = False
        constants = self.problem.graph.signature.constants
        for alarm in alarms:
            for index in alarm.blamed:
                split = _early_split(alarm.run, index, constants) if alarm.run else None
                if split and sum(map(len, self.splits.values())) < _MAX_SPLITS:
                    node, pair = split
                    if pair not in self.splits.setdefault(node, []):
                        self.splits[node].append(pair)
                        added = True
        return added


def _blames_an_equality(alarm: Alarm) -> bool:
    letters = (alarm.execution[index].edge.letter for index in alarm.blamed)
    return any(isinstance(letter, Compare) and letter.equal for letter in letters)


def _early_split(run: Run, index: int, constants: tuple[str, ...]) -> tuple[int, tuple[str, str]] | None:
    """For a late equality, the first node at which both its values are at hand, and their names there."""
    late = run.effects[index]
    if not isinstance(late.event.edge.letter, Compare) or not late.event.edge.letter.equal:
        return None
    for moment, frame in zip(range(index), run.frames(), strict=False):
        event = run.effects[moment].event
        if event.kind == RETURN or call_on(event.edge):
            continue
        names = {value: name for name, value in frame.items()} | {quoted(name): name for name in constants}
        left, right = (names.get(value) for value in late.operands)
        if left is not None and right is not None:
            computes = any(isinstance(effect.event.edge.letter, Compute) for effect in run.effects[moment:index])
            return (event.edge.source, (min(left, right), max(left, right))) if computes and left != right else None
    return None
