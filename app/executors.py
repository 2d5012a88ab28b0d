"""Running tasks on other machines. There each still gets a process of its own, with hard limits."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from ..engine.budget import LimitReached
from ..frontend.errors import InputError
from .workers import in_workers

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Value = TypeVar("Value")

_MAX_SUBMITTED = 1024
_SECONDS_TO_CONNECT = 10


def on_executor(
    executor: Executor, tasks: Iterable[Callable[[], Value]], timeout: float | None, memory: int
) -> Generator[Value | InputError | LimitReached, None, None]:
    """The outcome of each task, in order, as from `in_workers`."""
    waiting: deque[Future[Value | InputError | LimitReached]] = deque()

    def collect() -> Value | InputError | LimitReached:
        try:
            return waiting.popleft().result()
        except Exception as error:
            return LimitReached(f"the executor failed ({type(error).__name__}: {error})")

    try:
        for task in tasks:
            waiting.append(executor.submit(partial(_remotely, task, timeout, memory)))
            if len(waiting) > _MAX_SUBMITTED:
                yield collect()
        while waiting:
            yield collect()
    finally:
        for future in waiting:
            future.cancel()


def _remotely(task: Callable[[], Value], timeout: float | None, memory: int) -> Value | InputError | LimitReached:
    [outcome] = in_workers([task], 1, timeout, memory)
    return outcome


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask", hint="pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
