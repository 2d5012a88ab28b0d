"""The three questions, from a program and options to a result. Both the API and the command line come through here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..engine.budget import Budget
from ..engine.executions.execution import Execution
from ..engine.executions.frozen import FrozenMap
from ..engine.rulebook.rulebook import Rulebook
from ..engine.rulebook.variants import name_of
from ..engine.safety.verification import problem_of, verify
from ..frontend.errors import InputError
from ..report.results.base import Result, Stats
from ..report.results.verification import Verification
from ..report.verdicts import Evidence, verification, with_proof
from .options import Options

QUESTIONS = ("verify", "coherence", "ghosts")


class Answer(NamedTuple):
    """`execution` is that of the witness of `coherence` or `ghosts`. `verify` has `evidence` for each check."""

    result: Result
    execution: Execution = ()
    evidence: Sequence[Evidence] = ()


def require_question(question: str) -> None:
    if question not in QUESTIONS:
        raise InputError(f"there is no question `{question}`", hint=f"the questions are {', '.join(QUESTIONS)}")


def ask(question: str, rulebook: Rulebook, options: Options, budget: Budget) -> Answer:
    if question == "verify":
        answer = _verify(rulebook, budget, options)
    else:
        from .coherence_questions import coherence, ghosts

        answer = Answer(*(ghosts if question == "ghosts" else coherence)(rulebook, budget, options))
    return answer._replace(result=replace(answer.result, variants=rulebook.names, stats=stats_of(budget, rulebook)))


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


def _verify(rulebook: Rulebook, budget: Budget, options: Options) -> Answer:
    problem = problem_of(rulebook, budget, options.max_ghosts, options.reductions)
    result, evidence = verification(verify(problem, options.keep_going, options.strict), options.strict)
    if options.invariants or options.certificate:
        result = with_proof(result, problem, options.invariants, options.certificate)
    return Answer(result, (), evidence)
