"""The three questions, from a program and options to a result. Both the API and the command line come through here."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, NamedTuple

from ..engine.asp.rulebook import Rulebook
from ..engine.budget import Budget, LimitReached
from ..engine.executions.execution import Execution
from ..engine.executions.witness import FrozenMap
from ..engine.safety.verification import verify
from ..frontend.errors import counted
from ..frontend.program import Program
from ..report.results.base import Result, Stats
from ..report.results.coherence import Coherence, Ghosts
from ..report.results.verification import Verification
from ..report.verdicts import verification, with_proof
from .options import Options

QUESTIONS = ("verify", "coherence", "ghosts")


class Answer(NamedTuple):
    """`execution` is that of the result's witness, if it has one."""

    result: Result
    execution: Execution = ()


def ask(question: str, program: Program, options: Options, budget: Budget) -> Answer:
    rulebook = Rulebook(program, options.rules)
    answering = {"verify": _verify, "coherence": _coherence, "ghosts": _ghosts}[question]
    result, execution = answering(rulebook, budget, options)
    return Answer(replace(result, variants=rulebook.names, stats=stats_of(budget)), execution)


def stats_of(budget: Budget) -> Stats:
    return Stats(budget.states, budget.transitions, budget.evaluated, budget.rounds, FrozenMap(budget.seconds))


def undecided(question: str, file: str, options: Options, reason: str) -> Result:
    """The result of a question that was stopped from outside."""
    common: dict[str, Any] = {"file": file, "reason": reason, "variants": tuple(map(os.fspath, options.rules))}
    if question == "ghosts":
        return Ghosts(k=options.k, max_ghosts=options.max_ghosts, decided=False, **common)
    return Verification(verdict="unknown", **common) if question == "verify" else Coherence(coherent=None, **common)


def _verify(rulebook: Rulebook, budget: Budget, options: Options) -> Answer:
    verdicts = verify(rulebook, budget, options.max_ghosts, options.reductions)
    result, execution = verification(verdicts)
    if options.invariants or options.certificate:
        result = with_proof(result, verdicts.problem, options.invariants, options.certificate)
    return Answer(result, execution)


def _coherence(rulebook: Rulebook, budget: Budget, _: Options) -> Answer:
    from ..engine.coherence.decision import find_violation, refuse_axioms

    refuse_axioms(rulebook)
    name = rulebook.program.name
    try:
        violation, execution = find_violation(rulebook, budget) or (None, ())
    except LimitReached as limit:
        return Answer(Coherence(file=name, coherent=None, reason=str(limit)))
    return Answer(Coherence(file=name, coherent=violation is None, violation=violation), execution)


def _ghosts(rulebook: Rulebook, budget: Budget, options: Options) -> Answer:
    from ..engine.coherence.decision import GhostSearch, refuse_axioms

    refuse_axioms(rulebook)
    most = options.max_ghosts if options.k is None else options.k
    blank = Ghosts(file=rulebook.program.name, k=options.k, max_ghosts=most, decided=False)
    search = GhostSearch(rulebook, budget, options.reductions)
    try:
        least, execution = search.least(most)
    except LimitReached as limit:
        known = f"; it needs more than {counted(search.refuted, 'ghost')}" if search.refuted >= 0 else ""
        return Answer(replace(blank, reason=f"{limit}{known}"))
    shortage = search.explain(execution, most if least is None else least - 1) if execution else None
    k_coherent = None if options.k is None else least is not None
    result = replace(blank, decided=True, k_coherent=k_coherent, min_ghosts=least, shortage=shortage)
    if options.emit and least is not None:
        result = _with_emitted(result, rulebook, budget, least if options.k is None else options.k)
    return Answer(result, execution)


def _with_emitted(result: Ghosts, rulebook: Rulebook, budget: Budget, ghosts: int) -> Ghosts:
    from ..engine.coherence.placement import place_in_program
    from ..frontend.ghost_writer import with_ghosts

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
