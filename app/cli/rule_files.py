"""The `rules` command."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from typing import Any

from ...engine.budget import Budget, LimitReached
from ...engine.executions.source_steps import SourceSteps
from ...engine.rulebook.effort import Effort
from ...engine.rulebook.laws import compiled_laws
from ...engine.rulebook.rulebook import Rulebook
from ...engine.rulebook.shipped import CORE_FOLDERS, core_names, names_in, shipped_text, variant_names
from ...engine.workbench.comparison import shortest_difference, summarise
from ...frontend.errors import InputError, counted
from ...frontend.program import from_source
from ...report.layout import indented, table
from ...report.results.base import NO, YES, headline
from ...report.serialise import plain
from ...report.witness_text import step_lines
from ..inputs import read
from ..options import Options
from ..questions import ask
from .output import Output, encoded


def manage(arguments: Namespace) -> Output:
    names = [name.removesuffix(".lp") for name in arguments.names or core_names() + variant_names()]
    if arguments.action == "show":
        return Output(YES, "\n".join(map(_shown, names)))
    if arguments.action == "copy":
        return _copy(names, arguments.folder)
    lines = []
    for title, group in [(folder, names_in(folder)) for folder in (*CORE_FOLDERS, "variants")]:
        lines += [title.capitalize(), *indented(table([(name, _first_sentence(shipped_text(name))) for name in group]))]
    return Output(YES, "\n".join(lines))


def _shown(name: str) -> str:
    """A shipped file, or the laws of a program as a variant to start from."""
    if name in core_names() + variant_names() or (name.isidentifier() and not os.path.isfile(name)):
        return shipped_text(name)
    program = from_source(read(name))
    if not program.module.laws:
        hint = "`axiom forall x :: f(f(x)) = x;` is one. For a named axiom, give its name: `rules show commutative`"
        raise InputError("this program has no laws of its own", program.name, hint=hint)
    head = f"% The laws of {program.name!a}, as a variant.\n%! monotone\n{Effort(2).facts()}"
    return "\n".join([head, compiled_laws(program), shipped_text("instances")])


def _first_sentence(text: str) -> str:
    comment = " ".join(line.lstrip("% ") for line in text.split("\n")[:2] if not line.startswith("%!"))
    return re.split(r"\.(?:\s|$)", comment)[0]


def _copy(names: list[str], folder: str) -> Output:
    files = tuple((os.path.join(folder, f"{name}.lp"), encoded(shipped_text(name))) for name in names)
    for path, _ in files:
        if os.path.exists(path):
            raise InputError("this file exists already, so nothing was copied", path)
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", folder) from None
    return Output(YES, "\n".join(path for path, _ in files), files=files)


def compare(arguments: Namespace, common: Rulebook, options: Options, budget: Budget) -> Output:
    program = common.program
    labels = [arguments.first, arguments.second]
    sides = [options._replace(rules=(*options.rules, *_rule_set(label))) for label in labels]
    rulebooks = [Rulebook(program, side.rules) for side in sides]
    if any(rulebook.program.graph.has_end for rulebook in rulebooks):
        program = program.with_end()
        rulebooks = [Rulebook(program, side.rules) for side in sides]
    columns = [_column(rulebook, side) for rulebook, side in zip(rulebooks, sides, strict=True)]
    difference = shortest_difference(rulebooks, budget)
    differs = difference is not None or any(columns[0][key] != columns[1][key] for key in ("verdict", "coherence"))
    rows = [("", *labels), *((key, *(str(column[key]) for column in columns)) for key in columns[0])]
    lines = table(rows)
    data: dict[str, Any] = {"file": program.name, "differ": differs, "difference": None}
    data["sides"] = [{"rules": label, **column} for label, column in zip(labels, columns, strict=True)]
    if difference:
        steps = SourceSteps.of(program, difference.execution).steps
        data["difference"] = {"steps": plain(steps), "judgements": difference.judgements}
        lines += [f"A shortest execution that tells them apart, of {counted(len(steps), 'step')}"]
        lines += indented(step_lines(steps))
        lines += [f"{label}: {judgement}" for label, judgement in zip(labels, difference.judgements, strict=True)]
    head = f"{program.name}: {'they differ' if differs else 'no execution tells them apart'}"
    warnings = dict.fromkeys(text for side in rulebooks for text in side.warnings() if text not in common.warnings())
    remarks = tuple(f"{program.name}: warning: {text}" for text in warnings)
    return Output(NO if differs else YES, "\n".join([head, *indented(lines)]), data, remarks)


def _rule_set(label: str) -> list[str]:
    return [label] if os.path.isfile(label) else label.split(",")


def _column(rulebook: Rulebook, options: Options) -> dict[str, object]:
    def share() -> Budget:
        """So that one undecided question leaves the others their turn."""
        return Budget(options.timeout and options.timeout / 10, options.max_states)

    def answer(question: str) -> str:
        return headline(ask(question, rulebook, options, share()).result)

    states: int | str
    try:
        states, fails = summarise(rulebook, share())
        alone = "a failure is reachable" if fails else "no failure is reachable"
    except LimitReached:
        states = alone = "undecided"
    coherence = "not defined" if rulebook.program.all_laws() else answer("coherence")
    return {"verdict": answer("verify"), "coherence": coherence, "automaton": alone, "states": states}
