"""The question `equiv`: from two programs and options to a result."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

from ..engine.budget import Budget, LimitReached, out_of_time
from ..engine.rulebook.rulebook import Rulebook
from ..engine.rulebook.variants import name_of
from ..engine.safety.aligning import aligned_program
from ..engine.safety.evidence import Aligned
from ..engine.safety.reachability import Problem
from ..engine.safety.verification import problem_of, verify
from ..frontend.errors import InputError
from ..frontend.flat_writer import flat_module, up_text
from ..frontend.program import Program
from ..frontend.versions.harness import Pair
from ..frontend.versions.pairs import Versions, without_sides
from ..report.differences import difference
from ..report.invariants import aligned_invariants
from ..report.results.equivalence import Equivalence, ProcedureResult, Relation, Verdict
from ..report.verdicts import NO_MODEL, verification, with_proof
from .options import Options
from .questions import stats_of

_VERDICTS: dict[str, Verdict] = {"safe": "equivalent", "unsafe": "different", "unknown": "unknown"}
_TOO_LONG = "they differ, but only on an execution that is too long to run on a model"


def equivalence(
    old: Program, new: Program, procedures: Sequence[str], on: Sequence[str], options: Options, budget: Budget
) -> Equivalence:
    """Each pair gets an equal share of the time that is left."""
    with budget.phase("parsing"):
        versions = Versions(old, new)
        pairs = versions.pairs(procedures, on)
    comparison = _Comparison(versions, options, budget)
    results = []
    for index, pair in enumerate(pairs):
        if options.timeout is not None:
            spent = time.monotonic() - budget.started
            budget.timeout = spent + max(0.0, options.timeout - spent) / (len(pairs) - index)
        results.append(comparison.result(pair))
    verdicts = {result.verdict for result in results}
    verdict: Verdict = "different" if "different" in verdicts else "unknown" if "unknown" in verdicts else "equivalent"
    no_certificate = next(iter(comparison.uncertified), None)
    if verdict != "equivalent" and (options.certificate or options.invariants):
        no_certificate = f"the verdict is {verdict}, so there is no proof"
    return Equivalence(
        file=versions.source.name,
        old=old.name,
        new=new.name,
        verdict=verdict,
        procedures=tuple(results),
        reason=next((result.reason for result in results if result.reason), None) if verdict == "unknown" else None,
        warnings=tuple(dict.fromkeys([*versions.warnings(), *comparison.warnings])),
        certificate=None if no_certificate else "(reset)\n".join(comparison.certificates) or None,
        no_certificate=no_certificate,
        rejected=comparison.rejected if verdict == "equivalent" else None,
        variants=comparison.rulebook.names if comparison.rulebook else (),
        stats=stats_of(budget, comparison.rulebook) if comparison.rulebook else None,
    )


def undecided_equivalence(old: str, new: str, options: Options, reason: str) -> Equivalence:
    variants = tuple(map(name_of, options.rules))
    return Equivalence(file=f"{old}, {new}", old=old, new=new, verdict="unknown", reason=reason, variants=variants)


class _Comparison:
    def __init__(self, versions: Versions, options: Options, budget: Budget) -> None:
        self.versions, self.options, self.budget = versions, options, budget
        self.rulebook: Rulebook | None = None
        self.rejected: str | None = None
        self.warnings: list[str] = []
        self.certificates: list[str] = []
        self.uncertified: list[str] = []

    def result(self, pair: Pair) -> ProcedureResult:
        options, budget = self.options, self.budget
        if pair.program is None:
            return ProcedureResult(pair.name, "unknown", reason=pair.mismatch)
        rulebook = self.rulebook = Rulebook(pair.program, options.rules)
        if rulebook.has_violations:
            raise InputError(
                "a variant that reports violations has no meaning for `equiv`", hint="use it with `verify`"
            )
        problem = problem_of(rulebook, budget, options.max_ghosts)
        problem.aligns_first = True
        verdicts = verify(problem, keep_going=False, strict=options.strict)
        verified, [evidence] = verification(verdicts, options.strict, self.versions.own_line)
        self.rejected = self.rejected or verified.rejected
        [assertion], [(_, _, goal)] = verified.assertions, pair.program.graph.assertions
        reason = assertion.reason and without_sides(assertion.reason)
        if reason and budget.timeout is not None and options.timeout is not None:
            reason = reason.replace(out_of_time(budget.timeout), out_of_time(options.timeout))
        result = ProcedureResult(
            pair.name, _VERDICTS[assertion.verdict], assertion.method, assertion.vacuous, None, reason
        )
        self.warnings += rulebook.warnings()
        if verdicts.has_no_model:
            self.warnings.append(NO_MODEL)
        elif result.vacuous:
            self.warnings.append(f"{pair.name}: there is no input on which both versions end")
        if result.verdict == "different":
            found = difference(self.versions, pair, evidence.story) if evidence.story else None
            result = (
                replace(result, difference=found) if found else ProcedureResult(pair.name, "unknown", reason=_TOO_LONG)
            )
        if result.verdict == "equivalent" and (options.certificate or options.invariants):
            proved = with_proof(verified, problem, options.invariants, options.certificate)
            self.certificates += filter(None, [proved.certificate])
            self.uncertified += filter(None, [proved.no_certificate])
            if proved.invariants is not None:
                result = replace(result, invariants=self.relations(problem, goal, proved.invariants))
        try:
            return replace(result, emitted=_emitted(problem, goal)) if options.emit else result
        except LimitReached as limit:
            self.warnings.append(f"{pair.name}: {limit}")
            return result

    def relations(self, problem: Problem, goal: int, by_line: Sequence[tuple[int, str]]) -> tuple[Relation, ...]:
        proof, versions = problem.findings[goal].proof, self.versions
        found = aligned_invariants(proof) if isinstance(proof, Aligned) else [((line,), text) for line, text in by_line]

        def own(lines: Sequence[int], index: int) -> tuple[int, ...]:
            return tuple(versions.own_line(line) for line in lines if versions.side_at(line) is versions.sides[index])

        return tuple(Relation(own(lines, 0), own(lines, 1), text) for lines, text in found)


def _emitted(problem: Problem, goal: int) -> str:
    program = aligned_program(problem, goal)
    return up_text(program, flat_module(program, {}, ()), (), is_flat=True)
