"""Running one execution through the rules with nothing dropped, which is exact for any execution."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ...frontend.letters import Access, Call, Compare, Compute, Havoc, Invoke, Test
from ..asp.terms import leaves, read_fact, read_term, term_text
from ..automaton.actions import Actions, joined
from ..automaton.steps import EMPTY, Automaton, Outcome, State
from ..budget import Budget
from ..rulebook.effort import Effort
from ..rulebook.rulebook import Rulebook
from .execution import CALL, Effect, Execution, Unfolding

INFORMATIVE = Compare | Test | Compute | Invoke | Access
"""The letters that say something about values."""

SHORT_RUN = 128
"""So many letters are closed at once, whatever classes they form."""

_TWO_VALUES = re.compile(r"equal,\((value\(\d+\)),(value\(\d+\))\)")
_GROWTH = 4
_MAX_DEAD_ENDS = 256


class Run(NamedTuple):
    """An execution, unfolded. `start` has the values that the main program's variables begin with."""

    start: dict[str, str]
    opening: Actions
    effects: list[Effect]

    def frames(self) -> Iterator[dict[str, str]]:
        """The running procedure's variables before each event, and at the end. The dictionary is reused."""
        frame = dict(self.start)
        for effect in self.effects:
            yield frame
            if effect.frame is not None:
                frame = dict(effect.frame)
            for variable, value in effect.written:
                if value:
                    frame[variable] = value
                else:
                    del frame[variable]
        yield frame


def origin_names(run: Run) -> dict[str, str]:
    """Names for the values that are not computed: x₀ and p.x₀ are start values, and x@7 is from a havoc on line 7."""
    names = {value: f"{variable}₀" for variable, value in run.start.items()}
    for (kind, edge, _), operands, written, frame in run.effects:
        names.update((value, str(read_term(value))) for value in operands if value.startswith('"'))
        if isinstance(edge.letter, Havoc | Invoke) and edge.origin:
            names.update((value or "", f"{variable}@{edge.origin.position.line}") for variable, value in written)
        elif kind == CALL and frame and isinstance(edge.letter, Call):
            names.update((frame[x], f"{edge.letter.procedure}.{x}₀") for x in frame.keys() - dict(written))
    return names


def classes_of(state: State) -> dict[str, str]:
    """The name of each value's class, for the values that do not name their own."""
    classes = {}
    for fact in (fact for fact in state if fact.startswith("equal,")):
        numbered = _TWO_VALUES.fullmatch(fact)
        value, name = numbered.groups() if numbered else map(term_text, leaves(read_fact(fact)[1]))
        classes[value] = name
    return classes


class Closure(NamedTuple):
    """`state` is None if the first `length` effects are infeasible. Then `largest` is the size of the largest class."""

    state: State | None
    length: int
    largest: int = 0


class Ending(NamedTuple):
    """`state` is None if no way was found. `length` counts the events up to a violation, which is in `outcome`.

    With `is_harmless` the run is feasible, but has no violation.
    """

    state: State | None
    outcome: Outcome = Outcome(None)
    length: int | None = None
    is_certain: bool = True
    is_harmless: bool = False


