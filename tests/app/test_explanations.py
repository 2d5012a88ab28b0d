"""What a result says beyond its verdict."""

import json
import re

import pytest
from generators import ANY_LOOP_FREE, ANY_RICH
from hypothesis import assume, given

from uninterp import explore, load, parse, verify
from uninterp.report.layout import wrapped


def counterexample(text):
    return verify(parse(text.replace("; ", ";\n"))).counterexample


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a := f(x); b := g(x); c := a; assert(c = x);", [1, 3, 4]),
        ("a := x; if (P(u)) { skip } if (Q(u)) { b := a } assume(R(u)); assume(R(x)); assert(a = y);", [1, 3, 4]),
        ("a := f(x); b := x; assume(!P(u)); if (P(u)) { a := x } b := g(x); assert(a = x);", [1, 4, 5]),
        ("u := f(x); v := g(x); if (P(u)) { assert(false) }", [1, 3, 3]),
        ("ok := true; u := f(x); v := g(x); if (P(u)) { ok := false } assert(ok);", [2, 4, 4, 4]),
        ("proc p(a) returns (r) { t := g(a); r := f(a) } skip; y := p(x); z := p(y); assert(y = x);", [3, 2, 3, 5]),
        ("forest via n until nil; x := alloc(); y := alloc(); free(x); free(y); k := key(x);", [2, 4, 6]),
    ],
)
def test_the_steps_that_a_failure_depends_on(text, lines):
    assert [step.line for step in counterexample(text).steps if step.relevant] == lines


@given(ANY_LOOP_FREE)
def test_the_relevant_steps_alone_still_fail(text):
    found = verify(parse(text)).counterexample
    assume(found and not any(step.depth for step in found.steps) and "proc" not in text)
    kept = [step.text for step in found.steps if step.relevant and step.outcome in (None, "fails")]
    declarations = re.findall("const nil;", text)
    straight = [line for line in kept[:-1] if not line.startswith("assert")]
    assert verify(parse(" ".join([*declarations, ";".join([*straight, kept[-1]])]))).verdict == "unsafe"


@pytest.mark.parametrize(
    ("text", "summary", "sides", "parts"),
    [
        (
            "a := f(g(x)); b := k(x); b := f(b); assert(a = b);",
            "the two sides differ",
            [("a", "f(g(x₀))", 1), ("b", "f(k(x₀))", 3)],
            [("g(x₀)", 1), ("k(x₀)", 2)],
        ),
        ("havoc a; assert(f(a) != b);", "the two sides can be equal", [("f(a)", "f(a@1)", 2), ("b", "b₀", None)], []),
        ("a := f(x); assert(P(a));", "`P` is false of these values", [("a", "f(x₀)", 1)], []),
        ("ok := false; assert(ok);", "this Boolean is false", [("ok", "false", 1)], []),
        ("forest a via n until nil; b := n(a);", "the location is nil", [("a", "a₀", None)], []),
    ],
)
def test_the_cause(text, summary, sides, parts):
    cause = counterexample(text).cause
    assert (cause.summary, [(side.name, side.term, side.line) for side in cause.sides]) == (summary, sides)
    assert [(part.term, part.line) for part in cause.parts] == parts


def test_models_are_small():
    assert counterexample("a := f(x); b := g(a); c := h(a, b); d := f(c); assert(d = x);").model.elements == (
        "e0",
        "e1",
    )
    assert len(counterexample("assume(a != b && b != c); assert(a = c);").model.elements) == 3


