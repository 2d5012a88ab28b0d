"""The rung that runs independent computations side by side, and proves the aligned program."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Sequence

from ...frontend.program import Program
from ..alignment.aligner import Aligner
from ..alignment.flattening import flattened
from ..alignment.net import Choice, Net
from ..alignment.procedures import Abstraction, Procedures
from ..alignment.product import Product, product
from ..budget import Budget
from .evidence import Aligned, Finding
from .products import ProductProblem, confirm
from .reachability import Problem, Turns
from .refinement import Refinement

METHOD = "aligning independent computations"
_MAX_DEPTH = 8
_MAX_PRODUCTS = 40
_MAX_LESSONS = 3
_MAX_SUSPECTS = 3


def align(problem: Problem) -> Turns:
    """All open goals take turns, since one that cannot be proved must not hold up the others."""
    procedures = Procedures(problem.program)
    attempts = {goal: _attempts(problem, procedures, goal) for goal in sorted(problem.pending)}
    while attempts:
        for goal, attempt in list(attempts.items()):
            if goal not in problem.pending or next(attempt, None) is None:
                del attempts[goal]
            yield False


def aligned_program(problem: Problem, goal: int) -> Program:
    """The one that proved the goal unreachable, or else the likeliest, with every move in it."""
    finding = problem.findings.get(goal)
    if finding and isinstance(finding.proof, Aligned):
        return finding.proof.product.program
    unhurried, procedures = Problem(problem.rulebook, Budget(None), (), 0, True), Procedures(problem.program)
    aligner = _aligner(unhurried, procedures, next(procedures.abstractions()), goal)
    deque(aligner.samples(), maxlen=0)
    return product(problem.program, aligner.net, aligner.schedule, None).program


def _aligner(problem: Problem, procedures: Procedures, abstraction: Abstraction, goal: int) -> Aligner:
    flow = flattened(problem.program, procedures, abstraction, [goal])
    problem.budget.work += len(flow.arcs)
    return Aligner(Net(flow), problem.replayer.automaton("feasibility"))


def _attempts(problem: Problem, procedures: Procedures, goal: int) -> Turns:
    for abstraction in procedures.abstractions():
        yield from _Attempt(problem, _aligner(problem, procedures, abstraction, goal), goal).run()


class _Attempt:
    def __init__(self, problem: Problem, aligner: Aligner, goal: int) -> None:
        self.problem, self.aligner, self.goal = problem, aligner, goal
        self.is_exact = aligner.net.flow.is_exact
        self.lessons = self.suspects = 0

    def run(self) -> Turns:
        aligner = self.aligner
        for _ in range(_MAX_PRODUCTS if aligner.net.is_concurrent or not self.is_exact else 0):
            for samples in aligner.samples():
                failing = [sample.choices() for sample in samples if sample.reaches_goal]
                if failing and self.suspects < _MAX_SUSPECTS:
                    self.suspects += 1
                    self.confirm(min(failing, key=len))
                yield False
            if self.is_exact and not aligner.has_twins():
                return
            if not (yield from self.prove(aligner.product())):
                return

    def confirm(self, choices: Sequence[Choice]) -> None:
        confirm(self.problem, self.aligner.net.flow, choices, [self.goal], METHOD)

    def prove(self, product: Product) -> Generator[bool, None, bool]:
        """Returns whether another product is worth trying."""
        inner = ProductProblem(self.problem, product)
        refinement, depth = Refinement(inner, may_guess=False), 0
        for _ in refinement.run() if inner.pending else ():
            yield False
            reached = [goal for goal, finding in inner.findings.items() if finding.reachable]
            if refinement.depth > _MAX_DEPTH or any(goal not in product.moves for goal in reached):
                break
            if refinement.depth > depth:
                depth = refinement.depth
                if reached or (depth > 1 and self.takes_a_lesson(product, inner)):
                    return self.widen(product, inner) or True
        if inner.pending or any(finding.reachable for finding in inner.findings.values()):
            return self.widen(product, inner)
        self.problem.settle([self.goal], Finding(False, METHOD, Aligned(product, inner.findings)))
        return False

    def takes_a_lesson(self, product: Product, inner: Problem) -> bool:
        """Whether the false alarms lead to another schedule."""
        self.lessons += 1
        alarms = [inner.alarms[goal] for goal in sorted(inner.pending) if goal in inner.alarms]
        choices = [product.choices_of(alarm.execution) for alarm in alarms[:_MAX_LESSONS]]
        return self.lessons <= _MAX_LESSONS and any([self.aligner.heed(way) for way in choices])  # noqa: C419

    def widen(self, product: Product, inner: Problem) -> bool:
        """Add the moves that the product was found to lack. False if there are none, or if it reaches the goal."""
        reached = {
            goal: product.choices_of(found.execution) for goal, found in inner.findings.items() if found.reachable
        }
        for goal, choices in reached.items():
            if goal not in product.moves:
                self.confirm(choices)
                return False
            self.aligner.prefixes.append(choices)
            self.aligner.moves.add(product.moves[goal])
        return bool(reached)
