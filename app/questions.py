"""The three questions, from a program and options to a result. Both the API and the command line come through here."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from ..engine.budget import Budget
from ..engine.executions.execution import Execution
from ..engine.executions.witness import FrozenMap
from ..engine.rulebook.rulebook import Rulebook
from ..engine.rulebook.variants import name_of
from ..engine.safety.verification import verify
from ..report.results.base import Result, Stats
from ..report.results.verification import Verification
from ..report.verdicts import verification, with_proof
from .options import Options

QUESTIONS = ("verify", "coherence", "ghosts")


class Answer(NamedTuple):
    """`execution` is that of the result's witness, if it has one."""

    result: Result
    execution: Execution = ()


def ask(question: str, rulebook: Rulebook, options: Options, budget: Budget) -> Answer:
    answering = _verify
    if question != "verify":
        from .coherence_questions import coherence, ghosts

        answering = ghosts if question == "ghosts" else coherence
    result, execution = answering(rulebook, budget, options)
    return Answer(replace(result, variants=rulebook.names, stats=stats_of(budget, rulebook)), execution)


def stats_of(budget: Budget, rulebook: Rulebook) -> Stats:
    counts = budget.states, budget.transitions, budget.evaluated, budget.rounds
    return Stats(*counts, FrozenMap(budget.seconds), rulebook.own.unfired() if rulebook.own else ())


def undecided(question: str, file: str, options: Options, reason: str) -> Result:
    """The result of a question that was stopped from outside."""
    from ..report.results.coherence import Coherence, Ghosts

    common: dict[str, Any] = {"file": file, "reason": reason, "variants": tuple(map(name_of, options.rules))}
    if question == "ghosts":
        return Ghosts(k=options.k, max_ghosts=options.max_ghosts, decided=False, **common)
    return Verification(verdict="unknown", **common) if question == "verify" else Coherence(coherent=None, **common)


def _verify(rulebook: Rulebook, budget: Budget, options: Options) -> tuple[Result, Execution]:
    verdicts = verify(rulebook, budget, options.max_ghosts, options.reductions, options.keep_going)
    result, execution = verification(verdicts)
    if options.invariants or options.certificate:
        result = with_proof(result, verdicts.problem, options.invariants, options.certificate)
    return result, execution
