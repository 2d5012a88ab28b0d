"""Running a command: one worker process per file, results in order, and a clean end whatever happens."""

from __future__ import annotations

import errno
import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import NoReturn

from ...engine.budget import LimitReached
from ...frontend.errors import InputError
from ...report.files import write_whole
from ..inputs import STANDARD_INPUT, expanded, read
from ..options import DEFAULT_MEMORY
from ..workers import collect_rarely, in_workers
from .arguments import options_of, parse_arguments
from .output import Output, remark

_BAD_INPUT = 2
_PRECEDENCE = (0, 3, 1, _BAD_INPUT)
_INTERRUPTED, _CLOSED_PIPE = 130, 141
_CLOSED_STREAM = "standard input or output is closed"


def run() -> NoReturn:
    collect_rarely()
    _stand_in_for_closed_streams()
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    try:
        try:
            status = main(sys.argv[1:])
        except SystemExit as exit_:
            status = int(exit_.code or 0)
        sys.stdout.flush()
    except KeyboardInterrupt:
        remark("uninterp: interrupted")
        status = _INTERRUPTED
    except BrokenPipeError:
        status = _CLOSED_PIPE
    except OSError as error:
        remark(f"uninterp: {_CLOSED_STREAM if error.errno == errno.EBADF else error.strerror or error}")
        status = _BAD_INPUT
    # Everything is flushed, and tearing the interpreter down would add a tenth to a short run.
    os._exit(status)


def _stand_in_for_closed_streams() -> None:
    """Each gets a file that is open the wrong way: using it fails as it should, and no pipe takes its number."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDONLY if mode == "w" else os.O_WRONLY), mode))


def main(argv: list[str]) -> int:
    arguments = parse_arguments(argv)
    try:
        if arguments.command == "rules" and arguments.action != "compare":
            from .rule_files import manage

            return _deliver(manage(arguments), arguments)
        if arguments.command == "equiv":
            from .versions import compare_versions

            _check_paths(arguments, arguments.files, are_one_task=True)
            return _deliver(compare_versions(arguments, options_of(arguments)), arguments)
        return max((_deliver(output, arguments) for output in _outputs(arguments)), key=_PRECEDENCE.index)
    except InputError as error:
        remark(f"uninterp: {error}")
        return _BAD_INPUT


def _outputs(arguments: Namespace) -> Iterator[Output]:
    from . import commands

    files = list(expanded(arguments.files))
    _check_paths(arguments, files)
    if len(files) > 1:
        _load_before_forking()
    options = options_of(arguments)

    def task(file: str) -> Callable[[], Output]:
        is_read_here = file == STANDARD_INPUT or arguments.scheduler
        try:
            return partial(commands.work, arguments, options, file, read(file) if is_read_here else None)
        except InputError as error:
            return partial(commands.refused, arguments, file, error)

    outcomes = _running(map(task, files), arguments, options.timeout)
    try:
        for file, outcome in zip(files, outcomes, strict=True):
            if isinstance(outcome, InputError):
                yield commands.refused(arguments, file, outcome)
            elif isinstance(outcome, LimitReached):
                yield commands.stopped(arguments, options, file, str(outcome))
            else:
                yield outcome
    finally:
        outcomes.close()


def _running(
    tasks: Iterable[Callable[[], Output]], arguments: Namespace, timeout: float | None
) -> Generator[Output | InputError | LimitReached, None, None]:
    memory = arguments.memory or DEFAULT_MEMORY
    if not arguments.scheduler:
        yield from in_workers(tasks, arguments.jobs or 1, timeout, memory)
        return
    from ..executors import dask_executor, on_executor

    with dask_executor(arguments.scheduler) as executor:
        yield from on_executor(executor, tasks, timeout, memory)


def _check_paths(arguments: Namespace, files: list[str], are_one_task: bool = False) -> None:
    if files.count(STANDARD_INPUT) > 1:
        raise InputError("standard input can be read only once")
    for flag in ("html", "certificate", "output"):
        path = getattr(arguments, flag)
        if path and len(files) > 1 and not are_one_task:
            raise InputError(f"--{flag} writes one file, so it takes one program")
        if path and os.path.realpath(path) in map(os.path.realpath, files):
            raise InputError(f"--{flag} would overwrite the program itself")


def _load_before_forking() -> None:
    for language in ("up", "boogie"):
        import_module(f"...frontend.{language}.reader", __package__).parser()


def _deliver(output: Output, arguments: Namespace) -> int:
    """The files come first, since standard output may be slow or closed. Neither's failure costs the other."""
    try:
        for path, content in output.files:
            write_whole(path, content)
    finally:
        _print(output, arguments)
    return output.status


def _print(output: Output, arguments: Namespace) -> None:
    if arguments.json and output.data is not None:
        print(json.dumps(output.data))
    elif isinstance(output.result, bytes):
        sys.stdout.buffer.write(output.result)
    elif output.result:
        print(output.result.rstrip("\n"))
    sys.stdout.flush()
    for text in output.remarks:
        remark(text)
