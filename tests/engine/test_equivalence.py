"""Alignment, and `equiv`."""

import json
from collections import Counter
from itertools import combinations

import oracle
import pytest
import transformations as made
from generators import ANY_REPEATING, Generator
from hypothesis import assume, given
from hypothesis import strategies as st
from smt import by_z3

from uninterp import InputError, coherence, equiv, load, parse, verify
from uninterp.engine.alignment.schedule import Meeting, best_schedule
from uninterp.engine.budget import Budget
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.rulebook.shipped import shipped_text
from uninterp.engine.safety import ladder

ALIGNED = "aligning independent computations"
RANDOMS = st.randoms(use_true_random=True)


def compared(old, new, language="up", **options):
    return equiv(parse(old, "old", language), parse(new, "new", language), **{"max_states": 3000, **options})


@pytest.fixture(scope="class")
def only_alignment():
    with pytest.MonkeyPatch.context() as patch:
        for rung in ("_refinement", "_complete", "_unrolling", "_backward"):
            patch.setattr(ladder, rung, lambda _: iter(()))
        yield


@given(RANDOMS)
def test_a_transformed_procedure_is_proved_equivalent(random):
    old = made.procedure(random)
    new = made.changed(random, old, made.rewrites, random.randint(1, 3))
    assert not made.are_seen_to_differ(random, old, new)
    result = compared(made.text(old), made.text(new), certificate=True)
    assert result.verdict == "equivalent"
    assert by_z3(result.certificate) == "unsat"


@given(RANDOMS)
def test_a_planted_fault_is_found_if_some_small_model_shows_it(random):
    old = made.procedure(random)
    new = made.changed(random, made.changed(random, old, made.faults, 1), made.rewrites, random.randint(0, 2))
    result = compared(made.text(old), made.text(new), max_states=1000)
    assert result.verdict == "different" or not made.are_seen_to_differ(random, old, new)
    if difference := result.procedures[0].difference:
        assert difference.old.outputs[difference.name] != difference.new.outputs[difference.name]


def twice(random):
    """Two procedures that are alike, and may choose, assume and recurse."""
    generator = Generator(random, 1, branches=True, loops=True)
    generator.variables, generator.forks_left = "xyac", 2
    inner = random.choice(["", "x, a := p(f(x), y, c); a := g(a);", "x, y := p(y, f(x), c);"])
    body = f"a := c; b := c; {generator.block(2)} if (P(x)) {{ {inner} }}"
    other = random.choice([body, body, f"{body} {generator.statement()}"]).replace(":= p(", ":= q(")
    heads = [f"proc {name}(x, y, c) returns (x, y)" for name in "pq"]
    calls = f"u, v := p(x, y, c); a, b := {random.choice('pq')}(x, {random.choice('yyx')}, c); assert(u = a);"
    return f"{'const nil; ' * ('nil' in generator.constants)}{heads[0]} {{ {body} }} {heads[1]} {{ {other} }} {calls}"


A, B = (f"while (P({x})) {{ {x} := f({x}); }}" for x in "ab")
BOTH = "a := p(x); b := q(x); assert(a = b);"


def fold(name, result, callee=None):
    return f"proc {name}(t) returns (r) {{ r := t; if (P(t)) {{ r := {callee or name}(f(t)); r := {result}; }} }} "