class Replayer:
    """`laws_fit` tells, for the sizes that were tried, whether the laws alone have a model of that size."""

    def __init__(self, rulebook: Rulebook, budget: Budget) -> None:
        self.rulebook = rulebook
        self.budget = budget
        self.graph = rulebook.program.graph
        self.laws_fit: dict[int, bool] = {}
        # A replay on a heap takes a step for each access, and alarms share most of theirs.
        self._automata = cache(self._new_automaton) if rulebook.has_heap else self._new_automaton

    def at(self, effort: Effort) -> Replayer:
        return Replayer(self.rulebook.at(effort), self.budget)

    def unfold(self, execution: Execution) -> Run:
        unfolding = Unfolding(self.graph)
        self.budget.work += len(execution) // 8
        return Run(unfolding.first_frame, unfolding.opening(), unfolding.follow(execution))

    def automaton(self, *concerns: str) -> Automaton:
        return self._automata(*concerns)

    def _new_automaton(self, *concerns: str) -> Automaton:
        return Automaton(self.rulebook, self.budget, *concerns, "forgetting", "replay", cache=self.rulebook.has_heap)

    def letter_by_letter(self, run: Run, *concerns: str) -> Iterator[Outcome]:
        """The outcome of the start, and then of each event, until one is infeasible."""
        automaton, state = self.automaton(*concerns), EMPTY
        for actions in (run.opening, *(effect.actions(self.graph) for effect in run.effects)):
            outcome = automaton.step(state, actions)
            yield outcome
            if outcome.state is None:
                return
            state = outcome.state

    def ending(self, run: Run, until_violation: bool = False, *concerns: str) -> Ending:
        """One way through all of the run, or up to its first violation. Splits are tried depth first.

        It takes few steps, unless a variant may care about the order of letters.
        """
        rulebook = self.rulebook
        informative = [effect for effect in run.effects if isinstance(effect.event.edge.letter, INFORMATIVE)]
        if not rulebook.allows_reductions:
            letters = [run.opening, *(effect.actions(self.graph) for effect in run.effects)]
        elif rulebook.has_heap:
            letters = list(_around_accesses(informative))
        elif rulebook.has_cases or rulebook.has_laws:
            letters = [joined(run.opening, *dict.fromkeys(effect.knowledge() for effect in informative))]
        else:
            return Ending(self.closure(informative).state)
        automaton, allowance = self.automaton("feasibility", *concerns), _MAX_DEAD_ENDS
        ways, harmless = [automaton.cases((EMPTY, letters[0], None))], False
        while ways and allowance:
            outcome = next(ways[-1], None)
            if outcome is None:
                ways.pop()
            elif outcome.state is None:
                allowance -= 1
            elif until_violation and outcome.remarks("violation"):
                return Ending(outcome.state, outcome, len(ways) - 1)
            elif len(ways) < len(letters):
                ways.append(automaton.cases((outcome.state, letters[len(ways)], None)))
            elif until_violation:
                allowance, harmless = allowance - 1, True
            else:
                return Ending(outcome.state, outcome)
        return Ending(None, is_certain=not ways, is_harmless=harmless)

    def closure(self, effects: Sequence[Effect]) -> Closure:
        """Closing a class is quadratic in its size. So go in pieces, and after each speak of a class by its name only.

        The pieces grow with the state, which each of them has to read again, so the total stays linear. With no
        variant, a term is left out if no assumed equality reaches its arguments, since it can cause no merge.
        """
        automaton, state, done = self.automaton("feasibility"), EMPTY, 0
        names: dict[str, str] = {}

        def name(value: str) -> str:
            while value in names:
                value = names[value]
            return value

        names.update({} if self.rulebook.has_user_rules else _repeated_terms(effects))
        left_out = set(names) if self.rulebook.variants else names.keys() | _free_terms(effects, names)

        def told(effect: Effect) -> Actions:
            if isinstance(effect.event.edge.letter, Compute) and effect.result in left_out:
                return ""
            return effect._replace(operands=tuple(map(name, effect.operands))).knowledge()

        while done < len(effects):
            piece: dict[Actions, None] = {}
            while done < len(effects) and len(piece) < max(SHORT_RUN, _GROWTH * len(state)):
                piece[told(effects[done])] = None
                done += 1
            after = automaton.step(state, joined(*piece)).state
            if after is None:
                return Closure(None, done, max(Counter(map(name, names)).values(), default=1))
            merged = frozenset(fact for fact in after if fact.startswith("equal,(value("))
            names.update(classes_of(merged))
            state = after - merged
        constants = classes_of(state)
        members = {f"equal,({value},{constants.get(name(value), name(value))})" for value in names}
        return Closure(state | members, done)


def _around_accesses(effects: Sequence[Effect]) -> Iterator[Actions]:
    """As few steps as there can be, with at most one access to the heap in each."""
    actions: list[Actions] = []
    has_access = False
    for effect in effects:
        if isinstance(effect.event.edge.letter, Access):
            if has_access:
                yield joined(*actions)
                actions = []
            has_access = True
        actions.append(effect.knowledge())
    yield joined(*actions)


def _repeated_terms(effects: Sequence[Effect]) -> dict[str, str]:
    """The values that are spelled exactly like an earlier one, each with the first."""
    terms: dict[tuple[str, ...], str] = {}
    repeated: dict[str, str] = {}
    for effect in effects:
        if isinstance(letter := effect.event.edge.letter, Compute):
            spelling = (letter.function, *[repeated.get(value, value) for value in effect.operands])
            if (first := terms.setdefault(spelling, effect.result)) != effect.result:
                repeated[effect.result] = first
    return repeated


def _free_terms(effects: Sequence[Effect], repeated: dict[str, str]) -> set[str]:
    """The computed values with no argument that is, or has within it, a side of an assumed equality."""
    equalities = (e for e in effects if isinstance(letter := e.event.edge.letter, Compare) and letter.equal)
    above, free = {repeated.get(value, value) for effect in equalities for value in effect.operands}, set[str]()
    for effect in effects:
        if isinstance(effect.event.edge.letter, Compute):
            is_free = above.isdisjoint([repeated.get(value, value) for value in effect.operands])
            (free if is_free else above).add(effect.result)
    return free
