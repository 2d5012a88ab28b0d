"""One question for many files, on this machine or on any executor."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import tee
from typing import TYPE_CHECKING, Any

from ..engine.budget import LimitReached
from ..frontend.errors import InputError
from ..frontend.program import from_source
from ..frontend.source import Source
from ..report.results.base import Failure, Result, failure
from .api import result_of
from .inputs import expanded, read
from .options import DEFAULT_MEMORY, Options
from .questions import QUESTIONS, undecided
from .workers import in_workers

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_MAX_SUBMITTED = 1024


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
    if question not in QUESTIONS:
        raise InputError(f"there is no question `{question}`", hint=f"the questions are {', '.join(QUESTIONS)}")
    if jobs < 1 or memory < 1:
        raise InputError("jobs and memory must be positive")
    settings = Options(**options).checked()
    files = expanded([paths] if isinstance(paths, str | os.PathLike) else paths)
    if executor is None:
        tasks = ((file, partial(_read_and_answer, question, file, settings)) for file in files)
        return _locally(tasks, question, settings, jobs, memory)
    return _on_executor(executor, files, question, settings, memory)


def _answer(question: str, source: Source, options: Options) -> Result:
    return result_of(question, from_source(source, None, options.entry), options)


def _read_and_answer(question: str, file: str, options: Options) -> Result:
    return _answer(question, read(file), options)


def _locally(
    tasks: Iterable[tuple[str, Callable[[], Result]]], question: str, options: Options, jobs: int, memory: int
) -> Iterator[Result]:
    to_run, to_name = tee(tasks)
    outcomes = in_workers((task for _, task in to_run), jobs, options.timeout, memory)
    for outcome, (file, _) in zip(outcomes, to_name, strict=True):
        if isinstance(outcome, InputError):
            yield failure(file, outcome)
        else:
            yield undecided(question, file, options, str(outcome)) if isinstance(outcome, LimitReached) else outcome


def _remotely(question: str, source: Source, options: Options, memory: int) -> Result:
    [result] = _locally([(source.name, partial(_answer, question, source, options))], question, options, 1, memory)
    return result


def _on_executor(
    executor: Executor, files: Iterable[str], question: str, options: Options, memory: int
) -> Iterator[Result]:
    waiting: deque[tuple[str, Future[Result] | Failure]] = deque()

    def collect() -> Result:
        file, future = waiting.popleft()
        try:
            return future if isinstance(future, Failure) else future.result()
        except Exception as error:
            return undecided(question, file, options, f"the executor failed ({type(error).__name__}: {error})")

    try:
        for file in files:
            try:
                waiting.append((file, executor.submit(partial(_remotely, question, read(file), options, memory))))
            except InputError as error:
                waiting.append((file, failure(file, error)))
            if len(waiting) > _MAX_SUBMITTED:
                yield collect()
        while waiting:
            yield collect()
    finally:
        for _, future in waiting:
            if not isinstance(future, Failure):
                future.cancel()
