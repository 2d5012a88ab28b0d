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
from typing import Any, NoReturn, TypeVar

from ..engine.budget import LimitReached, out_of_time
from ..frontend.errors import InputError
from ..frontend.limits import allow_deepest_nesting

Value = TypeVar("Value")

_GRACE_SECONDS = 1.0
"""How long past its timeout a task may take to stop by itself, with what it has found so far."""

_POLL_SECONDS = 0.05
_ALLOCATIONS_PER_COLLECTION = 200_000
_OUT_OF_MEMORY = 86
_MAX_WAITING_RESULTS = 256


class Crash(LimitReached):
    """A worker ended without a result, through no limit of ours."""


def collect_rarely() -> None:
    """For processes of our own. They build many objects and free few, so frequent collections would find nothing."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)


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
    def __init__(self, task: Callable[[], Any], timeout: float | None, memory: int) -> None:
        self.deadline = time.monotonic() + (float("inf") if timeout is None else timeout + _GRACE_SECONDS)
        self.outcome: Any = LimitReached(out_of_time(timeout or 0))
        self.memory = memory
        self.is_running = True
        self.received = bytearray()
        self.pipe, child_end = os.pipe()
        parent = os.getpid()
        # A fork starts in a millisecond, but is safe only while no other thread may hold a lock.
        if threading.active_count() > 1:
            self.pid = _spawn(task, child_end, memory)
        else:
            self.pid = os.fork() or _work(task, child_end, parent, memory)
        os.close(child_end)

    def read(self) -> None:
        chunk = os.read(self.pipe, 1 << 20)
        self.received += chunk
        if chunk:
            return
        code = self._reap()
        if code == 0:
            self.outcome = pickle.loads(self.received)
        elif code == _OUT_OF_MEMORY:
            self.outcome = LimitReached(f"the memory limit of {self.memory:,} MB was reached")
        else:
            self.outcome = Crash(f"the worker process crashed ({f'signal {-code}' if code < 0 else f'status {code}'})")

    def stop(self) -> None:
        if self.is_running:
            os.kill(self.pid, signal.SIGKILL)
            self._reap()

    def _reap(self) -> int:
        self.is_running = False
        os.close(self.pipe)
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


def _spawn(task: Callable[[], Any], pipe: int, memory: int) -> int:
    """Start a fresh interpreter, which reads its task on standard input and answers on standard output."""
    reading, writing = os.pipe()
    program = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve({os.getpid()}, {memory})"
    redirections = [(os.POSIX_SPAWN_DUP2, reading, 0), (os.POSIX_SPAWN_DUP2, pipe, 1)]
    pid = os.posix_spawn(sys.executable, [sys.executable, "-c", program], os.environ, file_actions=redirections)
    os.close(reading)
    with suppress(BrokenPipeError), open(writing, "wb") as stream:
        pickle.dump(task, stream)
    return pid


def serve(parent: int, memory: int) -> NoReturn:
    data = sys.stdin.buffer.read()
    _work(lambda: pickle.loads(data)(), sys.stdout.fileno(), parent, memory)


def _work(task: Callable[[], Any], pipe: int, parent: int, memory: int) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        collect_rarely()
        threading.Thread(target=_watch, args=(parent, _resident_megabytes() + memory), daemon=True).start()
        with open(pipe, "wb") as stream:
            pickle.dump(_attempt(task), stream)
        status = 0
    finally:
        os._exit(status)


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


def _watch(parent: int, megabytes: float) -> None:
    """End the worker when it is too large, or an orphan. This runs during grounding too, which releases the GIL."""
    while os.getppid() == parent and _resident_megabytes() <= megabytes:
        time.sleep(_POLL_SECONDS)
    os._exit(_OUT_OF_MEMORY)


def _resident_megabytes() -> float:
    with suppress(OSError), open("/proc/self/statm", "rb") as counts:
        return int(counts.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
