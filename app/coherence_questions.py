"""The questions `coherence` and `ghosts`, from a program and options to a result and its witness's execution."""

from __future__ import annotations

from dataclasses import replace

from ..engine.budget import Budget, LimitReached
from ..engine.coherence.decision import GhostSearch, find_violation, refuse_axioms
from ..engine.coherence.placement import place_in_program
from ..engine.executions.execution import Execution
from ..engine.rulebook.rulebook import Rulebook
from ..frontend.errors import counted
from ..frontend.ghost_writer import with_ghosts
from ..report.results.base import Result
from ..report.results.coherence import Coherence, Ghosts
from .options import Options


def coherence(rulebook: Rulebook, budget: Budget, options: Options) -> tuple[Result, Execution]:

    refuse_axioms(rulebook)
    name = rulebook.program.name
    try:
        violation, execution = find_violation(rulebook, budget) or (None, ())
    except LimitReached as limit:
        return Coherence(file=name, coherent=None, reason=str(limit)), ()
    return Coherence(file=name, coherent=violation is None, violation=violation), execution


def ghosts(rulebook: Rulebook, budget: Budget, options: Options) -> tuple[Result, Execution]:

    refuse_axioms(rulebook)
    most = options.max_ghosts if options.k is None else options.k
    blank = Ghosts(file=rulebook.program.name, k=options.k, max_ghosts=most, decided=False)
    search = GhostSearch(rulebook, budget, options.reductions)
    try:
        least, execution = search.least(most)
    except LimitReached as limit:
        known = f"; it needs more than {counted(search.refuted, 'ghost')}" if search.refuted >= 0 else ""
        return replace(blank, reason=f"{limit}{known}"), ()
    shortage = search.explain(execution, most if least is None else least - 1) if execution else None
    k_coherent = None if options.k is None else least is not None
    result = replace(blank, decided=True, k_coherent=k_coherent, min_ghosts=least, shortage=shortage)
    if options.emit and least is not None:
        result = _with_emitted(result, rulebook, budget, least if options.k is None else options.k)
    return result, execution


def _with_emitted(result: Ghosts, rulebook: Rulebook, budget: Budget, ghosts: int) -> Ghosts:

    try:
        with budget.phase("placement"):
            placement = place_in_program(rulebook, budget, ghosts)
    except LimitReached as limit:
        return replace(result, reason=str(limit), not_emitted="the search for a placement did not finish")
    if placement is None:
        why = f"it is {ghosts}-coherent, but no fixed placement of {counted(ghosts, 'ghost')} exists"
        advice = "the right choice depends on the execution, and `uninterp trace --ghosts` shows it for any one"
        return replace(result, not_emitted=f"{why}: {advice}")
    return replace(result, emitted=with_ghosts(rulebook.program, placement))