@pytest.mark.usefixtures("only_alignment")
class TestAlignmentAlone:
    @given(ANY_REPEATING | RANDOMS.map(twice) | RANDOMS.map(twice))
    def test_it_agrees_with_the_oracle(self, text):
        program = parse(text)
        executions = oracle.Executions(program, fuel=2)
        assume(len(executions.all) <= 400)
        failing = oracle.failing_positions(program, executions.all)
        for assertion in verify(program, max_states=500).assertions:
            assert assertion.verdict != "safe" or (assertion.line, assertion.column) not in failing
            assert "does not run that way" not in (assertion.reason or "")

    @pytest.mark.parametrize(
        "text",
        [
            f"a := x; {A} b := x; {B} assert(a = b);",
            f"assume(a = b); {A} {B} assert(a = b);",
            f"while (*) {{ havoc x; a := x; {A} b := x; {B} assert(a = b); }}",
            f"proc check(a, b) {{ {A} {B} assert(a = b); }} check(x, x);",
            f"proc check(a, b) {{ if (*) {{ check(g(a), g(b)); }} {A} {B} assert(a = b); }} check(x, x);",
            "a := x; while (P(a)) { a := h(a, x); } y := x; while (P(x)) { x := h(x, y); } assert(a = x);",
            "axiom commutative(h); a := b; while (P(a)) { a := h(a, x); } while (P(b)) { b := h(x, b) } assert(a = b);",
            f"axiom forall x :: u(v(x)) = x; a := b; {A} while (P(b)) {{ b := u(v(f(b))); }} assert(a = b);",
            "proc even(x) returns (r) { if (P(x)) { return odd(f(x)); } return x; }"
            "proc odd(x) returns (r) { if (P(x)) { return even(f(x)); } return x; }"
            f"a := even(b); {B} assert(a = b);",
            f"{fold('p', 'h(t, r)')} a := p(x); b := p(x); assert(a = b);",
            f"{fold('p', 'h(t, r)')} {fold('q', 'h(t, r)')} {BOTH}",
            "proc p(t, c) returns (r) { r := c; if (P(t)) { r := p(f(t), c); r := h(t, r); } }"
            "proc q(k, u) returns (r) { r := k; if (P(u)) { r := q(k, f(u)); r := h(u, r); } }"
            "a := p(x, y); b := q(y, x); assert(a = b);",
            "proc p(t, c) returns (c) { if (P(t)) { c := p(f(t), c); c := p(g(t), h(t, c)); } }"
            "proc q(t, c) returns (c) { while (P(t)) { c := q(f(t), c); c := h(t, c); t := g(t); } }"
            "a := p(x, y); b := q(x, y); assert(a = b);",
            f"{fold('p', 'g(r)')} {fold('q', 'h(t, r)')} proc both(t) returns (r, s) {{ r, s := t, t; if (P(t)) {{"
            "r, s := both(f(t)); r, s := h(t, r), g(s); } }"
            "a := p(x); b := q(x); c, d := both(x); assert(a = d && b = c);",
            "".join(map(fold, "pyqz", ["g(r)", "h(t, r)"] * 2, "ypzq")) + BOTH,
        ],
    )
    def test_it_proves(self, text):
        result = verify(parse(text), certificate=True, max_states=3000)
        assert (result.verdict, result.assertions[0].method) == ("safe", ALIGNED)
        assert by_z3(result.certificate) == "unsat"

    @pytest.mark.parametrize(
        "text",
        [
            f"{fold('p', 'h(t, r)')} {fold('q', 'h(r, t)')} {BOTH}",
            f"{fold('p', 'h(unset, r)')} a := p(x); b := p(x); assert(a = b);",
            f"{fold('p', '*')} a := p(x); b := p(x); assert(a = b);",
            "proc p(t) returns (r) { if (P(t)) { r := p(f(t)); r := g(r); } } a := p(x); b := p(x); assert(a = b);",
            # The two agree on the first call's argument, but not on those of deeper calls.
            f"{fold('p', 'h(t, r)')} proc q(t) returns (r) {{ r := t; if (P(t)) {{ r := q(f(t)); "
            "r := h(t, r); } if (Q(t)) { r := t; } } assume(!Q(x)); " + BOTH,
            "proc p(x, y) returns (x, y) { if (P(x)) { y, x := p(f(x), y); } } a, b := p(x, y); assert(b = y);",
        ],
    )
    def test_it_does_not_prove_what_is_false(self, text):
        assert verify(parse(text), max_states=3000).verdict != "safe"


