"""From the ladder's findings to the result of `verify`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..engine.executions.execution import Execution
from ..engine.executions.source_steps import SourceSteps
from ..engine.safety.evidence import NO_FINITE_MODEL, NO_MODEL, VIOLATION
from ..engine.safety.reachability import Problem
from ..engine.safety.verification import AFTER_A_BUG, Verdicts, can_be_vacuous, with_proofs
from ..frontend.cfg import Assertion
from ..frontend.syntax import FREE
from .results.verification import AssertionResult, Verification


def verification(verdicts: Verdicts, line_of: Callable[[int], int] = int) -> tuple[Verification, Execution]:
    """The result, and the execution of its counterexample, or else of its first doubt.

    `line_of` gives the line that a reason names, for a program that is made of several files.
    """
    problem = verdicts.problem
    results = dict(_assertion_results(verdicts, line_of))
    unsafe, unknown = ([goal for goal in results if results[goal].verdict == word] for word in ("unsafe", "unknown"))
    result = Verification(
        file=problem.program.name,
        verdict="unsafe" if unsafe else "unknown" if unknown else "safe",
        assertions=tuple(results.values()),
        counterexample=results[unsafe[0]].counterexample if unsafe else None,
        reason=results[unknown[0]].reason if unknown and not unsafe else None,
        warnings=tuple(_warnings(verdicts, results)),
        advice=tuple(_advice(problem, verdicts.limit)) if unknown else (),
    )
    executions = [problem.findings[goal].execution for goal in unsafe]
    executions += [problem.alarms[goal].execution for goal in unknown if goal in problem.alarms]
    return result, executions[0] if executions else ()


def _assertion_results(verdicts: Verdicts, line_of: Callable[[int], int]) -> Iterator[tuple[int, AssertionResult]]:
    problem, limit, reached, _ = verdicts
    for assertion in problem.graph.assertions:
        statement, node, failure = assertion
        vacuous = not reached[node] if node in reached else None
        blank = AssertionResult(
            *statement.position, problem.program.printer().step(statement), "unknown", None, vacuous
        )
        result = _filled(blank, failure, problem, limit, line_of)
        if assertion.is_memory_check:
            result = replace(result, access=statement.keyword, fault=_fault(problem, assertion))
        yield failure, result
    if problem.rulebook.has_violations:
        blank = AssertionResult(0, 0, "no violation that the variants define", "unknown")
        found = problem.findings.get(VIOLATION)
        if found and found.counterexample:
            column = found.counterexample.steps[-1].column if found.counterexample.steps else 1
            blank = AssertionResult(found.counterexample.line, column, f"violation {found.what or ''}", "unknown")
        yield VIOLATION, _filled(blank, VIOLATION, problem, limit, line_of)


def _fault(problem: Problem, assertion: Assertion) -> str | None:
    finding = problem.findings.get(assertion.failure)
    if not (finding and finding.element and finding.counterexample):
        return None
    [cell] = problem.replayer.unfold(finding.execution).effects[-1].operands
    heap = finding.counterexample.steps[-1].heap
    if not heap or finding.element(cell) not in heap.freed:
        return "null dereference"
    return "double free" if assertion.statement.keyword == FREE else "use after free"


def _warnings(verdicts: Verdicts, results: dict[int, AssertionResult]) -> Iterator[str]:
    problem, rulebook = verdicts.problem, verdicts.problem.rulebook
    yield from problem.program.warnings()
    if not results:
        yield "there is no assertion to check"
    yield from rulebook.warnings()
    if verdicts.has_no_model:
        yield "the laws contradict each other: no data model obeys them, so every proof is vacuous"
    if rulebook.own and any(result.verdict == "unsafe" for result in results.values()):
        for name in rulebook.own.equating():
            yield f"{name} adds equalities: the model obeys its rules on this execution's terms only"
    for assertion in problem.graph.assertions:
        result = results[assertion.failure]
        if result.vacuous:
            yield f"line {result.line}: this assertion is vacuous: no feasible execution reaches it"
        elif result.vacuous is None and result.verdict == "safe" and can_be_vacuous(assertion):
            yield f"line {result.line}: could not tell whether any feasible execution reaches this assertion"


def _filled(
    blank: AssertionResult, goal: int, problem: Problem, limit: str | None, line_of: Callable[[int], int]
) -> AssertionResult:
    finding, alarm = problem.findings.get(goal), problem.alarms.get(goal)
    if finding and finding.reachable:
        return replace(
            blank, verdict="unsafe", method=finding.method, counterexample=finding.counterexample, vacuous=False
        )
    if finding:
        return replace(blank, verdict="safe", method=finding.method)
    reason = "; ".join(filter(None, [limit, problem.gave_up])) or "every method was tried"
    if alarm is None:
        return replace(blank, reason=reason)
    from ..engine.safety.losses import what_was_lost

    doubt = SourceSteps.of(problem.program, alarm.execution).steps
    reason += f"; an execution could not be ruled out in general: {alarm.why}"
    lost = what_was_lost(problem.rulebook, alarm.execution, line_of) if alarm.is_false else None
    return replace(blank, reason=f"{reason}: {lost}" if lost else reason, doubt=doubt)


def _advice(problem: Problem, limit: str | None) -> Iterator[str]:
    alarms = [problem.alarms[goal] for goal in problem.pending if goal in problem.alarms]
    if limit == AFTER_A_BUG:
        yield "mend the bug, or pass --keep-going"
        return
    if limit:
        yield f"raise {'--timeout' if 'time' in limit else '--max-states'}"
    if any(alarm.why == NO_MODEL for alarm in alarms):
        yield "check the variants: they accept an execution that is infeasible under the usual meaning"
    elif any(alarm.why == NO_FINITE_MODEL for alarm in alarms):
        yield "read the execution: it may be a real failure that only an infinite model shows"
    elif problem.rulebook.has_heap:
        yield from ["keep in a variable the cell that the execution comes back to"] if alarms else []
    elif alarms and (problem.rulebook.needs_bounds or problem.rulebook.has_laws):
        yield "keep the term that is lost in a variable"
    elif alarms:
        yield "raise --max-ghosts, or keep in a variable the term that `uninterp coherence` says is dropped"
        yield "assume equalities earlier, before terms are built on their two sides"


def with_proof(result: Verification, problem: Problem, invariants: bool, as_smt: bool) -> Verification:
    if result.verdict != "safe":
        return replace(result, no_certificate=f"the verdict is {result.verdict}, so there is no proof")
    if problem.rulebook.has_user_rules or not problem.rulebook.allows_reductions:
        return replace(result, no_certificate="the meaning of a rule variant other than an axiom is not known to SMT")
    if as_smt and problem.rulebook.has_heap:
        result, as_smt = (
            replace(result, no_certificate="the summary of a heap cannot be stated in SMT-LIB's logic of functions"),
            False,
        )
    findings = with_proofs(problem)
    lacking = next((finding for finding in findings.values() if finding.proof is None), None)
    if lacking:
        return replace(result, no_certificate=f"it was proved by {lacking.method}, which leaves no invariant to state")
    if as_smt:
        from .certificate import certificate

        result = replace(result, certificate=certificate(problem.program, findings))
    if invariants:
        from .invariants import loop_invariants

        result = replace(result, invariants=loop_invariants(problem.program, findings))
    return result
