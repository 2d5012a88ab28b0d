"""Jumps, Booleans, globals and contracts, under every command."""

import json

import oracle
import pytest
from generators import ANY_RICH
from hypothesis import assume, given
from smt import by_z3

from uninterp import coherence, explore, ghosts, parse, verify
from uninterp.report.chc import horn_clauses


def enumerated(text):
    program = parse(text)
    executions = oracle.Executions(program, fuel=1)
    assume(len(executions.all) <= 250)
    return program, executions


@given(ANY_RICH)
def test_verdicts_agree_with_the_oracle(text):
    program, executions = enumerated(text)
    failing = oracle.failing_positions(program, executions.all)
    result = verify(program, timeout=None, max_states=3000, certificate=True)
    for assertion in result.assertions:
        fails = (assertion.line, assertion.column) in failing
        assert assertion.verdict != "safe" or not fails
        assert assertion.verdict == ("unsafe" if fails else "safe") or not executions.is_exhaustive
        assert "does not run that way" not in (assertion.reason or "")
    assert result.certificate is None or by_z3(result.certificate) == "unsat"
    assert result.verdict == "unknown" or by_z3(horn_clauses(program), "HORN") != {"safe": "unsat"}.get(
        result.verdict, "sat"
    )


@given(ANY_RICH)
def test_ghosts_agree_with_the_oracle_and_can_be_written_in(text):
    program, executions = enumerated(text)
    result = ghosts(program, max_ghosts=1, emit=True, timeout=None, max_states=1500)
    assume(result.decided and executions.is_exhaustive)
    assert result.min_ghosts == oracle.least_ghosts(program, executions.all, 1)
    if result.emitted:
        emitted = parse(result.emitted)
        assert coherence(emitted).coherent
        assert verify(emitted).verdict == verify(program).verdict


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("while (true) { x := f(x); if (P(x)) { break; } } assert(P(x));", "safe"),
        ("while (*) { if (x = y) { continue; } assert(x != y); x := *; }", "safe"),
        (
            "proc p(a) returns (r, s) { if (P(a)) { return a, a; } return (a, f(a)); } x, y := p(z); assert(x = y);",
            "unsafe",
        ),
        ("proc p(a) returns (r) { if (P(a)) { return a; } return p(f(a)); } x := p(z); assert(P(x));", "safe"),
        ("x := a; return; x := b; @post: x = a", "safe"),
        ("proc return(a) { assert(false); } return(x);", "unsafe"),
        ("a, b := x, y; x, y := y, x; assert(x = b && y = a);", "safe"),
        ("global g; proc set(v) { g := v; } proc outer(v) { set(v); } outer(a); assert(g = a);", "safe"),
        ("global g; proc p() returns (r) { g := 1; r := 2; } g := p(); assert(g = 2);", "safe"),
        ("const unique a, b; assert(a != b && a != 0);", "safe"),
        ("havoc a, b, c; assume(a || !a); assert(a = b || b = c || a = c);", "safe"),
        ("havoc b; assert(f(b) = f(true) || f(b) = f(false));", "safe"),
        ("same := a = b; if (same) { assert(f(a) = f(b)); }", "safe"),
        ("proc test(x) returns (ok) { ok := P(x); } b := test(a); assert(b <=> P(a));", "safe"),
        ("proc p(a) requires(a != 0) {} p(0);", "unsafe"),
        ("global g; proc p(a) ensures(g = f(old(g)) && a != old(a)) { g := f(g); a := 1; } p(0);", "safe"),
        ("proc open(p) returns (h) ensures(h != p); x := a; x := open(x); assert(x != a);", "safe"),
        ("proc open(p) returns (h) requires(P(p)); assume(P(a)); x := open(a); x := open(x);", "unsafe"),
        ("x := y; goto a, b; a: x := f(x); y := f(y); b: x := g(x); y := g(y); goto a, c; c: assert(x = y);", "safe"),
        ("axiom forall x, y :: x = y; done := true; assert(a = b); assert(!done);", "unsafe"),
        ("axiom forall x :: g(f(x)) = x; done := P(a); assert(g(f(a)) = a || done);", "safe"),
        ("break := continue; global := goto; requires, ensures := unique, return; assert(break = continue);", "safe"),
    ],
)
def test_meaning(text, verdict):
    result = verify(parse(text), certificate=True)
    assert result.verdict == verdict
    assert verdict == "unsafe" or by_z3(result.certificate) == "unsat"


CACHE = """\
global hit, last;
proc look(k) returns (found) ensures(last = k) {
  found := k = last;
  hit := found;
  last := k;
}
a := look(x);
b := look(x);
assert(!b);
"""


def test_a_witness_speaks_of_the_source():
    witness = verify(parse(CACHE)).counterexample
    assert {step.text for step in witness.steps} <= {line.strip(" ;") for line in CACHE.split("\n")} | {
        "ensures(last = k)"
    }
    assert witness.steps[0].values.keys() == {"k"}
    assert witness.steps[-1].values == {"b": "true"}


def test_queries_do_not_take_globals_for_arguments():
    space = explore(parse(CACHE))
    assert [answer["X"] for answer in space.query('parameter("look", _, X)')] == ["k"]
    assert [answer["X"] for answer in space.query("global(X)")] == ["hit", "last"]
    assert space.query('edge(_, call("a", "look", "x"), _), final(S), eq(S, "hit", "true")')


def test_variants_do_not_either():
    text = "axiom source(ask); axiom sink(log); global g; proc log(a) {} g := ask(u); log({});"
    assert [verify(parse(text.replace("({})", f"({x})"))).verdict for x in "ug"] == ["safe", "unsafe"]


@pytest.mark.parametrize(
    "command", ["trace", "states", "graph", "graph --kind terms", "graph --kind automaton", "export"]
)
def test_the_other_commands(cli, write, command):
    done = cli(*command.split(), write("a.up", CACHE + "again: if (*) { goto again; }"))
    assert (done.returncode, "hit" in done.stdout or "terms" in command) == (0, True)


def test_an_invariant_for_a_loop_made_of_goto():
    text = "x := y;\nagain:\nx := f(x); y := f(y); goto again, out; out: assert(x = y);"
    assert verify(parse(text), invariants=True).invariants == ((2, "x = y"),)


def test_any_procedure_can_be_the_entry(cli, write):
    path = write("a.up", "proc p(a, b) requires(a = b) ensures(f(a) = f(b)) {} proc q(a) { p(a, c); }")
    assert [json.loads(cli("verify", "--json", "--entry", p, path).stdout)["verdict"] for p in "pq"] == [
        "safe",
        "unsafe",
    ]
    assert "no procedure `r`" in cli("verify", "--entry", "r", path).stderr


def test_a_pointer_used_as_a_condition_gets_a_warning():
    assert "did you mean `node != nil`" in verify(parse("while (node) { node := next(node); }")).warnings[0]
