"""The three questions, from a program and options to a result. Both the API and the command line come through here."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from .engine import verification
from .engine.budget import Budget, LimitReached
from .engine.execution import Execution
from .engine.inquiry import NO_MODEL, VIOLATION, Inquiry, Invariants
from .engine.narration import Narration
from .engine.rulebook import Rulebook
from .engine.witness import FrozenMap
from .frontend.errors import counted
from .frontend.program import Program
from .options import Options
from .report.results import AssertionResult, Coherence, Ghosts, Result, Stats, Verdict, Verification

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
    program = rulebook.program
    verdicts = verification.verify(rulebook, budget, options.max_ghosts, options.reductions)
    inquiry = verdicts.inquiry
    results, warnings = {}, [] if inquiry.findings or inquiry.pending else ["there is no assertion to check"]
    for assertion in program.graph.assertions:
        line, column = assertion.statement.position
        blank = AssertionResult(line, column, program.printer().step(assertion.statement), "unknown")
        result = _assertion_result(blank, assertion.failure, inquiry, verdicts.limit)
        if result.verdict == "safe" and not verification.is_literally_false(assertion):
            reached = verdicts.reached.get(assertion.node)
            result = replace(result, vacuous=None if reached is None else not reached)
            if reached is None:
                warnings.append(f"line {line}: could not tell whether any feasible execution reaches this assertion")
            elif not reached:
                warnings.append(f"line {line}: this assertion is vacuous: no feasible execution reaches it")
        results[assertion.failure] = result
    if rulebook.has_violations:
        found = inquiry.findings.get(VIOLATION)
        last = found.counterexample.steps[-1:] if found and found.counterexample else ()
        text = f"violation {found.what}" if found and found.what else "no violation that the variants define"
        blank = AssertionResult(last[0].line if last else 0, last[0].column if last else 0, text, "unknown")
        results[VIOLATION] = _assertion_result(blank, VIOLATION, inquiry, verdicts.limit)
    unsafe, unknown = ([goal for goal in results if results[goal].verdict == word] for word in ("unsafe", "unknown"))
    verdict: Verdict = "unsafe" if unsafe else "unknown" if unknown else "safe"
    answer = Verification(
        file=program.name,
        verdict=verdict,
        assertions=tuple(results.values()),
        counterexample=results[unsafe[0]].counterexample if unsafe else None,
        reason=results[unknown[0]].reason if verdict == "unknown" else None,
        warnings=tuple(warnings),
        advice=tuple(_advice(inquiry, verdicts.limit)) if unknown else (),
    )
    if options.invariants or options.certificate:
        answer = _with_proof(answer, inquiry, options)
    executions = [inquiry.findings[goal].execution for goal in unsafe]
    executions += [inquiry.alarms[goal].execution for goal in unknown if goal in inquiry.alarms]
    return Answer(answer, executions[0] if executions else ())


def _assertion_result(blank: AssertionResult, goal: int, inquiry: Inquiry, limit: str | None) -> AssertionResult:
    finding, alarm = inquiry.findings.get(goal), inquiry.alarms.get(goal)
    if finding and finding.reachable:
        return replace(
            blank, verdict="unsafe", method=finding.method, counterexample=finding.counterexample, vacuous=False
        )
    if finding:
        return replace(blank, verdict="safe", method=finding.method)
    reason = limit or "every method was tried"
    if alarm is None:
        return replace(blank, reason=reason)
    doubt = Narration.of(inquiry.program, alarm.execution).steps
    return replace(blank, reason=f"{reason}; an execution could not be ruled out in general: {alarm.why}", doubt=doubt)


def _advice(inquiry: Inquiry, limit: str | None) -> Iterator[str]:
    alarms = [inquiry.alarms[goal] for goal in inquiry.pending if goal in inquiry.alarms]
    if limit:
        yield f"raise {'--timeout' if 'time' in limit else '--max-states'}"
    if any(alarm.why == NO_MODEL for alarm in alarms):
        yield "check the variants: they accept an execution that is infeasible under the usual meaning"
    elif alarms:
        yield "raise --max-ghosts, or keep in a variable the term that `uninterp coherence` says is dropped"
        yield "assume equalities earlier, before terms are built on their two sides"


def _with_proof(result: Verification, inquiry: Inquiry, options: Options) -> Verification:
    if result.verdict != "safe":
        return replace(result, no_certificate=f"the verdict is {result.verdict}, so there is no proof")
    if inquiry.rulebook.has_user_rules or not inquiry.rulebook.allows_reductions:
        return replace(result, no_certificate="the meaning of a rule variant other than an axiom is not known to SMT")
    findings = verification.with_proofs(inquiry)
    lacking = next((finding for finding in findings.values() if finding.proof is None), None)
    if lacking:
        return replace(result, no_certificate=f"it was proved by {lacking.method}, which leaves no invariant to state")
    if options.certificate:
        from .report.certificate import certificate

        result = replace(result, certificate=certificate(inquiry.program, findings))
    if options.invariants:
        from .report.invariants import loop_invariants

        proofs = {id(f.proof): f.proof for f in findings.values() if isinstance(f.proof, Invariants)}
        result = replace(result, invariants=loop_invariants(inquiry.program, proofs.values()))
    return result


def _coherence(rulebook: Rulebook, budget: Budget, _: Options) -> Answer:
    from .engine.coherence import find_violation, refuse_axioms

    refuse_axioms(rulebook)
    name = rulebook.program.name
    try:
        violation, execution = find_violation(rulebook, budget) or (None, ())
    except LimitReached as limit:
        return Answer(Coherence(file=name, coherent=None, reason=str(limit)))
    return Answer(Coherence(file=name, coherent=violation is None, violation=violation), execution)


def _ghosts(rulebook: Rulebook, budget: Budget, options: Options) -> Answer:
    from .engine.coherence import GhostSearch, refuse_axioms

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
    from .engine.placement import place_in_program
    from .frontend.rewriting import with_ghosts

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
