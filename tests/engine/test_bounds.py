"""The automaton under a variant's bounds, alone. In `verify`, a rung that drops nothing often answers before it."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uninterp import Rules, parse, verify
from uninterp.app.options import Options
from uninterp.engine.automaton.plan import letter_plan
from uninterp.engine.automaton.search import Plain, Search
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.safety.reachability import Problem

LOOKUPS = """
is_marked(S, V) :- before(S, marked, W), same(S, W, V).
is_linked(S, A, B) :- before(S, linked, (X, Y)), same(S, X, A), same(S, Y, B).
"""
# The procedures with no body that programs here call, and the rule for each. CALLED stands for the call.
PROCEDURES = {
    "mark(A)": "fact(S, marked, A) :- CALLED.",
    "unmark(A)": "ends(S, marked, A) :- CALLED.",
    "unmark_all()": "ends(S, marked, V) :- CALLED, before(S, marked, V).",
    "link(A, B)": "fact(S, linked, (A, B)) :- CALLED.",
    "unlink(A, B)": "ends(S, linked, (A, B)) :- CALLED.",
    "spread()": "fact(S, marked, B) :- CALLED, before(S, linked, (A, B)), is_marked(S, A).",
    "unite()": "merges(S, A, B) :- CALLED, before(S, linked, (A, B)).",
    "equate()": "fact(S, equal, (A, B)) :- CALLED, before(S, linked, (A, B)).",
    "define()": 'fact(S, row("f"), (B, A)) :- CALLED, before(S, linked, (A, B)).',
    "ask()": "split(S, A, B) :- CALLED, before(S, linked, (A, B)).",
    "ask_truth()": 'split_truth(S, "ok", A) :- CALLED, before(S, marked, A).',
    "stop_if_marked(A)": "infeasible(S) :- CALLED, is_marked(S, A).",
    "forbid(A)": "violation(S, marked) :- CALLED, is_marked(S, A).",
    "forbid_now(A)": "violation(S, marked) :- CALLED, fact(S, marked, A).",
    "forbid_any()": "violation(S, marked) :- CALLED, before(S, marked, _).",
    "forbid_link(A, B)": "violation(S, linked) :- CALLED, is_linked(S, A, B).",
    "forbid_pair(A, B)": "violation(S, linked) :- CALLED, before(S, linked, W), same(S, W, (A, B)).",
    "forbid_same(A, B)": "violation(S, same) :- CALLED, same(S, A, B).",
    "forbid_ok()": 'violation(S, ok) :- CALLED, before(S, row("ok"), (true, _)).',
    "forbid_both()": "violation(S, both) :- CALLED, before(S, marked, V), before(S, linked, (V, _)).",
    "need_both()": "violation(S, one) :- CALLED, before(S, marked, V), not before(S, linked, (V, _)).",
    "need(A)": "violation(S, unmarked) :- CALLED, not is_marked(S, A).",
    "need_now(A)": "violation(S, unmarked) :- CALLED, not fact(S, marked, A).",
    "need_link(A, B)": "violation(S, unlinked) :- CALLED, not is_linked(S, A, B).",
}


def with_rules(text):
    """The program, with the procedures that it calls, and a variant that has their rules."""
    declarations, rules = "", LOOKUPS
    for heading, rule in PROCEDURES.items():
        name, arguments = heading.removesuffix(")").split("(")
        if re.search(rf"\b{name}\(", text):
            declarations += f"proc {heading};"
            rules += rule.replace("CALLED", f'does(S, invoke("{name}", ({arguments}), _))') + "\n"
    return parse(declarations + text), [Rules(rules)]


def fails(text):
    """An `unsafe` is confirmed by the rules as they are written, so it does not rest on the bounds."""
    program, rules = with_rules(text)
    return verify(program, rules=rules, timeout=None).verdict == "unsafe"


def may_fail(text):
    program, rules = with_rules(text)
    options = Options(None, rules=rules).checked()
    problem = Problem(Rulebook(program, options.rules), options.budget(), (), max_ghosts=0, reductions=False)
    search = Search(letter_plan(program.graph, True), Plain(problem.automaton()), problem.budget)
    return any(transition.outcome.remarks("violation") for batch in search.batches() for transition in batch)


FAILING = [
    # A dropped term comes back.
    "mark(f(x)); forbid(f(x));",
    "mark(f(x)); y := f(x); skip; z := y; forbid_now(z);",
    "mark(f(x)); assume(x = y); forbid(f(y));",
    "z := f(y); mark(f(x)); assume(x = y); forbid(z);",
    "mark(f(f(x))); z := f(f(y)); assume(x = y); forbid(z);",
    "a := f(f(x)); b := f(f(y)); mark(a); assume(x = y); forbid(b);",
    "a := g(x, c); b := g(y, c); havoc c; mark(a); assume(x = y); havoc x, y; forbid(b);",
    "a := f(f(x)); forbid_same(a, f(f(x)));",
    "link(f(x), y); forbid_link(f(x), y);",
    "link(f(x), f(y)); forbid_pair(f(x), f(y));",
    "link(x, f(y)); z := x; havoc x; forbid_pair(z, f(y));",
    "const c; assume(f(x) = c); havoc y; mark(f(f(x))); forbid(f(c));",
    "a := f(f(x)); mark(a); unmark(f(f(x))); need(a);",
    "a := f(f(x)); link(a, y); unlink(f(f(x)), y); need_link(a, y);",
    "a := f(f(x)); mark(a); unmark(f(f(x))); need_now(a);",
    # Rules go on with values that are dropped.
    "mark(x); havoc x; forbid_any();",
    "mark(x); link(x, y); havoc x; spread(); forbid(y);",
    "mark(x); link(x, y); link(y, z); havoc y; spread(); spread(); forbid(z);",
    "link(x, y); link(y, z); mark(x); havoc y; unite(); forbid(z);",
    "link(x, y); link(y, z); mark(x); havoc y; equate(); forbid(z);",
    "link(x, y); link(y, z); mark(x); havoc y; ask(); forbid(z);",
    "link(x, y); link(x, z); mark(y); havoc x; define(); forbid(z);",
    "link(x, y); define(); mark(y); havoc y; forbid(f(x));",
    "link(x, a); link(y, b); link(a, c); link(b, d); havoc a, b; define(); assume(x = y); forbid_same(c, d);",
    "mark(x); havoc x; ask_truth(); forbid_ok();",
    "axiom forall a, b :: ok(a) && P(a, b) => ok(b); assume(P(x, y)); assume(ok(x)); havoc x, y; forbid_ok();",
    "axiom forall a :: g(f(a)) = a; mark(x); y := f(x); havoc x; forbid(g(y));",
    # A callee meets the facts of its callers.
    "proc p() { forbid_any(); } mark(x); p();",
    "proc p() { forbid_any(); } proc q() { p(); } mark(x); q();",
    "proc p() { skip; } proc q() { p(); forbid_any(); } mark(x); q();",
    "proc p() { skip; } proc q() { p(); forbid_any(); } link(x, y); mark(x); q();",
    "proc p(a) { skip; } proc q(a) { p(a); spread(); forbid(a); } link(x, y); mark(x); q(y);",
    "proc p() { unmark_all(); } mark(x); p(); need(x);",
    "proc p() { unmark_all(); skip; havoc a; } proc q() { p(); } mark(x); q(); need(x);",
    "proc p() { spread(); } mark(x); link(x, y); p(); forbid(y);",
    "proc p(a) { spread(); } mark(x); link(x, y); p(x); havoc x; forbid(y);",
    "proc p() { unite(); } link(x, y); p(); forbid_same(x, y);",
    "proc p(a) { mark(f(a)); } y := f(x); p(x); forbid(y);",
    "proc p(a) { forbid(f(a)); } y := f(x); mark(y); p(x);",
    "proc p(a) { unmark(f(a)); } y := f(x); mark(y); p(x); need(y);",
    "proc p(a) returns (r) { r := f(a); } mark(f(x)); y := p(x); forbid(y);",
    "proc p(a, b) { assume(a = b); } mark(f(x)); z := f(y); p(x, y); forbid(z);",
    "proc p(a) { link(a, f(a)); } p(x); mark(x); spread(); unmark(x); forbid_any();",
    "proc p(a) { unmark(a); } mark(x); p(x); stop_if_marked(x); forbid_same(x, x);",
    "proc p() { unmark_all(); } mark(x); p(); stop_if_marked(x); forbid_same(x, x);",
]
PASSING = [
    "mark(f(x)); forbid(y);",
    "mark(x); y := x; havoc x; need(y);",
    "mark(x); need_now(x);",
    "mark(x); y := x; unmark(y); forbid_any();",
    "link(x, y); a, b := x, y; unlink(a, b); forbid_link(x, y);",
    "link(x, y); havoc x; forbid_link(z, y);",
    "link(x, y); a := x; havoc x; need_link(a, y);",
    "link(x, y); link(x, z); unlink(x, z); need_link(x, y);",
    "mark(x); stop_if_marked(x); forbid(x);",
    "link(x, y); unite(); mark(x); need(y); forbid(z);",
    "assume(x != y); link(x, y); ask(); forbid_same(x, z);",
    "proc p(a) { mark(a); } p(x); need(x); forbid(y);",
    "proc p(a) { unmark(a); } mark(x); p(x); forbid(x);",
    "proc p(a) { need(a); } mark(x); mark(y); p(x); need(y); forbid(z);",
    "proc p() { skip; } mark(x); p(); unmark(x); forbid_any();",
    "proc p(a) { forbid(a); } mark(x); p(y);",
]


@pytest.mark.parametrize("text", FAILING)
def test_the_upper_bound_has_a_failure_that_forgetting_would_hide(text):
    assert may_fail(text)
    assert fails(text)


@pytest.mark.parametrize("text", PASSING)
def test_the_bounds_are_tight_where_nothing_that_matters_is_lost(text):
    assert not may_fail(text)


def random_program(random):
    def term():
        return random.choice(["{}", "{}", "{}", "f({})", "f({})", "f(f({}))", "g({}, {})"]).format(
            *random.choices("xyz", k=2)
        )

    def filled(statement):
        return re.sub(r"\b[AB]\b", lambda _: term(), statement.replace("X", random.choice("xyz"))) + "; "

    checks = [heading for heading, rule in PROCEDURES.items() if rule.startswith("violation")]
    changes = [heading for heading in PROCEDURES if heading not in checks and heading != "ask()"]
    kinds = ["mark(A)", "link(A, B)", *random.sample(changes, 2), "X := A", "havoc X", "assume(A = B)"]
    callee = "".join(map(filled, random.choices(kinds, k=random.randint(1, 2))))
    main = random.choices([*kinds, "X := p(A, B)"], k=random.randint(2, 5))
    return f"proc p(x, y) returns (z) {{ {callee} }} " + "".join(map(filled, [*main, random.choice(checks)]))


@given(random=st.randoms(use_true_random=True))
def test_random_failures_are_within_the_upper_bound(random):
    text = random_program(random)
    assert may_fail(text) or not fails(text), text
