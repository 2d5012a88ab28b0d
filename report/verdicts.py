"""From the ladder's findings to the result of `verify`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..engine.execution import Execution
from ..engine.findings import NO_MODEL, VIOLATION, Invariants
from ..engine.inquiry import Inquiry
from ..engine.narration import Narration
from ..engine.verification import Verdicts, is_literally_false, with_proofs
from .results import AssertionResult, Verification


def verification(verdicts: Verdicts) -> tuple[Verification, Execution]:
    """The result, and the execution of its counterexample, or else of its first doubt."""
    inquiry = verdicts.inquiry
    results = dict(_assertion_results(verdicts))
    unsafe, unknown = ([goal for goal in results if results[goal].verdict == word] for word in ("unsafe", "unknown"))
    result = Verification(
        file=inquiry.program.name,
        verdict="unsafe" if unsafe else "unknown" if unknown else "safe",
        assertions=tuple(results.values()),
        counterexample=results[unsafe[0]].counterexample if unsafe else None,
        reason=results[unknown[0]].reason if unknown and not unsafe else None,
        warnings=tuple(_warnings(inquiry, results)),
        advice=tuple(_advice(inquiry, verdicts.limit)) if unknown else (),
    )
    executions = [inquiry.findings[goal].execution for goal in unsafe]
    executions += [inquiry.alarms[goal].execution for goal in unknown if goal in inquiry.alarms]
    return result, executions[0] if executions else ()


def _assertion_results(verdicts: Verdicts) -> Iterator[tuple[int, AssertionResult]]:
    inquiry, limit, reached = verdicts
    for statement, node, failure in inquiry.graph.assertions:
        vacuous = not reached[node] if node in reached else None
        blank = AssertionResult(
            *statement.position, inquiry.program.printer().step(statement), "unknown", None, vacuous
        )
        yield failure, _filled(blank, failure, inquiry, limit)
    if inquiry.rulebook.has_violations:
        blank = AssertionResult(0, 0, "no violation that the variants define", "unknown")
        found = inquiry.findings.get(VIOLATION)
        if found and found.counterexample:
            column = found.counterexample.steps[-1].column if found.counterexample.steps else 1
            blank = AssertionResult(found.counterexample.line, column, f"violation {found.what or ''}", "unknown")
        yield VIOLATION, _filled(blank, VIOLATION, inquiry, limit)


def _warnings(inquiry: Inquiry, results: dict[int, AssertionResult]) -> Iterator[str]:
    if not results:
        yield "there is no assertion to check"
    for law in inquiry.rulebook.idle_laws():
        yield f"`{law}` has no effect until `axiom {law}(…);` names a symbol"
    for assertion in inquiry.graph.assertions:
        result = results[assertion.failure]
        if result.vacuous:
            yield f"line {result.line}: this assertion is vacuous: no feasible execution reaches it"
        elif result.vacuous is None and result.verdict == "safe" and not is_literally_false(assertion):
            yield f"line {result.line}: could not tell whether any feasible execution reaches this assertion"


def _filled(blank: AssertionResult, goal: int, inquiry: Inquiry, limit: str | None) -> AssertionResult:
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


def with_proof(result: Verification, inquiry: Inquiry, invariants: bool, as_smt: bool) -> Verification:
    if result.verdict != "safe":
        return replace(result, no_certificate=f"the verdict is {result.verdict}, so there is no proof")
    if inquiry.rulebook.has_user_rules or not inquiry.rulebook.allows_reductions:
        return replace(result, no_certificate="the meaning of a rule variant other than an axiom is not known to SMT")
    findings = with_proofs(inquiry)
    lacking = next((finding for finding in findings.values() if finding.proof is None), None)
    if lacking:
        return replace(result, no_certificate=f"it was proved by {lacking.method}, which leaves no invariant to state")
    if as_smt:
        from .certificate import certificate

        result = replace(result, certificate=certificate(inquiry.program, findings))
    if invariants:
        from .invariants import loop_invariants

        proofs = {id(f.proof): f.proof for f in findings.values() if isinstance(f.proof, Invariants)}
        result = replace(result, invariants=loop_invariants(inquiry.program, proofs.values()))
    return result
