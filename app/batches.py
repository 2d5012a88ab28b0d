"""One question for many files, on this machine or on any executor."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import tee
from typing import TYPE_CHECKING, Any

from ..engine.budget import LimitReached
from ..frontend.errors import InputError
from ..frontend.program import from_source
from ..frontend.source import Source
from ..report.results.base import Result, failure
from .api import result_of
from .executors import on_executor
from .inputs import expanded, read
from .options import DEFAULT_MEMORY, Options
from .questions import require_question, undecided
from .workers import in_workers

if TYPE_CHECKING:
    from concurrent.futures import Executor


def batch(
    paths: Iterable[str | os.PathLike[str]],
    question: str = "verify",
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    memory: int = DEFAULT_MEMORY,
    **options: Any,
) -> Iterator[Result]:
    """The result of each file, in order. `options` are those of the function that `question` names.

    Each file gets a process of its own, with hard limits on time and on `memory` in megabytes. A file that cannot be
    used gives a Failure. Programs are read here and sent as text, so an executor's machines need not see them.
    """
    require_question(question)
    if jobs < 1 or memory < 1:
        raise InputError("jobs and memory must be positive")
    settings = Options(**options).checked()
    to_run, to_name = tee(expanded([paths] if isinstance(paths, str | os.PathLike) else paths))
    if executor is None:
        tasks = (partial(_read_and_answer, question, file, settings) for file in to_run)
        outcomes = in_workers(tasks, jobs, settings.timeout, memory)
    else:
        outcomes = on_executor(
            executor, (_with_text(question, file, settings) for file in to_run), settings.timeout, memory
        )
    return _results(outcomes, to_name, question, settings)


def _answer(question: str, source: Source, options: Options) -> Result:
    return result_of(question, from_source(source, None, options.entry), options)


def _read_and_answer(question: str, file: str, options: Options) -> Result:
    return _answer(question, read(file), options)


def _with_text(question: str, file: str, options: Options) -> Callable[[], Result]:
    try:
        return partial(_answer, question, read(file), options)
    except InputError as error:
        return partial(failure, file, error)


def _results(
    outcomes: Iterable[Result | InputError | LimitReached], files: Iterable[str], question: str, options: Options
) -> Iterator[Result]:
    for outcome, file in zip(outcomes, files, strict=True):
        if isinstance(outcome, InputError):
            yield failure(file, outcome)
        else:
            yield undecided(question, file, options, str(outcome)) if isinstance(outcome, LimitReached) else outcome
