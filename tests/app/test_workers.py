"""Workers in processes of every kind, with callers of every speed."""

import os
import subprocess
import sys
import time
from concurrent.futures import Executor, Future
from functools import partial

import pytest

from uninterp import batch, parse, verify
from uninterp.app.workers import in_workers

VERIFY_IN_A_WORKER = (
    "import uninterp; print(uninterp.verify(uninterp.parse('axiom symmetric(R); assert(x = x);')).verdict)"
)
A_THREAD = "import threading, time; threading.Thread(target=time.sleep, args=(99,), daemon=True).start()"
A_NATIVE_THREAD = "import _thread, os, time; _thread.start_new_thread(time.sleep, (99,)); os.fork = None"
IGNORE_CHILDREN = "import signal; signal.signal(signal.SIGCHLD, signal.SIG_IGN)"


@pytest.mark.parametrize(
    "setting",
    [
        f"{A_THREAD}; import sys, pathlib; sys.path.append(pathlib.Path('.'))",
        IGNORE_CHILDREN,
        f"{A_THREAD}; {IGNORE_CHILDREN}",
        A_NATIVE_THREAD,
    ],
    ids=["a Path in sys.path", "SIGCHLD ignored", "that with threads", "a thread that Python does not count"],
)
def test_the_callers_process_may_be_unusual(setting):
    done = subprocess.run([sys.executable, "-c", f"{setting}; {VERIFY_IN_A_WORKER}"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("safe\n", "")


def test_an_interpreter_that_prints_as_it_starts(write):
    environment = {**os.environ, "PYTHONPATH": str(write("site/sitecustomize.py", "print('hello')").parent)}
    command = [sys.executable, "-c", f"{A_THREAD}; {VERIFY_IN_A_WORKER}"]
    assert subprocess.run(command, capture_output=True, text=True, env=environment).stdout == "hello\nsafe\n"


def test_a_large_result_waits_for_a_slow_caller():
    large = f"__import__('time').sleep(0.5) or 'x' * {10**7}"
    outcomes = in_workers([partial(int, "1"), partial(eval, large, {})], 2, 2, 1000)
    assert next(outcomes) == 1
    time.sleep(3)
    assert len(next(outcomes)) == 10**7


def test_a_task_is_stopped_even_while_the_caller_pauses():
    outcomes = in_workers([partial(int, "1"), partial(time.sleep, 3)], 2, 1, 1000)
    assert next(outcomes) == 1
    time.sleep(3.5)
    assert "time limit" in str(next(outcomes))


def test_a_round_that_does_not_end_is_stopped_under_axioms_too():
    chain = "assume(R(y, f(y))); y := f(y);" * 300
    result = verify(parse(f"axiom transitive(R); axiom symmetric(R); {chain} assert(y = x);"), timeout=0.3)
    assert result.reason == "the time limit of 0.3 s was reached"


class Elsewhere(Executor):
    """Runs a task where the rule file is not."""

    def __init__(self, path):
        self.path = path

    def submit(self, task):
        self.path.unlink()
        future = Future()
        future.set_result(task())
        return future


def test_a_task_carries_its_rules(write):
    rules = write("r.lp", "infeasible(S) :- does(S, differ(_, _)).")
    [result] = batch([write("p.up", "assert(x = y);")], rules=[rules], executor=Elsewhere(rules))
    assert (result.verdict, result.variants) == ("safe", (str(rules),))


def test_missing_rules_are_a_failure_of_each_file(write):
    results = batch([write("p.up", "skip;")] * 2, rules=["missing.lp"])
    assert ["missing.lp: cannot read it" in result.error for result in results] == [True, True]
