"""Results as text for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..engine.witness import Counterexample, Model, NeededTerm, Shortage, Step, Violation
from ..frontend.errors import counted
from ..frontend.syntax import is_numeral
from .results import AssertionResult, Coherence, Failure, Ghosts, Result, Stats, Verification

_COLOURS = ("32", "31", "31", "33")
_WIDTH = 100
_MAX_INDENT = 20


def painted(text: str, status: int, colour: bool) -> str:
    return f"\033[1;{_COLOURS[status]}m{text}\033[0m" if colour else text


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" if line else "" for line in lines)


def table(rows: Sequence[Sequence[str]], widest: int = 60) -> list[str]:
    """Aligned columns. A cell longer than `widest` sticks out, so that it does not push all other rows aside."""
    columns = zip(*rows, strict=True)
    widths = [max((len(cell) for cell in column if len(cell) <= widest), default=0) for column in columns]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def under(variants: Sequence[str]) -> str:
    return f" (under {', '.join(variants)})" if variants else ""


def headline(result: Result) -> str:
    if isinstance(result, Verification):
        return result.verdict
    if isinstance(result, Coherence):
        return {True: "coherent", False: "not coherent", None: "undecided"}[result.coherent]
    if not isinstance(result, Ghosts):
        return "error"
    if not result.decided:
        return "undecided"
    if result.k is not None:
        return f"{'' if result.k_coherent else 'not '}{result.k}-coherent"
    if result.min_ghosts is None:
        return f"not k-coherent for any k up to {result.max_ghosts}"
    return f"needs {counted(result.min_ghosts, 'ghost')}" if result.min_ghosts else "coherent, needs no ghost"


def result_text(result: Result, colour: bool = False) -> str:
    if isinstance(result, Failure):
        return result.error
    head = f"{result.file}: {painted(headline(result), result.status, colour)}{under(result.variants)}"
    return "\n".join([head, *indented(details(result, colour))])


def details(result: Result, colour: bool = False) -> Iterator[str]:
    if isinstance(result, Verification):
        yield from _verification(result, colour)
        return
    if result.reason:
        yield result.reason
    if isinstance(result, Coherence) and result.violation:
        yield from _violation(result.violation)
    if isinstance(result, Ghosts):
        if result.not_emitted:
            yield result.not_emitted
        elif result.shortage:
            yield from _shortage(result.shortage)


def _verification(result: Verification, colour: bool) -> Iterator[str]:
    if not result.assertions:
        yield result.reason or "there is no assertion to check"
    for assertion in result.assertions:
        verdict = painted(assertion.verdict, {"safe": 0, "unsafe": 1, "unknown": 3}[assertion.verdict], colour)
        yield f"line {assertion.line}: {assertion.text}" if assertion.line else assertion.text
        yield f"  {verdict}{_how(assertion)}"
        if assertion.counterexample:
            yield from indented(_counterexample(assertion.counterexample))
        if assertion.doubt:
            yield from indented(["", "Execution", *indented(step_lines(assertion.doubt)), ""])
    if result.advice:
        yield from ["You can try to", *(f"  - {advice}" for advice in result.advice)]
    if result.invariants == ():
        yield "There is no loop to give an invariant for."
    elif result.invariants:
        yield from ["Invariants", *(f"  line {line}: {text}" for line, text in result.invariants)]


def _how(assertion: AssertionResult) -> str:
    if assertion.verdict == "unknown":
        return f": {assertion.reason}"
    if assertion.verdict == "unsafe":
        return f", found by {assertion.method}"
    return f", proved by {assertion.method}" + (
        "; vacuous: no feasible execution gets here" if assertion.vacuous else ""
    )


def step_text(step: Step) -> str:
    if step.kind == "folded":
        return f"{step.text}  [{step.outcome} folded]"
    label = {"call": "call ", "return": "return to "}.get(step.kind, "")
    return f"{label}{step.text}" + (f"  -> {step.outcome}" if step.outcome else "")


def values_text(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def indentation(step: Step) -> str:
    return "  " * step.depth if step.depth <= _MAX_INDENT else "  " * _MAX_INDENT + f"[{step.depth}] "


def step_lines(steps: Sequence[Step], marks: Iterable[tuple[Step | None, str]] = ()) -> list[str]:
    """`marks` put a remark beside some of the steps."""
    remarks: dict[int, list[str]] = {}
    for step, remark in marks:
        remarks.setdefault(id(step), []).append(remark)
    width = max((len(str(step.line)) for step in steps), default=0)
    return table(
        [
            (
                f"{step.line:>{width}}",
                indentation(step) + step_text(step),
                f"<- {'; '.join(remarks[id(step)])}" if id(step) in remarks else values_text(step.values),
            )
            for step in steps
        ]
    )


def _stack(stack: Sequence[Step]) -> list[str]:
    return ["Call stack", *(f"  line {step.line}: {step.text}" for step in stack)] if stack else []


def _counterexample(counterexample: Counterexample) -> Iterator[str]:
    yield from ["", "Execution", *indented(step_lines(counterexample.steps)), *_stack(counterexample.stack)]
    if counterexample.model is None:
        yield "It is too long to run on a model. It is coherent, so the automaton's acceptance proves it feasible."
    else:
        yield from ["Data model", *indented(model_lines(counterexample.model))]
    yield ""


def model_lines(model: Model) -> list[str]:
    sections = [("start", [f"{name} = {value}" for name, value in model.start.items() if not is_numeral(name)])]
    for name, rows in model.functions.items():
        sections.append((name, [f"{name}({', '.join(key)}) = {value}" for key, value in rows.items()]))
    for name, truths in model.relations.items():
        sections.append((name, [f"{'' if holds else '!'}{name}({', '.join(key)})" for key, holds in truths.items()]))
    sections += [(f"call {n}", [values_text(values)]) for n, values in enumerate(model.locals, 1) if values]
    sections += [("havoc", list(model.havocs)), ("*", [str(choice).lower() for choice in model.choices])]
    lines = [(label if i == 0 else "", line) for label, items in sections for i, line in enumerate(_wrapped(items))]
    return table(lines) or ["any model will do"]


def _wrapped(items: Sequence[str]) -> list[str]:
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) < _WIDTH - 20:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    return lines


def _lost(step: Step) -> str:
    return "hidden by the call" if step.kind == "call" else "dropped"


def _violation(violation: Violation) -> Iterator[str]:
    again = "computed again" if violation.kind == "memoizing" else "a superterm of the equality assumed"
    needed = violation.needed.line
    if violation.computed and violation.dropped:
        yield (
            f"{violation.kind}: {violation.term} is computed on line {violation.computed.line}, "
            f"{_lost(violation.dropped)} on line {violation.dropped.line}, and {again} on line {needed}"
        )
    else:
        yield f"{violation.kind}: a dropped term is {again} on line {needed}"
    lost = _lost(violation.dropped) if violation.dropped else ""
    marks = [(violation.computed, "computed"), (violation.dropped, lost), (violation.needed, "needed")]
    yield from ["Execution", *indented(step_lines(violation.steps, marks)), *_stack(violation.stack)]


def _story(term: NeededTerm) -> str:
    lost = f"{_lost(term.dropped)} on line {term.dropped.line}"
    return f"{term.term}: computed on line {term.computed.line}, {lost}, needed on line {term.needed.line}"


def _shortage(shortage: Shortage) -> Iterator[str]:
    if shortage.out_of_reach:
        yield "No ghost can keep this term, since ghosts are local and it is dropped inside a call:"
    else:
        fails = f"needs more than {counted(shortage.ghosts, 'ghost')}" if shortage.ghosts else "needs a ghost"
        yield f"This execution {fails}" + (", to hold at once:" if len(shortage.terms) > 1 else ":")
    yield from indented(map(_story, shortage.terms))
    marks = [(term.dropped, f"loses {term.term}") for term in shortage.terms]
    marks += [(term.needed, f"needs {term.term}") for term in shortage.terms]
    yield from ["Execution", *indented(step_lines(shortage.steps, marks))]


def stats_text(stats: Stats) -> str:
    counts = f"{stats.states:,} states, {stats.transitions:,} transitions ({stats.evaluated:,} by clingo)"
    phases = ", ".join(f"{phase} {seconds:.3f} s" for phase, seconds in stats.seconds.items())
    return f"{counts}, {counted(stats.rounds, 'round')}; {phases}"
