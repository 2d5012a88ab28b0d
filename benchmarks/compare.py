"""Run uninterp and Z3 Spacer as whole processes, by turns, and print verdict, time, ratio and peak memory.

Spacer gets the clauses of `uninterp export --to chc`, and making them is not counted in its time.
"""

from __future__ import annotations

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import families

_TOOLS = Path(sys.executable).parent
_SPACER_VERDICTS = {"sat": "safe", "unsat": "unsafe"}


class Measurement(NamedTuple):
    verdict: str
    seconds: float
    megabytes: float


def measure(command: list[str], cap: float) -> Measurement:
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True)
        timer = threading.Timer(cap, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        word = (
            output.readline().decode().partition(" (under")[0].split() or ["timeout" if seconds >= cap else "error"]
        )[-1]
    return Measurement(_SPACER_VERDICTS.get(word, word), seconds, usage.ru_maxrss / 1024)


def compare(path: Path, scratch: Path, cap: float, repeats: int) -> dict[str, Measurement]:
    """The run of median time for each tool. One that hit the cap is not repeated."""
    uninterp, clauses = str(_TOOLS / "uninterp"), str(scratch / "clauses.smt2")
    commands = {"uninterp": [uninterp, "verify", str(path)]}
    if subprocess.run([uninterp, "export", "--to", "chc", str(path), "-o", clauses], check=False).returncode == 0:
        commands["spacer"] = [sys.executable, str(Path(__file__).with_name("spacer.py")), clauses]
        commands["native"] = [str(_TOOLS / "z3"), "fp.engine=spacer", clauses]
    runs: dict[str, list[Measurement]] = {tool: [] for tool in commands}
    for _ in range(repeats):
        for tool, command in commands.items():
            if all(run.verdict != "timeout" for run in runs[tool]):
                runs[tool].append(measure(command, cap))
    return {tool: sorted(done, key=lambda run: run.seconds)[len(done) // 2] for tool, done in runs.items()}


def is_decided(run: Measurement | None) -> bool:
    return run is not None and run.verdict in ("safe", "unsafe")


def row(name: str, runs: dict[str, Measurement]) -> str:
    def ratio(tool: str) -> str:
        return f"{runs['uninterp'].seconds / runs[tool].seconds:.2f}" if is_decided(runs.get(tool)) else "-"

    cells = [name]
    for run in (runs["uninterp"], runs.get("spacer")):
        cells += [run.verdict, f"{run.seconds:.2f}", f"{run.megabytes:.0f}"] if run else ["-"] * 3
    return f"| {' | '.join([*cells, ratio('spacer'), ratio('native')])} |"


def summary(results: dict[str, dict[str, Measurement]]) -> list[str]:
    lines = [f"uninterp decided {sum(is_decided(runs['uninterp']) for runs in results.values())} of {len(results)}."]
    for tool, label in (("spacer", "Spacer from Python"), ("native", "The z3 executable")):
        decided = [runs for runs in results.values() if is_decided(runs.get(tool))]
        ratios = [runs["uninterp"].seconds / runs[tool].seconds for runs in decided] or [float("nan")]
        lines.append(
            f"{label} decided {len(decided)}; on those, median ratio {median(ratios):.2f}, worst {max(ratios):.2f}."
        )
    return lines


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="programs, or folders of them (default: the families)")
    parser.add_argument("--families", action="store_true", help="run the families as well")
    parser.add_argument("--cap", type=float, default=10.0, help="seconds for each run (default 10)")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--json", type=Path, help="also save the measurements, for plot.py")
    arguments = parser.parse_args()
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        paths = [p for path in arguments.paths for p in (sorted(path.rglob("*")) if path.is_dir() else [path])]
        for name, (_, size) in families.FAMILIES.items() if arguments.families or not paths else ():
            for fault in (False, True):
                paths.append(scratch / f"{name}-{size}{'-faulty' * fault}.up")
                paths[-1].write_text(families.program(name, size, fault))
        print("| program | uninterp | s | MB | Spacer | s | MB | ratio | to native |\n|---" + "|---" * 8 + "|")
        for path in (path for path in paths if path.suffix in (".up", ".bpl")):
            name = path.stem if path.stem not in results else str(path)
            results[name] = compare(path, scratch, arguments.cap, arguments.repeats)
            print(row(name, results[name]), flush=True)
    print("", *summary(results), sep="\n")
    if arguments.json:
        arguments.json.write_text(json.dumps(results))
    clashes = [name for name, runs in results.items() if len({r.verdict for r in runs.values() if is_decided(r)}) > 1]
    print(*(f"The tools disagree on {name}." for name in clashes), sep="\n", end="\n" * bool(clashes))
    return bool(clashes)


if __name__ == "__main__":
    sys.exit(main())
