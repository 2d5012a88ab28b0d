"""Check uninterp against labelled programs: python benchmarks/labels.py FOLDER

Each NAME.jsonl in the folder has one case per line: `name`, with the text in `program` or in the file NAME/name, and
any of the labels `verdict`, `coherent` and `ghosts` (null for more than 3). Every label must be matched, with no flags,
and z3 must accept the certificate of every safe verdict.
"""

from __future__ import annotations

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import z3

import uninterp


def mistakes(case: dict[str, Any]) -> list[str]:
    program = uninterp.parse(case["program"], case["name"]) if "program" in case else uninterp.load(case["path"])
    result = uninterp.verify(program, certificate=True)
    found: dict[str, object] = {"verdict": result.verdict}
    wanted = {key: case[key] for key in ("verdict", "coherent", "ghosts") if key in case}
    if "ghosts" in case:
        ghosts = uninterp.ghosts(program)
        found["ghosts"] = ghosts.min_ghosts if ghosts.decided else "undecided"
        wanted["coherent"] = case["ghosts"] == 0
    if "coherent" in wanted:
        found["coherent"] = uninterp.coherence(program).coherent
    if result.verdict == "safe":
        solver = z3.Solver()
        solver.from_string(result.certificate or "")
        found["certificate"], wanted["certificate"] = result.no_certificate or str(solver.check()), "unsat"
    return [
        f"{case['name']}: {key} is {found[key]}, not {label}" for key, label in wanted.items() if found[key] != label
    ]


def main(folder: Path) -> int:
    cases = [
        (case := json.loads(line)) | {"path": labels.with_suffix("") / case["name"]}
        for labels in sorted(folder.glob("*.jsonl"))
        for line in labels.read_text().splitlines()
    ]
    with ProcessPoolExecutor() as pool:
        wrong = [mistake for found in pool.map(mistakes, cases) for mistake in found]
    print(*wrong, f"{len(cases)} labelled programs, {len(wrong)} mismatches", sep="\n")
    return bool(wrong) or not cases


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
