"""Why an execution is infeasible."""

from __future__ import annotations

from collections.abc import Collection

from ...frontend.letters import Compare, Compute, Test
from ..asp import solver
from ..automaton.actions import Actions
from .replay import SHORT_RUN, Replayer, Run

_SHORT_RUN_UNDER_AXIOMS = 32
_RELUCTANCE = {True: 1, False: 2}


def blame(replayer: Replayer, run: Run, preferred: Collection[int], excluded: Collection[int] = ()) -> list[int] | None:
    """The indexes of assumptions that contradict each other, or None if there are none.

    They are at `preferred` nodes if possible, and never at `excluded` ones.
    """
    indexes, largest_class = _assumptions_and_their_terms(run, excluded), 0
    # With an axiom such as transitivity, choosing among many assumptions grounds too many instances.
    is_costly = bool(replayer.rulebook.variants) and len(indexes) > _SHORT_RUN_UNDER_AXIOMS
    if len(indexes) > SHORT_RUN or is_costly:
        state, length, largest_class = replayer.closure([run.effects[index] for index in indexes])
        indexes = indexes[:length] if state is None else []
    facts, suspects = ["step(0,0,0)."], dict[Actions, tuple[int, int]]()
    for index in indexes:
        edge, action = run.effects[index].event.edge, run.effects[index].knowledge()
        if isinstance(edge.letter, Compute):
            facts.append(f"letter(0,{action}).")
        else:
            claim = _RELUCTANCE[edge.source in preferred], index
            suspects[action] = min(claim, suspects.get(action, claim))
    # Choosing among the reasons for a very large class would cost more than remembering them all.
    if not suspects or largest_class > SHORT_RUN or is_costly:
        return sorted(index for _, index in suspects.values()) or None
    facts += [f"suspect({index},{action},{reluctance})." for action, (reluctance, index) in suspects.items()]
    budget, text = replayer.budget, "".join(facts)
    budget.spend_round(len(facts))
    programs = [replayer.rulebook.signature_for(text), *replayer.rulebook.texts("feasibility", "blame"), text]
    answer = solver.choose(programs, budget, ["--heuristic=Domain"])
    if answer is None:
        return None
    return sorted(int(atom[len("blamed(") : -1]) for atom in answer if atom.startswith("blamed("))


def _assumptions_and_their_terms(run: Run, excluded: Collection[int]) -> list[int]:
    indexes: list[int] = []
    used: set[str] = set()
    for index in reversed(range(len(run.effects))):
        effect, edge = run.effects[index], run.effects[index].event.edge
        is_assumption = isinstance(edge.letter, Compare | Test) and edge.source not in excluded
        if is_assumption or (isinstance(edge.letter, Compute) and effect.result in used):
            indexes.append(index)
            used.update(effect.operands)
    return indexes[::-1]
