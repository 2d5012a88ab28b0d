"""From the ladder's findings to the result of `verify`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..engine.executions.execution import Execution, last_position
from ..engine.safety.evidence import VIOLATION
from ..engine.safety.reachability import Problem
from ..engine.safety.verification import Verdicts, can_be_vacuous, with_proofs
from ..frontend.cfg import Assertion
from ..frontend.syntax import FREE
from .results.verification import AssertionResult, Verification

if TYPE_CHECKING:
    from .counterexamples import Story

NO_MODEL = "the laws contradict each other: no data model obeys them, so every proof is vacuous"
_MAX_ASSUMPTIONS_NAMED = 6


class Evidence(NamedTuple):
    """What stands behind one check's result: the execution of its counterexample or its doubt, if it has one."""

    result: AssertionResult
    execution: Execution = ()
    story: Story | None = None
    advice: tuple[str, ...] = ()


def verification(
    verdicts: Verdicts, strict: bool, line_of: Callable[[int], int] = int
) -> tuple[Verification, list[Evidence]]:
    """`line_of` gives the line that a text names, for a program that is made of several files."""
    problem = verdicts.problem
    evidence = list(_evidence(verdicts, line_of))
    results = tuple(item.result for item in evidence)
    unsafe, unknown = ([result for result in results if result.verdict == word] for word in ("unsafe", "unknown"))
    result = Verification(
        file=problem.program.name,
        verdict="unsafe" if unsafe else "unknown" if unknown else "safe",
        assertions=results,
        counterexample=unsafe[0].counterexample if unsafe else None,
        reason=unknown[0].reason if unknown and not unsafe else None,
        warnings=tuple(_warnings(verdicts, results)),
        advice=tuple(dict.fromkeys(advice for item in evidence for advice in item.advice)),
    )
    return _held_to_strict(result, verdicts) if strict and result.verdict == "safe" else result, evidence


def _held_to_strict(result: Verification, verdicts: Verdicts) -> Verification:
    if not result.assertions:
        return replace(result, rejected="there is nothing to check")
    if verdicts.has_no_model or any(assertion.vacuous for assertion in result.assertions):
        return replace(result, rejected="the proof is vacuous")
    if any(can_be_vacuous(a) and a.node not in verdicts.reached for a in verdicts.problem.graph.assertions):
        return replace(result, rejected="the proof may be vacuous")
    return result


def _blanks(verdicts: Verdicts) -> Iterator[tuple[int, AssertionResult]]:
    problem, printer = verdicts.problem, verdicts.problem.program.printer()
    for assertion in problem.graph.assertions:
        statement, node, failure = assertion
        vacuous = not verdicts.reached[node] if node in verdicts.reached else None
        access = statement.keyword if assertion.is_memory_check else None
        yield (
            failure,
            AssertionResult(*statement.position, printer.step(statement), "unknown", None, vacuous, access=access),
        )
    if problem.rulebook.has_violations:
        found = problem.findings.get(VIOLATION)
        if found and found.reachable:
            yield (
                VIOLATION,
                AssertionResult(*last_position(found.execution), f"violation {found.what or ''}", "unknown"),
            )
        else:
            yield VIOLATION, AssertionResult(0, 0, "no violation that the variants define", "unknown")


def _evidence(verdicts: Verdicts, line_of: Callable[[int], int]) -> Iterator[Evidence]:
    problem = verdicts.problem
    if problem.pending:
        from ..engine.executions.source_steps import SourceSteps
        from .doubts import doubts

        open_goals = doubts(problem, verdicts.limit, line_of)
    for goal, blank in _blanks(verdicts):
        finding = problem.findings.get(goal)
        if finding is None:
            reason, execution, advice = open_goals[goal]
            steps = SourceSteps.of(problem.program, execution).steps
            yield Evidence(replace(blank, reason=reason, doubt=steps), execution, None, advice)
        elif finding.reachable:
            yield _failure(problem, goal, blank, line_of)
        else:
            yield Evidence(replace(blank, verdict="safe", method=finding.method))


def _failure(problem: Problem, goal: int, blank: AssertionResult, line_of: Callable[[int], int]) -> Evidence:
    from .counterexamples import counterexample, story

    finding, fault = problem.findings[goal], None
    told = story(problem.rulebook, finding, line_of)
    if told and blank.access:
        is_freed = told.provenance.element(told.run.effects[-1].operands[0]) in told.provenance.freed
        fault = "null dereference" if not is_freed else "double free" if blank.access == FREE else "use after free"
    found = counterexample(problem.program, finding, told)
    result = replace(blank, verdict="unsafe", method=finding.method, counterexample=found, vacuous=False, fault=fault)
    return Evidence(result, finding.execution, told)


def _warnings(verdicts: Verdicts, results: tuple[AssertionResult, ...]) -> Iterator[str]:
    problem, rulebook = verdicts.problem, verdicts.problem.rulebook
    yield from problem.program.warnings()
    if not results:
        yield "there is no assertion to check"
    yield from rulebook.warnings()
    if verdicts.has_no_model:
        yield NO_MODEL
    if rulebook.own and any(result.verdict == "unsafe" for result in results):
        for name in rulebook.own.equating():
            yield f"{name} adds equalities: the model obeys its rules on this execution's terms only"
    for assertion, result in zip(problem.graph.assertions, results, strict=False):
        if result.vacuous:
            why = _why_vacuous(verdicts, assertion)
            yield f"line {result.line}: this assertion is vacuous: no feasible execution reaches it{why}"
        elif result.vacuous is None and result.verdict == "safe" and can_be_vacuous(assertion):
            yield f"line {result.line}: could not tell whether any feasible execution reaches this assertion"


def _why_vacuous(verdicts: Verdicts, assertion: Assertion) -> str:
    origins, program = verdicts.contradictions.get(assertion.node), verdicts.problem.program
    if origins is None:
        return ""
    if not origins:
        return ", since every way to it has an `assume(false)`, an endless loop or a jump past it"
    named = [f"`{program.printer().step(origin)}` on line {origin.position.line}" for origin in origins]
    named[_MAX_ASSUMPTIONS_NAMED:] = ["more"] if len(named) > _MAX_ASSUMPTIONS_NAMED else []
    under_laws = " under the laws" * bool(program.all_laws())
    if len(named) == 1:
        return f", since {named[0]} cannot go that way{under_laws}"
    return f", since {', '.join(named[:-1])} and {named[-1]} contradict each other{under_laws}"


def with_proof(result: Verification, problem: Problem, invariants: bool, as_smt: bool) -> Verification:
    if result.verdict != "safe":
        return replace(result, no_certificate=f"the verdict is {result.verdict}, so there is no proof")
    if problem.rulebook.has_user_rules or not problem.rulebook.allows_reductions:
        return replace(result, no_certificate="the meaning of a rule variant other than an axiom is not known to SMT")
    findings = with_proofs(problem)
    lacking = next((finding for finding in findings.values() if finding.proof is None), None)
    if lacking:
        return replace(result, no_certificate=f"it was proved by {lacking.method}, which leaves no invariant to state")
    if as_smt and problem.rulebook.has_heap:
        result = replace(result, no_certificate="the summary of a heap has no translation to SMT-LIB")
    elif as_smt:
        from .certificate import certificate

        result = replace(result, certificate=certificate(problem.program, findings))
    if invariants:
        from .invariants import loop_invariants

        result = replace(result, invariants=loop_invariants(problem.program, findings))
    return result