def test_the_schedule_is_the_rules_choice(write):
    text = "a := x; while (P(a)) { a := f(a); } b := x; while (P(b)) { b := f(b); } assert(a = b);"
    rules = shipped_text("schedule")
    copied, edited = write("copy/schedule.lp", rules), write("edited/schedule.lp", f"{rules} :- together(_, _).")
    assert verify(parse(text), max_states=150, rules=[copied]).verdict == "safe"
    assert verify(parse(text), max_states=150, rules=[edited]).verdict == "unknown"


def test_the_best_schedule():
    def chosen(*meetings):
        return best_schedule(Counter(meetings), Rulebook(parse("skip;")), Budget())

    assert chosen(Meeting(((1,), (2,)), (0, 1))).due([1, 2]) == [2]
    assert chosen(Meeting(((1, 3), (2,)), (0, 0))).due([1, 2, 3]) == [1, 3]
    assert chosen(Meeting(tuple((fork,) for fork in range(5)), (0,) * 5)).first == set(combinations(range(5), 2))
    circle = [Meeting(((a,), (b,)), (1, 0)) for a, b in ((1, 2), (2, 3), (3, 1))]
    assert len(chosen(*circle, Meeting(((1,), (2,), (3,)), (0, 0, 0))).first & {(1, 2), (2, 3), (3, 1)}) == 2


def work(body, head="proc work(x) returns (r)"):
    return f"{head} {{ {body} }}"


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        (work("r := f(x);"), work("t := f(x); return t;"), "equivalent"),
        (work("havoc r;"), work("havoc r;"), "different"),
        (work("r := t;"), work("r := t;"), "different"),
        (work("r := x; if (*) { r := f(x); }"), work("r := x; if (*) { r := f(x); }"), "different"),
        (work("assume(f(x) = x); r := x;"), work("r := f(x);"), "equivalent"),
        (work("assert(f(x) = x); r := x;"), work("r := f(x);"), "different"),
        (work("assert(false); r := x;"), work("r := x;"), "equivalent"),
        (work("while (P(x)) { } r := x;"), work("r := x; if (P(x)) { r := f(x); }"), "equivalent"),
        (work("while (P(x)) { } r := x;"), work("r := x; if (Q(x)) { r := f(x); }"), "different"),
        (work("r := x;", "proc work(x) returns (r) requires(x = f(x))"), work("r := f(x);"), "equivalent"),
        ("global g; " + work("r := g; g := x;"), "global g; " + work("r, g := g, x;"), "equivalent"),
        ("global g; " + work("r := x; g := x;"), "global g; " + work("r := x;"), "different"),
        (work("r := x;"), work("if (x) { r := true; } else { r := false; }"), "equivalent"),
        (work("r := P(x) && Q(x);"), work("r := Q(x) && P(x);"), "equivalent"),
        (work("r := P(x) && Q(x);"), work("r := Q(x) || P(x);"), "different"),
        ("axiom commutative(h); " + work("r := h(x, f(x));"), work("r := h(f(x), x);"), "equivalent"),
        ("axiom forall y :: f(f(y)) = y; " + work("r := f(f(x));"), work("r := x;"), "equivalent"),
        ("axiom forall y :: f(f(y)) = y; " + work("r := f(x);"), work("r := x;"), "different"),
        ("const c; " + work("r := c;"), work("c := x; r := c;"), "different"),
        (
            "proc get() returns (v); " + work("r := get();"),
            "proc get() returns (v); " + work("r := get();"),
            "different",
        ),
        (work("r := x;"), work("r := x;", "proc work(x, y) returns (r)"), "unknown"),
    ],
)
def test_meaning(old, new, verdict):
    assert compared(old, new).verdict == verdict


def test_a_side_that_never_ends_makes_the_proof_vacuous():
    result = compared(work("while (true) { } r := x;"), work("r := f(x);"))
    assert (result.verdict, result.procedures[0].vacuous) == ("equivalent", True)
    assert result.warnings == ("work: there is no input on which both versions end",)


