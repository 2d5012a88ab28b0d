"""Take out each rule in turn, and see whether the tests notice: python tests/mutation.py [RULE_FILE...]

It prints the rules that no test misses, and fails if there are any. It is too slow to be among the quick tests.
"""

import os
import re
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import pytest
from clingo import ast

from uninterp.app import api
from uninterp.app.workers import in_workers
from uninterp.engine.rulebook import shipped

TESTS = Path(__file__).parent
RULES = Path(shipped.FOLDER)
# The tests nearest to a rule file run first, so that most mutants die early.
FILES = [
    "automata",
    "ghosts",
    "verify",
    "shortcuts",
    "variants",
    "variant_vocabulary",
    "laws",
    "equivalence",
    "heap_shapes",
    "heap_states",
    "heaps",
    "queries",
    "axioms",
    "certificates",
]
NEAREST = {
    "ghosts": "ghosts placement",
    "verify": "nearby blame replay",
    "variants": "lending published",
    "variant_vocabulary": "bounds remnants blurring callers cases invocations retraction taint typestate",
    "shortcuts": "contraposition",
    "laws": "instances saturation finite_models",
    "heap_shapes": "shapes chains",
    "heap_states": "cells naming summary shapes frames",
    "heaps": "cells naming summary shapes frames",
    "equivalence": "schedule",
    "queries": "vocabulary drops",
    "axioms": "commutative idempotent reflexive irreflexive symmetric transitive",
}
# Well above what all the tests take, or a rule that none of them misses would look like a hang.
SECONDS = 300


def mutants(path):
    """Each rule's line, and the text of the file without it."""
    text, statements = path.read_text(encoding="utf-8"), []
    ast.parse_string(text, statements.append)
    offsets = [0, *(match.end() for match in re.finditer("\n", text))]
    for statement in statements:
        if statement.ast_type.name in ("Rule", "Minimize", "Heuristic"):
            begin, end = statement.location
            first, last = offsets[begin.line - 1], offsets[end.line] if end.line < len(offsets) else len(text)
            yield begin.line, text[:first] + text[last:]


class FixedCasesOnly:
    """A rule must be missed by a case written down, not by the luck of a seed."""

    def pytest_collection_modifyitems(self, items):
        items[:] = [item for item in items if "random" not in item.name and not hasattr(item.obj, "hypothesis")]


def survives(path, text):
    with tempfile.TemporaryDirectory() as scratch, open(os.devnull, "w") as sys.stdout:
        shipped.FOLDER = shutil.copytree(RULES, Path(scratch, "rules"))
        (shipped.FOLDER / path.relative_to(RULES)).write_text(text, encoding="utf-8")
        # A worker of a worker would start afresh, with the shipped rules.
        api.isolated = lambda task, *_: task()
        files = sorted(FILES, key=lambda name: path.stem not in NEAREST.get(name, "").split())
        flags = [
            "-x",
            "-q",
            "-k",
            "not never_ends",
            "--tb=no",
            "--assert=plain",
            "-p",
            "no:cacheprovider",
            f"--basetemp={scratch}/tmp",
        ]
        return (
            pytest.main([*flags, *(str(next(TESTS.rglob(f"test_{name}.py"))) for name in files)], [FixedCasesOnly()])
            == 0
        )


def main(names):
    paths = [path for path in sorted(RULES.rglob("*.lp")) if not names or path.stem in names]
    cases = [(path, line, text) for path in paths for line, text in mutants(path)]
    tasks = [partial(survives, paths[0], paths[0].read_text(encoding="utf-8"))]
    outcomes = in_workers(
        tasks + [partial(survives, path, text) for path, _, text in cases], os.cpu_count(), SECONDS, 4096
    )
    if (unchanged := next(outcomes)) is not True:
        return f"With no rule taken out, {unchanged or 'the tests fail'}."
    survivors = 0
    for (path, line, _), outcome in zip(cases, outcomes, strict=True):
        if isinstance(outcome, Exception):
            print(f"{path.name}:{line}: without this rule, {outcome}", flush=True)
        elif outcome:
            survivors += 1
            print(f"{path.name}:{line}: no test misses this rule", flush=True)
    print(f"{len(cases) - survivors} of {len(cases)} rules are missed when taken out")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
