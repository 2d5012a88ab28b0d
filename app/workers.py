"""Running tasks in processes of their own. clingo's grounding cannot be interrupted, and it never frees a symbol.

multiprocessing would not do: Dask's workers may not start its processes, and its spawn re-runs the user's script.
"""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

from ..engine.budget import LimitReached, out_of_time
from ..frontend.errors import InputError
from ..frontend.limits import allow_deepest_nesting

if TYPE_CHECKING:
    from subprocess import Popen

Value = TypeVar("Value")

_GRACE_SECONDS = 0.75
"""How long past its timeout a task may take to stop by itself, with what it has found so far."""

_POLL_SECONDS = 0.05
_ALLOCATIONS_PER_COLLECTION = 200_000
_MAX_WAITING_RESULTS = 256


class Crash(LimitReached):
    """A worker ended without a result, through no limit of ours."""


def collect_rarely() -> None:
    """For processes of our own. They build many objects and free few, so frequent collections would find nothing."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    gc.enable()


def isolated(task: Callable[[], Value], timeout: float | None, memory: int) -> Value:
    """The task's result. Raises the task's InputError, or LimitReached if it had to be stopped."""
    [outcome] = in_workers([task], 1, timeout, memory)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def in_workers(
    tasks: Iterable[Callable[[], Value]], jobs: int, timeout: float | None, memory: int
) -> Generator[Value | InputError | LimitReached, None, None]:
    """The outcome of each task, in order, with at most `jobs` running and `memory` megabytes for each."""
    if not hasattr(os, "fork"):
        yield from map(_attempt, tasks)
        return
    allow_deepest_nesting()
    remaining = iter(tasks)
    started: deque[_Worker] = deque()
    try:
        while True:
            running = [worker for worker in started if worker.is_running]
            while (
                len(running) < jobs and len(started) < jobs + _MAX_WAITING_RESULTS and (task := next(remaining, None))
            ):
                started.append(_Worker(task, timeout, memory))
                running.append(started[-1])
            if not started:
                return
            if started[0].is_running:
                _wait_for_any(running)
            else:
                yield started.popleft().outcome
    finally:
        for worker in started:
            worker.stop()


def _wait_for_any(workers: list[_Worker]) -> None:
    poll = select.poll()
    for worker in workers:
        poll.register(worker.pipe, select.POLLIN)
    seconds = min(min(worker.deadline for worker in workers) - time.monotonic(), 3600)
    ready = dict(poll.poll(max(0.0, seconds) * 1000))
    for worker in workers:
        if worker.pipe in ready:
            worker.read()
        elif time.monotonic() >= worker.deadline:
            worker.stop()


class _Worker:
    """The pipe alone tells how the task went: a process's status is lost where SIGCHLD is ignored."""

    def __init__(self, task: Callable[[], Any], timeout: float | None, memory: int) -> None:
        self.deadline = time.monotonic() + (float("inf") if timeout is None else timeout + _GRACE_SECONDS)
        self.outcome: Any = LimitReached(out_of_time(timeout or 0))
        self.is_running = True
        self.received = bytearray()
        self.pipe, child_end = os.pipe()
        limits = _Limits(os.getpid(), memory, self.deadline, self.outcome)
        # A fork starts in a millisecond, but is safe only while no other thread may hold a lock.
        self.process = _spawn(task, child_end, limits) if _has_other_threads() else None
        self.pid: int = self.process.pid if self.process else os.fork() or _work(task, child_end, limits)
        os.close(child_end)

    def read(self) -> None:
        # The task is done. However long the caller pauses between results, the rest of this one will come.
        self.deadline = float("inf")
        chunk = os.read(self.pipe, 1 << 20)
        self.received += chunk
        if chunk:
            return
        code = self._reap()
        try:
            self.outcome = pickle.loads(self.received)
        except (EOFError, pickle.UnpicklingError):
            how = f" (signal {-code})" if code < 0 else f" (status {code})" if code else ""
            self.outcome = Crash(f"the worker process crashed{how}")

    def stop(self) -> None:
        if self.is_running:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
            self._reap()

    def _reap(self) -> int:
        self.is_running = False
        os.close(self.pipe)
        if self.process:
            return self.process.wait()
        with suppress(ChildProcessError):
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return 0


class _Limits(NamedTuple):
    """A worker ends by itself without its `parent`, beyond `megabytes` more than it started with, or when too late."""

    parent: int
    megabytes: int
    deadline: float
    too_late: LimitReached


def _has_other_threads() -> bool:
    """Libraries such as OpenBLAS start threads that Python does not count."""
    with suppress(OSError):
        return len(os.listdir("/proc/self/task")) > 1
    return threading.active_count() > 1


def _spawn(task: Callable[[], Any], pipe: int, limits: _Limits) -> Popen[bytes]:
    """Start a fresh interpreter, which reads its task on standard input. What it prints as it starts is dropped."""
    from subprocess import DEVNULL, PIPE, Popen

    path = [os.fspath(entry) for entry in sys.path if isinstance(entry, str | os.PathLike)]
    program = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve({pipe})"
    process = Popen([sys.executable, "-c", program, *path], stdin=PIPE, stdout=DEVNULL, pass_fds=[pipe])
    assert process.stdin is not None
    with suppress(BrokenPipeError), process.stdin as stream:
        pickle.dump((limits, pickle.dumps(task)), stream)
    return process


def serve(pipe: int) -> NoReturn:
    limits, task = pickle.load(sys.stdin.buffer)
    _work(lambda: pickle.loads(task)(), pipe, limits)


def _work(task: Callable[[], Any], pipe: int, limits: _Limits) -> NoReturn:
    answering = threading.Lock()

    def answer(outcome: object) -> None:
        """For whichever comes first, the task or the watch."""
        data = pickle.dumps(outcome)
        with answering:
            with suppress(OSError), open(pipe, "wb") as stream:
                stream.write(data)
            os._exit(0)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        collect_rarely()
        threading.Thread(target=_watch, args=(limits, _resident_megabytes(), answer), daemon=True).start()
        answer(_attempt(task))
    finally:
        os._exit(1)


def _attempt(task: Callable[[], Value]) -> Value | InputError | LimitReached:
    try:
        return task()
    except (InputError, LimitReached) as error:
        return error
    except MemoryError:
        return LimitReached("the machine ran out of memory")
    except Exception as error:
        if os.environ.get("UNINTERP_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        return Crash(f"internal error ({type(error).__name__}: {error}); set UNINTERP_DEBUG=1 to see where")


def _watch(limits: _Limits, megabytes_at_start: float, answer: Callable[[object], None]) -> None:
    """This runs during grounding too, which releases the GIL."""
    while os.getppid() == limits.parent:
        if _resident_megabytes() > megabytes_at_start + limits.megabytes:
            answer(LimitReached(f"the memory limit of {limits.megabytes:,} MB was reached"))
        if time.monotonic() > limits.deadline:
            answer(limits.too_late)
        time.sleep(_POLL_SECONDS)
    os._exit(1)


def _resident_megabytes() -> float:
    with suppress(OSError), open("/proc/self/statm", "rb") as counts:
        return int(counts.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
