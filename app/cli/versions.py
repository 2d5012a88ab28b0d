"""The command `equiv`, which takes its two files as one task."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from ...engine.budget import LimitReached
from ...frontend.errors import InputError
from ...frontend.program import from_source
from ...frontend.source import Source
from ...report.results.base import headline, result_text
from ...report.results.equivalence import Equivalence
from ..equivalence import equivalence, undecided_equivalence
from ..inputs import read
from ..options import DEFAULT_MEMORY, Options
from ..workers import isolated
from .commands import proof_output, refused, with_stats
from .output import Output, encoded, remark, style_of


def compare_versions(arguments: Namespace, options: Options) -> Output:
    old, new = arguments.files
    try:
        for folder in filter(os.path.isdir, (old, new)):
            raise InputError("`equiv` takes two files, and this is a folder", folder)
        task = partial(_work, arguments, options, [read(old), read(new)])
        return isolated(task, options.timeout, arguments.memory or DEFAULT_MEMORY)
    except InputError as error:
        return refused(arguments, error.file or f"{old}, {new}", error)
    except LimitReached as limit:
        return _shown(arguments, undecided_equivalence(old, new, options, str(limit)))


def _work(arguments: Namespace, options: Options, sources: Sequence[Source]) -> Output:
    budget = options.budget(remark)
    with budget.phase("parsing"):
        old, new = map(from_source, sources)
    on = [name for names in arguments.on or () for name in names.replace(",", " ").split()]
    result = equivalence(old, new, arguments.proc or (), on, options, budget)
    output = proof_output(arguments, result, _shown(arguments, result))
    return with_stats(output, arguments, result.file, result.stats) if arguments.stats and result.stats else output


def _shown(arguments: Namespace, result: Equivalence) -> Output:
    if arguments.json:
        return Output(result.status, "", result.to_json())
    emitted = [procedure for procedure in result.procedures if procedure.emitted]
    if len(emitted) > 1:
        raise InputError("--emit prints one program", hint="choose a procedure with --proc, or add --json")
    if emitted:
        return Output(result.status, encoded(f"// {emitted[0].name}: {headline(result)}\n{emitted[0].emitted}"))
    return Output(result.status, result_text(result, style_of(arguments)))
