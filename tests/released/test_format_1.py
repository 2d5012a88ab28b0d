"""What users wrote against the release at commit 3032583, and stored with it, keeps working.

That release wrote interface.json and states.lp, and accepted the other files here. None of them may be edited.
"""

import inspect
import json
import subprocess
from pathlib import Path

import clingo
import pytest

import uninterp
from uninterp.engine.workbench.queries import vocabulary

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface.json").read_text())


@pytest.mark.parametrize("name", INTERFACE["api"])
def test_the_api(name):
    thing, old = getattr(uninterp, name), INTERFACE["api"][name]
    assert name in uninterp.__all__
    if "members" in old:
        assert set(old["members"]) <= {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
        return
    parameters = inspect.signature(thing).parameters
    assert [word for word in parameters if word in old["parameters"]] == old["parameters"]
    added = [parameters[word] for word in parameters.keys() - set(old["parameters"])]
    assert all(parameter.default is not parameter.empty for parameter in added)


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_the_flags(cli, command):
    words = cli(*command.split(), "--help").stdout.replace(",", " ").split()
    assert set(INTERFACE["flags"][command]) <= set(words)


def test_the_query_predicates():
    assert set(INTERFACE["predicates"]) <= {f"{name}/{arity}" for name, arity in vocabulary()}


def test_the_json_keys(cli):
    result = json.loads(cli("verify", "--json", "--stats", "-", stdin="y := f(x); assert(y = x);").stdout)
    witness = result["counterexample"]
    for found, keys in [
        (result, "file verdict assertions counterexample warnings variants stats"),
        (result["assertions"][0], "line column text verdict method vacuous counterexample"),
        (result["stats"], "states transitions evaluated rounds seconds"),
        (witness, "line steps stack model"),
        (witness["steps"][0], "line column text kind outcome depth values"),
        (witness["model"], "elements start functions relations havocs choices locals"),
    ]:
        assert set(keys.split()) <= found.keys()


def test_a_program_and_a_variant():
    program = uninterp.load(HERE / "walk.up")
    assert uninterp.verify(program).verdict == "safe"
    assert uninterp.verify(program, rules=[HERE / "secret.lp"]).assertions[-1].text == "violation shown"


def test_an_export_has_the_same_facts_as_before():
    def facts(text):
        control = clingo.Control(["--warn=none"])
        control.add("base", [], text)
        control.ground([("base", [])])
        public = [name.split("/") for name in INTERFACE["predicates"]]
        return {(name, n): len(list(control.symbolic_atoms.by_signature(name, int(n)))) for name, n in public}

    space = uninterp.explore(uninterp.parse("x := f(y); if (x = y) { assert(f(x) = x); }"))
    assert facts((HERE / "states.lp").read_text()) == facts(space.to_asp())


def released_rule_files():
    def git(*arguments):
        return subprocess.run(["git", *arguments], cwd=HERE, capture_output=True, encoding="utf-8").stdout

    names = [name for name in git("ls-tree", "--full-tree", "--name-only", "3032583:rules").split() if ".lp" in name]
    return {name: git("show", f"3032583:rules/{name}") for name in names} or pytest.skip("this needs the git history")


def test_copies_of_the_released_rule_files_still_stand_in(write):
    copies = [write(name, text) for name, text in released_rule_files().items()]
    program = uninterp.load(HERE / "walk.up")
    assert uninterp.verify(program, rules=copies).verdict == "safe"
    assert uninterp.verify(program, rules=[*copies, HERE / "secret.lp"]).verdict == "unsafe"
    assert uninterp.ghosts(program, rules=copies).min_ghosts == uninterp.ghosts(program).min_ghosts
