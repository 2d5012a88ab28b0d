"""The command line: exit statuses, streams, signals."""

import json
import os
import pty
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import uninterp

SAFE, UNSAFE, BAD = "x := y; assert(x = y);", "assert(x = y);", "x = y;"
INCOHERENT = "x := f(a); havoc x; x := f(a);"
COMMAND = [sys.executable, "-m", "uninterp"]


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize(
    ("arguments", "text", "status", "expected"),
    [
        ("verify", SAFE, 0, {"verdict": "safe"}),
        ("verify", UNSAFE, 1, {"verdict": "unsafe"}),
        ("verify --max-states 1", "while (*) { } assert(x = x);", 3, {"verdict": "unknown"}),
        ("coherence", SAFE, 0, {"coherent": True}),
        ("coherence", INCOHERENT, 1, {"coherent": False}),
        ("coherence --max-states 1", INCOHERENT, 3, {"coherent": None}),
        ("ghosts", INCOHERENT, 0, {"min_ghosts": 1, "decided": True}),
        ("ghosts --max-ghosts 0", INCOHERENT, 1, {"min_ghosts": None, "decided": True}),
        ("ghosts -k 0", INCOHERENT, 1, {"k_coherent": False}),
        ("ghosts -k 1", INCOHERENT, 0, {"k_coherent": True}),
        ("ghosts -k 1 --max-states 1", INCOHERENT, 3, {"k_coherent": None}),
        ("query initial(S)", SAFE, 0, {"answers": [{"S": 0}]}),
        ("query failed(S,_)", SAFE, 1, {"answers": []}),
        ("query failed(S,_) --max-states 1", SAFE, 3, {"answers": None}),
        ("states --count", INCOHERENT, 0, {"count": 4}),
    ],
)
def test_status_and_json(cli, arguments, text, status, expected):
    command, *rest = arguments.split()
    done = cli(command, "-", *rest, "--json", stdin=text)
    [answer] = objects(done)
    assert done.returncode == status
    assert answer.items() >= {"file": "-", **expected}.items()


def test_a_bad_file_costs_only_its_own_result(cli, write):
    files = [
        write("a.up", UNSAFE),
        write("b.up", BAD),
        "missing.up",
        write("c.up", b"\x00\x01\x02" * 9),
        write("d.up", SAFE),
    ]
    done = cli("verify", "--json", *files)
    assert [answer["file"] for answer in objects(done)] == list(map(str, files))
    assert [answer.get("verdict", "error" in answer) for answer in objects(done)] == [
        "unsafe",
        True,
        True,
        True,
        "safe",
    ]
    assert (done.returncode, objects(done)[1]["line"], objects(done)[1]["column"]) == (2, 1, 3)


def test_no_wins_over_undecided(cli, write, examples):
    files = [examples / "counter_machine_runs.up", write("a.up", SAFE)]
    assert cli("verify", "--max-states", 30, *files).returncode == 3
    assert cli("verify", *files, "--max-states", 30, write("b.up", UNSAFE)).returncode == 1


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "prove p.up",
        "verify",
        "verify p.up --timeout 0",
        "verify p.up --timeout nan",
        "ghosts p.up -k -1",
        "query p.up",
        "verify p.up p.up --html r.html",
        "verify p.up --certificate p.up",
        "verify p.up --rules nothing",
        "verify empty",
        "trace p.up --path x",
        "trace p.up --path ttt",
        "states p.up --line 9",
        "graph p.up -o p.pdf",
    ],
)
def test_bad_usage(cli, write, arguments):
    write("p.up", SAFE)
    write("empty/notes.txt", "")
    done = cli(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr


def test_version_and_help(cli):
    assert cli("--version").stdout == f"uninterp {uninterp.__version__}\n"
    assert "--certificate" in cli("verify", "--help").stdout


def test_warnings_and_stats_go_to_standard_error(cli):
    done = cli("verify", "-", "--stats", stdin="assume(x != x); assert(x = y);")
    assert "warning: line 1: this assertion is vacuous" in done.stderr
    assert all(word in done.stderr and word not in done.stdout for word in ("transitions", "round", "parsing"))
    assert objects(cli("verify", "-", "--stats", "--json", stdin=SAFE))[0]["stats"]["rounds"] > 0


def test_a_failed_run_leaves_old_output_whole(cli, write, tmp_path):
    write("proof.smt2", "old")
    assert "no certificate" in cli("verify", "-", "--certificate", "proof.smt2", stdin=UNSAFE).stderr
    assert cli("verify", "-", "--certificate", "no/such/folder", stdin=SAFE).returncode == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("proof.smt2", "old")]