def test_long_output_is_cut_unless_asked_for(cli, write):
    noise = "u := g(u); x := f(x); " * 50
    path = write("p.up", f"y := x; {noise} assert(x = y); assert(f(x) = y);")
    short, full = cli("verify", path).stdout, cli("verify", "--full", path).stdout
    assert ("u := g(u)" in short, short.count("Why it fails"), short.count("Execution")) == (False, 2, 1)
    assert full.count("u := g(u)") == 100
    steps = json.loads(cli("verify", "--json", path).stdout)["counterexample"]["steps"]
    assert [step["relevant"] for step in steps] == [True, *[False, True] * 50, True]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (
            "assume(x = y);\nassume(P(z));\nif (f(x) != f(y)) { assert(x = z); }",
            "`assume(x = y)` on line 1 and `if (f(x) != f(y))` on line 3 contradict",
        ),
        ("assume(x != x); assert(x = z);", "`assume(x != x)` on line 1 cannot go that way"),
        ("assume(false); assert(x = z);", "every way to it has an `assume(false)`"),
        (
            "forest a, b via n until nil;\nassume(a = b);\nassume(P(k));\nassume(a != nil); assert(k = m);",
            "`assume(a = b)` on line 2 and `assume(a != nil)` on line 4 contradict",
        ),
    ],
)
def test_a_vacuity_warning_names_the_assumptions(text, why):
    [warning] = verify(parse(text)).warnings
    assert why in warning


@pytest.mark.parametrize(
    ("text", "rejected"),
    [
        ("assume(x != x); assert(x = z);", "the proof is vacuous"),
        ("x := y;", "there is nothing to check"),
        ("assert(x = x); if (x != x) { assert(false); }", None),
    ],
)
def test_strict(cli, text, rejected):
    done = cli("verify", "--strict", "--json", "-", stdin=text)
    assert (done.returncode, json.loads(done.stdout).get("rejected")) == (int(bool(rejected)), rejected)


def test_advice_fits_the_program():
    same_keys = """forest via next until nil; while (*) { n := alloc(); key(n) := k; next(n) := first; first := n; }
    while (first != nil) { assert(key(first) = k); first := next(first); }"""
    result = verify(parse(same_keys), max_states=150)
    assert "is read again on line 2" in result.reason
    assert result.advice == ("raise --max-states",)


def test_an_invariant_is_factored_and_laid_out():
    cases = " else ".join(f"if (*) {{ mode := {i}; first_result := function_{i}(argument); }}" for i in range(5))
    claim = " || ".join(f"first_result = function_{i}(argument)" for i in range(5))
    text = (
        f"other := argument; {cases} else {{ assume(false); }} while (*) {{ }} assert(({claim}) && other = argument);"
    )
    result = verify(parse(text), invariants=True)
    [(_, invariant)] = result.invariants
    assert invariant.count("other") == 1
    assert " ".join(line.strip() for line in wrapped(invariant)) == invariant
    assert max(map(len, str(result).partition("Invariants")[2].split("\n"))) < 100
    assert verify(parse(text.replace("while (*) { }", f"assert({invariant});"))).verdict == "safe"


def test_an_answer_says_when_it_rests_on_spurious_states(examples):
    space = explore(load(examples / "two_pointers.up"))
    assert "no data model may reach" in space.query("failed(_, Line)").warnings[0]
    assert (
        space.query("initial(S)").warnings
        == explore(load(examples / "list_search.up")).query("final(S)").warnings
        == ()
    )
    assert {state.number for state in space if not state.certain} == {a["S"] for a in space.query("may_be_spurious(S)")}


def test_the_states_of_a_proof(examples):
    space = explore(load(examples / "two_pointers.up"), proof=True)
    assert not space.query("failed(_, Line)")
    assert space.query("line(Line), not at(_, Line)") == []
    assert all(any(row.endswith("= fast") for row in state.components["P"]) for state in space.at(6))


@given(ANY_RICH)
def test_a_proof_has_a_state_wherever_an_execution_gets(text):
    program = parse(text)
    assume(program.graph.assertions and verify(program, max_states=500).verdict == "safe")
    exact = {state.line for state in explore(program, max_states=20_000) if state.certain}
    space = explore(program, proof=True)
    assert exact - {None} <= {state.line for state in space}
    assert not space.query("failed(_, _)")