def test_boogie():
    head = "type T; function f(T): T; function P(T): bool; var g: T; procedure w(x: T) returns (r: T) modifies g;"
    old = f"{head} {{ r := x; while (P(r)) {{ r := f(r); }} g := r; }}"
    new = f"{head} {{ var f: T; f := x; L: if (P(f)) {{ f := f(f); goto L; }} r, g := f, f; }}"
    assert compared(old, new, "boogie").verdict == "equivalent"
    difference = compared(old, new.replace("f, f;", "f, x;"), "boogie").procedures[0].difference
    assert (difference.name, difference.new.output.term) == ("g", "x₀")
    user = "type T; function f(T): T; procedure w(x: T) returns (r: T) { r := d(x); }"
    bodies = [f"{user} function d(x: T): T {{ {body} }}" for body in ("f(x)", "x")]
    assert compared(*bodies, "boogie").verdict == "different"


def test_main_programs_are_compared_on_variables():
    old, new = "while (P(x)) { x := f(x); } y := g(x); t := y;", "z := x; while (P(z)) { z := f(z); } y := g(z);"
    assert compared(old, new, on="y").verdict == "equivalent"
    assert compared(old, new, on=["y", "x"]).procedures[0].difference.name == "x"


def test_each_pair_of_procedures_has_its_own_verdict():
    old, new = (work("r := x;") + work(body, "proc other(x) returns (r)") for body in ("r := x;", "r := f(x);"))
    assert [(p.name, p.verdict) for p in compared(old, new).procedures] == [
        ("work", "equivalent"),
        ("other", "different"),
    ]
    assert compared(old, new, procedures=["other=work"]).verdict == "equivalent"


@pytest.mark.parametrize(
    ("new", "options", "message"),
    [
        ("\n" + work("r := f(x, x);"), {}, "new:2:33: `f` has 2 arguments here, but 1 on line 1 of old"),
        ("x := y;", {}, "no procedure has a body in both files"),
        (work("r := x;"), {"procedures": ["wrok"]}, "did you mean `work`"),
        (work("r := x;"), {"on": ["y"]}, "the main program has no variable `y`"),
    ],
)
def test_errors(new, options, message):
    with pytest.raises(InputError) as error:
        compared(work("r := f(x);"), new, **options)
    assert message in str(error.value)


def test_the_aligned_program_is_safe_and_coherent(examples):
    old, new = (load(examples / "versions" / name) for name in ("totals.up", "totals_fused.up"))
    [result] = equiv(old, new, emit=True, invariants=True).procedures
    assert verify(parse(result.emitted)).verdict == "safe"
    assert coherence(parse(result.emitted)).coherent
    assert "new.price = old.price" in result.invariants[0].invariant


def test_a_difference_on_the_command_line(cli, examples):
    files = [examples / "versions" / name for name in ("smooth.up", "smooth_swapped.up")]
    done = cli("equiv", *files, "--json")
    difference = json.loads(done.stdout)["procedures"][0]["difference"]
    assert done.returncode == 1
    assert [difference[side]["part"]["line"] for side in ("old", "new")] == [5, 10]
    assert sum(step["outcome"] == "true" and step["line"] == 4 for step in difference["old"]["steps"]) >= 4
    assert verify(parse(cli("equiv", *files, "--emit").stdout)).verdict == "unsafe"
    assert cli("equiv", files[0], "missing.up").returncode == 2


def test_a_difference_shows_the_steps_that_its_output_depends_on(cli, write):
    lines = ["r := h(a);", "t := k(b);", "g := u(g);", "if (P(t)) { s := t; } else { s := %s; }", "z := q(z);"]
    text = "global g; proc f(a, b) returns (r, s) {\n" + "\n".join(lines) + "}"
    files = write("old.up", text % "a"), write("new.up", text % "b")
    difference = equiv(*map(load, files)).procedures[0].difference
    for side in (difference.old, difference.new):
        assert [step.line for step in side.steps if step.relevant and step.kind == "statement"] == [1, 3, 5, 5]
    assert "g := u(g)" not in cli("equiv", *files).stdout
    assert cli("equiv", *files, "--full").stdout.count("g := u(g)") == 2
