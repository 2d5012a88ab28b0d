"""What a worker does for one file, and the three questions in particular."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ...engine.budget import Budget
from ...engine.rulebook.rulebook import Rulebook
from ...frontend.errors import InputError
from ...frontend.program import from_source
from ...frontend.source import Source
from ...report.results.base import BAD_INPUT, UNDECIDED, Result, Stats, failure, headline, result_text, stats_text
from ...report.results.verification import Verification
from ..inputs import read
from ..options import Options
from ..questions import QUESTIONS, Answer, ask, stats_of, undecided
from .output import Output, encoded, remark, style_of

if TYPE_CHECKING:
    from ...report.results.equivalence import Equivalence


def work(arguments: Namespace, options: Options, file: str, source: Source | None) -> Output:
    budget = options.budget(lambda text: remark(f"{file}: {text}"))
    with budget.phase("parsing"):
        program = from_source(source or read(file), None, options.entry)
        rulebook = Rulebook(program, options.rules)
    if arguments.command in QUESTIONS:
        output = _answered(arguments, rulebook, budget, ask(arguments.command, rulebook, options, budget))
    else:
        from .workbench import COMMANDS

        output = COMMANDS[arguments.command](arguments, rulebook, options, budget)
    if arguments.command != "verify":
        warnings = [f"{file}: warning: {text}" for text in (*program.warnings(), *rulebook.warnings())]
        output = output._replace(remarks=(*warnings, *output.remarks))
    return with_stats(output, arguments, file, stats_of(budget, rulebook)) if arguments.stats else output


def refused(arguments: Namespace, file: str, error: InputError) -> Output:
    result = failure(file, error)
    return Output(BAD_INPUT, "", result.to_json() if arguments.json else None, (result.error,))


def stopped(arguments: Namespace, options: Options, file: str, reason: str) -> Output:
    if arguments.command in QUESTIONS:
        return _shown(arguments, undecided(arguments.command, file, options, reason))
    missing = {"query": "answers", "states": "states", "trace": "trace", "rules": "difference"}.get(arguments.command)
    return Output(
        UNDECIDED, "", {"file": file, str(missing): None, "reason": reason}, (f"{file}: undecided: {reason}",)
    )


def _shown(arguments: Namespace, result: Result) -> Output:
    if arguments.json:
        return Output(result.status, "", result.to_json())
    if (emitted := getattr(result, "emitted", None)) is not None:
        return Output(result.status, encoded(f"// {headline(result)}\n{emitted}"))
    return Output(result.status, result_text(result, style_of(arguments)))


def _answered(arguments: Namespace, rulebook: Rulebook, budget: Budget, answer: Answer) -> Output:
    output = _shown(arguments, answer.result)
    if arguments.html:
        from ..pages import page_of

        output = output._replace(files=((arguments.html, encoded(page_of(rulebook, answer, budget))),))
    return proof_output(arguments, answer.result, output) if isinstance(answer.result, Verification) else output


def proof_output(arguments: Namespace, result: Verification | Equivalence, output: Output) -> Output:
    """With the result's warnings and its certificate."""
    remarks = [f"{result.file}: warning: {warning}" for warning in result.warnings]
    if result.no_certificate:
        what = "certificate" if arguments.certificate else "invariants"
        remarks.append(f"{result.file}: no {what}: {result.no_certificate}")
    files = [(arguments.certificate, encoded(result.certificate))] if result.certificate else []
    return output._replace(remarks=tuple(remarks), files=(*files, *output.files))


def with_stats(output: Output, arguments: Namespace, file: str, stats: Stats) -> Output:
    if not arguments.json:
        return output._replace(remarks=(*output.remarks, f"{file}: {stats_text(stats)}"))
    from ...report.serialise import plain

    return output._replace(data={**(output.data or {}), "stats": plain(stats)})
