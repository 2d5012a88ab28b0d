"""Many files: order, limits, crashes, executors."""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from uninterp import Failure, LimitReached, batch
from uninterp.app.workers import in_workers

ENDLESS_ON_ONE_FILE = 'n(0) :- variable("hang"). n(X+1) :- n(X).'


@pytest.fixture
def folder(write):
    texts = {"a.up": "assert(x = x);", "b.up": "x = y;", "c.up": "assert(hang = x);", "sub/d.up": "assert(x = y);"}
    for name, text in texts.items():
        write(f"programs/{name}", text)
    return write("programs/notes.txt", "").parent


def summary(results):
    return [(os.path.basename(r.file), "error" if isinstance(r, Failure) else r.verdict) for r in results]


def test_a_hanging_file_costs_only_its_own_result(cli, folder, write):
    done = cli("verify", folder, "-j", 2, "--json", "--timeout", 3, "--rules", write("r.lp", ENDLESS_ON_ONE_FILE))
    assert [json.loads(line).get("verdict") for line in done.stdout.splitlines()] == ["safe", None, "unknown", "unsafe"]


def test_the_memory_limit(folder, write):
    results = list(batch([folder], jobs=2, memory=60, rules=[write("r.lp", ENDLESS_ON_ONE_FILE)]))
    assert summary(results) == [("a.up", "safe"), ("b.up", "error"), ("c.up", "unknown"), ("d.up", "unsafe")]
    assert results[2].reason == "the memory limit of 60 MB was reached"


def test_a_crash_costs_only_its_own_result():
    tasks = [
        partial(signal.raise_signal, signal.SIGKILL),
        partial(int, "x"),
        partial(time.sleep, 600),
        partial(int, "7"),
    ]
    killed, raised, hung, last = in_workers(tasks, 2, 2, 1000)
    assert all(isinstance(outcome, LimitReached) for outcome in (killed, raised, hung))
    assert ("signal 9" in str(killed), "ValueError" in str(raised), "time limit" in str(hung), last) == (
        True,
        True,
        True,
        7,
    )


def test_each_task_has_a_process_that_ends_with_it():
    numbers = list(in_workers([os.getpid] * 3, 2, None, 1000))
    assert len({os.getpid(), *numbers}) == 4
    for number in numbers:
        with pytest.raises(ProcessLookupError):
            os.kill(number, 0)


def test_any_executor(folder):
    with ThreadPoolExecutor(2) as executor:
        assert list(batch([folder, "missing.up"], "ghosts", k=1, executor=executor)) == list(
            batch([folder, "missing.up"], "ghosts", k=1)
        )


def test_a_local_dask_cluster(folder, write, cli):
    from dask.distributed import Client

    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as client:
        results = list(batch([folder], executor=client.get_executor()))
        edited = [
            next(batch([folder / "c.up"], rules=[write("r.lp", text)], executor=client.get_executor())).verdict
            for text in ("", "infeasible(S) :- does(S, differ(_, _)).")
        ]
        sent = cli("verify", "--json", "--scheduler", client.scheduler.address, folder, "missing.up")
    assert (sent.returncode, sent.stdout) == (2, cli("verify", "--json", folder, "missing.up").stdout)
    assert edited == ["unsafe", "safe"]
    assert summary(results) == [("a.up", "safe"), ("b.up", "error"), ("c.up", "unsafe"), ("d.up", "unsafe")]
    assert results[3].counterexample.line == 1
