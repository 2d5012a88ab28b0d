"""Running one execution through the rules with nothing dropped, which is exact for any execution."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..frontend.letters import Call, Compare, Compute, Havoc, Test
from . import solver
from .actions import Actions, joined
from .automaton import EMPTY, Automaton, Outcome, State
from .budget import Budget
from .execution import CALL, Effect, Execution, Unfolding
from .rulebook import Rulebook
from .terms import leaves, read_fact, read_term, term_text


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
        if isinstance(edge.letter, Havoc) and edge.origin:
            names[written[0][1] or ""] = f"{edge.letter.target}@{edge.origin.position.line}"
        elif kind == CALL and frame and isinstance(edge.letter, Call):
            names.update((frame[x], f"{edge.letter.procedure}.{x}₀") for x in frame.keys() - dict(written))
    return names


def classes_of(state: State) -> dict[str, str]:
    """The name of each value's class, for the values that do not name their own."""
    pairs = (leaves(read_fact(fact)[1]) for fact in state if fact.startswith("equal,"))
    return {term_text(value): term_text(name) for value, name in pairs}


class Replayer:
    def __init__(self, rulebook: Rulebook, budget: Budget) -> None:
        self.rulebook = rulebook
        self.budget = budget
        self.graph = rulebook.program.graph

    def unfold(self, execution: Execution) -> Run:
        unfolding = Unfolding(self.graph)
        self.budget.work += len(execution) // 8
        return Run(unfolding.first_frame, unfolding.opening(), unfolding.follow(execution))

    def automaton(self, *concerns: str) -> Automaton:
        return Automaton(self.rulebook, self.budget, *concerns, "forgetting", "replay", cache=False)

    def letter_by_letter(self, run: Run, *concerns: str) -> Iterator[Outcome]:
        """The outcome of the start, and then of each event, until one is infeasible."""
        automaton, state = self.automaton(*concerns), EMPTY
        for actions in (run.opening, *(effect.actions(self.graph) for effect in run.effects)):
            outcome = automaton.step(state, actions)
            yield outcome
            if outcome.state is None:
                return
            state = outcome.state

    def final(self, run: Run) -> Outcome:
        """The outcome of the last letter. In one step, unless a variant may care about the order of letters."""
        if self.rulebook.allows_reductions:
            knowledge = joined(*dict.fromkeys(effect.knowledge() for effect in run.effects))
            return self.automaton("feasibility").step(EMPTY, knowledge)
        outcomes = list(self.letter_by_letter(run, "feasibility"))
        return Outcome(outcomes[-1].state, tuple(note for outcome in outcomes for note in outcome.notes))

    def blame(self, run: Run, preferred: Collection[int], excluded: Collection[int] = ()) -> list[int] | None:
        """The indexes of assumptions that contradict each other, or None if there are none.

        They are at `preferred` nodes if possible, and never at `excluded` ones.
        """
        suspects: dict[Actions, tuple[int, int]] = {}
        terms: list[Actions] = []
        used: set[str] = set()
        for index in reversed(range(len(run.effects))):
            effect = run.effects[index]
            if isinstance(effect.event.edge.letter, Compare | Test) and effect.event.edge.source not in excluded:
                claim = (1 if effect.event.edge.source in preferred else 2, index)
                suspects[effect.knowledge()] = min(claim, suspects.get(effect.knowledge(), claim))
                used.update(effect.operands)
            elif isinstance(effect.event.edge.letter, Compute) and effect.result in used:
                terms.append(effect.knowledge())
                used.update(effect.operands)
        if not suspects:
            return None
        facts = ["step(0,0,0).", *(f"letter(0,{term})." for term in terms)]
        facts += [f"suspect({index},{action},{reluctance})." for action, (reluctance, index) in suspects.items()]
        self.budget.rounds += 1
        self.budget.work += 100 + len(facts)
        programs = [*self.rulebook.texts("feasibility", "blame"), "".join(facts)]
        answer = solver.choose(programs, self.budget, ["--heuristic=Domain"])
        if answer is None:
            return None
        return sorted(int(atom[len("blamed(") : -1]) for atom in answer if atom.startswith("blamed("))
