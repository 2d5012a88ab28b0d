"""Exports, read by the tools that they are for."""

import clingo
import pytest
from generators import ANY_LOOP_FREE, ANY_REPEATING
from hypothesis import given
from smt import by_z3

from uninterp import explore, load, parse, verify
from uninterp.report.chc import horn_clauses


def atoms_of(path):
    """By clingo with no help, which must have nothing to remark."""
    messages = []
    control = clingo.Control(logger=lambda _, message: messages.append(message))
    control.load(str(path))
    control.ground([("base", [])])
    assert not messages
    return [atom.symbol for atom in control.symbolic_atoms]


def test_facts(cli, write, tmp_path):
    cli("export", write("p.up", "proc P(é) { } X := F(not', 1); P(X);"), "-o", "p.lp")
    letters = {str(atom.arguments[1]) for atom in atoms_of(tmp_path / "p.lp") if atom.name == "edge"}
    assert letters == {"skip", 'compute("X","F",("not\'","1"))', 'call((),"P","X")'}


def test_states(cli, examples, tmp_path):
    path = examples / "tree_search.up"
    cli("export", "--to", "states", path, "-o", "p.lp")
    atoms, space = atoms_of(tmp_path / "p.lp"), explore(load(path))
    assert sum(atom.name == "state" for atom in atoms) == len(space)
    assert sum(atom.name == "eq" for atom in atoms) == len(space.query("eq(S,X,Y)"))


@given(ANY_LOOP_FREE | ANY_REPEATING)
def test_spacer_agrees(text):
    program = parse(text)
    verdicts = {verify(program, timeout=None, max_states=400).verdict, by_z3(horn_clauses(program), "HORN")}
    assert verdicts not in ({"safe", "unsat"}, {"unsafe", "sat"})


@pytest.mark.parametrize(
    ("name", "answer"), [("list_search.up", "sat"), ("stale_cache.up", "unsat"), ("swap.bpl", "sat")]
)
def test_horn_clauses_of_examples(cli, examples, name, answer):
    assert by_z3(cli("export", "--to", "chc", examples / name).stdout, "HORN") == answer
