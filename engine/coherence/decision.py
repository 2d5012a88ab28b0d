"""Deciding coherence and k-coherence, with an execution to show for each "no"."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from ...frontend.source import Source
from ..automaton.plan import Plan, letter_plan
from ..automaton.search import Machine, Plain, Search, Transition
from ..automaton.steps import Automaton
from ..automaton.subsets import Subsets
from ..budget import Budget, LimitReached
from ..executions.execution import Execution, execution_to, is_folded
from ..executions.replay import Replayer
from ..executions.source_steps import SourceSteps
from ..rulebook.rulebook import Rulebook
from .beam import beam
from .components import components, restricted
from .dropped_terms import Stories, all_needs, last_needs
from .violations import Shortage, Violation

_MAX_EVENTS_EXPLAINED = 3000
"""Finding all needs of an execution is quadratic in its length."""

_WIDE = 200
_BEAM_DEPTH = 400
_BEAM_BATCHES_PER_BATCH = 40

_FEW_GHOSTS = 3
"""Beyond this, it is worth checking whether any number of ghosts can help before trying the next."""


def refuse_axioms(rulebook: Rulebook) -> None:
    """With axioms, congruence is coarser than the paper's, and coherence would no longer promise an answer."""
    program = rulebook.program
    program.refuse_heap("coherence, with or without ghosts,", "`verify` does not need it")
    if laws := program.all_laws():
        hint = "`verify` takes axioms into account; remove them to ask about the plain program"
        message = "coherence and ghosts are not defined under axioms"
        raise Source(program.name, program.text).error(message, laws[0].position, hint)


def first_incoherent(plan: Plan, machine: Machine, budget: Budget, subsume: bool = False) -> Transition | None:
    for batch in Search(plan, machine, budget, subsume).batches():
        for transition in batch:
            if transition.outcome.remarks("incoherent"):
                return transition
    return None


def incoherent_parts(rulebook: Rulebook, budget: Budget) -> Iterator[tuple[set[int] | None, Transition]]:
    """Each group of variables that is not coherent, with a step that shows it. None stands for the whole program.

    The groups are searched in step, so the first violation is a shortest one, unless a group has very many states.
    """
    graph = rulebook.program.graph
    plan = letter_plan(graph, rulebook.has_user_rules)
    machine = Plain(Automaton(rulebook, budget, "forgetting", "coherence"))
    groups: Sequence[set[int] | None] = [None] if rulebook.has_user_rules else components(graph)
    searches = deque(
        (group, _batches(plan if group is None else restricted(plan, group), machine, budget)) for group in groups
    )
    while searches:
        group, batches = searches.popleft()
        with budget.phase("coherence"):
            batch = next(batches, None)
        if step := next((step for step in batch or () if step.outcome.remarks("incoherent")), None):
            yield group, step
        elif batch is not None:
            searches.append((group, batches))


def _batches(plan: Plan, machine: Machine, budget: Budget) -> Iterator[list[Transition]]:
    """Once the search has grown wide, a beam gets most of the work, for a while."""
    search = Search(plan, machine, budget)
    deep = islice(beam(plan, machine, budget), 0 if plan.opening else _BEAM_DEPTH)
    for batch in search.batches():
        yield batch
        if search.widest >= _WIDE:
            yield from islice(deep, _BEAM_BATCHES_PER_BATCH)


def up_to_last_letter(execution: Execution) -> Execution:
    last = max((index for index, event in enumerate(execution) if event.edge.letter), default=-1)
    return execution[: last + 1]


def find_violation(rulebook: Rulebook, budget: Budget) -> tuple[Violation, Execution] | None:
    _, transition = next(incoherent_parts(rulebook, budget), (None, None))
    if transition is None:
        return None
    kind = transition.outcome.remarks("incoherent")[0].replace("_", "-")
    execution = up_to_last_letter(execution_to(transition.arrival))
    source_steps, told = SourceSteps.of(rulebook.program, execution), None
    if not is_folded(execution):
        with budget.phase("replay"), suppress(LimitReached):
            replayer = Replayer(rulebook, budget)
            run = replayer.unfold(execution)
            stories = Stories(rulebook.program, run)
            need = min(last_needs(replayer, run), key=stories.first_computed, default=None)
            source_steps, told = stories.source_steps, stories.tell(need) if need else None
    term, computed, dropped = (told.term, told.computed, told.dropped) if told else (None, None, None)
    return Violation(
        kind, term, computed, dropped, source_steps.steps[-1], source_steps.steps, source_steps.stack
    ), execution


class GhostSearch:
    """Decides k-coherence for one k after another. A step does not depend on k, so they share an automaton.

    A coherent group of variables needs no ghost. `needy` has the edges of the others, once they are known.
    """

    def __init__(self, rulebook: Rulebook, budget: Budget, reductions: bool = True) -> None:
        self.rulebook = rulebook
        self.budget = budget
        self.reductions = reductions and rulebook.allows_reductions
        self.automaton = Automaton(rulebook, budget, "forgetting", "coherence", "ghosts")
        self.refuted = -1
        self.parts = incoherent_parts(rulebook, budget)
        self.needy: set[int] | None = None

    def least(self, most: int) -> tuple[int | None, Execution]:
        """The least number of ghosts up to `most` that will do, and an execution that refutes the one before."""
        execution: Execution = ()
        for ghosts in range(most + 1):
            refutation = self.refutation(ghosts)
            if refutation is None:
                return ghosts, execution
            self.refuted, execution = ghosts, refutation
            if _FEW_GHOSTS <= ghosts < most and self.explain(execution, ghosts).out_of_reach:
                break
        return None, execution

    def refutation(self, ghosts: int) -> Execution | None:
        """An execution that this many ghosts cannot make coherent."""
        graph = self.rulebook.program.graph
        if ghosts == 0:
            first = next(self.parts, None)
            self.needy, transition = first or (None, None)
        else:
            plan, machine = letter_plan(graph, self.rulebook.has_user_rules), Subsets(self.automaton, graph, ghosts)
            if self.needy is not None and self.reductions:
                self.needy = self.needy.union(*(group or () for group, _ in self.parts))
                plan = restricted(plan, self.needy)
            with self.budget.phase("ghosts"):
                transition = first_incoherent(plan, machine, self.budget, self.reductions)
        return up_to_last_letter(execution_to(transition.arrival)) if transition else None

    def explain(self, execution: Execution, ghosts: int) -> Shortage:
        program = self.rulebook.program
        if not is_folded(execution) and len(execution) <= _MAX_EVENTS_EXPLAINED:
            with self.budget.phase("replay"), suppress(LimitReached):
                replayer = Replayer(self.rulebook, self.budget)
                run = replayer.unfold(execution)
                stories = Stories(program, run)
                crowd, out_of_reach = stories.crowd(all_needs(replayer, run))
                terms = tuple(map(stories.tell, sorted(crowd, key=stories.first_computed)))
                return Shortage(ghosts, terms, out_of_reach, stories.source_steps.steps)
        return Shortage(ghosts, (), False, SourceSteps.of(program, execution).steps)