def test_trace_shows_states_and_ghosts(cli):
    assert "≡: {x, y}   d: ∅   P: ∅" in cli("trace", "-", stdin=SAFE).stdout
    text = "x := f(a); x := g(a); havoc x; if (*) { x := f(a); } else { x := g(a); }"
    for path, position in (("t", 1), ("f", 2)):
        [answer] = objects(cli("trace", "-", "--ghosts", "--path", path, "--json", stdin=text))
        assert answer["trace"][position]["letter"] == "g1 := x"
        assert not any(row["notes"] for row in answer["trace"])


def test_trace_of_a_program_that_never_ends(cli):
    [answer] = objects(cli("trace", "-", "--path", "t", "--json", stdin="while (true) { if (x = y) { skip; } }"))
    assert [row["letter"] for row in answer["trace"]] == ["assume(x = y)"]


def test_trace_refuses_ghosts_under_axioms(cli, examples):
    done = cli("trace", "--ghosts", examples / "merge.up")
    assert (done.returncode, "not defined under axioms" in done.stderr) == (2, True)


def test_an_ascii_terminal_is_no_obstacle(cli):
    assert cli("trace", "-", stdin=SAFE, env={"PYTHONIOENCODING": "ascii"}).returncode == 0


def test_colour_on_a_terminal_only(cli, write):
    path = write("p.up", SAFE)
    terminal, side = pty.openpty()
    subprocess.run(
        [*COMMAND, "verify", path], stdout=side, env={**os.environ, "TERM": "xterm", "NO_COLOR": ""}, check=True
    )
    assert b"\x1b[" in os.read(terminal, 1000)
    assert "\x1b[" not in cli("verify", path).stdout


def test_a_closed_pipe_is_quiet(examples):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "verify", examples / "swap.bpl"], stdout=writing, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_progress_then_a_clean_end_with_no_process_left(examples, sent):
    command = [*COMMAND, "verify", examples / "counter_machine_runs.up", "--timeout", "600"]
    process = subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)
    )
    assert "states after" in process.stderr.readline()
    process.send_signal(sent)
    # The pipe closes only when the worker, which shares it, has ended too.
    _, rest = process.communicate(timeout=60)
    assert "Traceback" not in rest
    assert process.returncode == (130 if sent == signal.SIGINT else -sent)


@pytest.mark.parametrize(("redirection", "status"), [(">&-", 2), ("2>&-", 0), (">&- 2>&- <&-", 2), ("| true", 0)])
def test_an_output_file_does_not_depend_on_the_streams(write, tmp_path, redirection, status):
    command = shlex.join([*COMMAND, "verify", "--certificate", "p.smt2", str(write("p.up", SAFE))])
    done = subprocess.run(f"{command} {redirection}", shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)
    assert "(check-sat)" in (tmp_path / "p.smt2").read_text()


@pytest.mark.parametrize("command", ["trace", "graph --kind terms"])
def test_no_other_execution_stands_in_for_a_witness_that_was_not_found(cli, command):
    done = cli(*command.split(), "-", "--max-states", 1, stdin="while (*) { x := f(x); } assert(x = y);")
    assert (done.returncode, done.stdout) == (3, "")
    assert "could not tell whether there is a counterexample" in done.stderr


def test_a_run_writes_nothing_into_the_package(cli):
    def files():
        return {path for path in Path(uninterp.__file__).parent.glob("frontend/**/*.*") if path.suffix != ".pyc"}

    assert cli("verify", "-", stdin=SAFE).returncode == 0
    assert [path for path in files() if "__pycache__" in path.parts and ".pyc" not in path.name] == []
