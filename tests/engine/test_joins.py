"""A variable that a fact shares with another atom stands for a value, and not for one of its names."""

import pytest

from uninterp import Rules, parse, verify

DECLARED = "const nil; proc mark(a); proc link(a, b); proc check(a); proc check_two(a, b); "
FACTS = """
fact(S, marked, A) :- does(S, invoke("mark", A, _)).
fact(S, linked, Pair) :- does(S, invoke("link", Pair, _)).
checks(S, A) :- does(S, invoke("check", A, _)).
checks(S, A, B) :- does(S, invoke("check_two", (A, B), _)).
"""
# Ways to say that a checked value is marked. FOUND stands for the head.
MARKED = [
    "FOUND :- checks(S, A), before(S, marked, A).",
    "FOUND :- fact(S, marked, A), checks(S, A).",
    'FOUND :- before(S, marked, A), does(S, invoke("check", A, _)).',
    "has(S, V) :- before(S, marked, V). FOUND :- checks(S, A), has(S, A).",
    "FOUND :- has(K, A, S), checks(S, A), K = marked. has(K, V, S) :- had(S, is(K, V)). "
    "had(S, is(K, V)) :- fact(S, K, V).",
    "FOUND :- checks(S, A), #count { 1: before(S, marked, A) } > 0.",
    "lacks(S) :- checks(S, A), not before(S, marked, A). FOUND :- checks(S, _), not lacks(S).",
    "other(S, V) :- before(S, marked, V), not checks(S, V). "
    "FOUND :- checks(S, _), before(S, marked, V), not other(S, V).",
]
LINKED = [
    "FOUND :- checks(S, A, B), before(S, linked, (A, B)).",
    'FOUND :- does(S, invoke("check_two", Pair, _)), fact(S, linked, Pair).',
    "FOUND :- checks(S, A, B), before(S, linked, W), same(S, W, (A, B)).",
    "has(S, P) :- before(S, linked, W), same(S, W, P). FOUND :- checks(S, B, A), has(S, (B, A)).",
]


def verdict(rule, text):
    rules = Rules(FACTS + rule.replace("FOUND", "violation(S, found)"))
    return verify(parse(DECLARED + text), rules=rules, timeout=None).verdict


@pytest.mark.parametrize("rule", MARKED)
def test_a_fact_is_found_under_any_name(rule):
    assert verdict(rule, "mark(x); check(x);") == "unsafe"
    assert verdict(rule, "mark(x); while (*) { y := f(y); } assume(a = x); check(x);") == "unsafe"
    assert verdict(rule, "mark(f(x)); assume(x = y); check(f(y));") == "unsafe"
    assert verdict(rule, "mark(x); a := x; check(y);") == "safe"


@pytest.mark.parametrize("rule", LINKED)
def test_a_list_is_found_under_any_names(rule):
    assert verdict(rule, "link(x, y); a, b := x, y; while (*) { z := f(z); } check_two(x, b);") == "unsafe"
    assert verdict(rule, "link(x, y); check_two(y, x);") == "safe"


def test_a_list_that_no_action_has_is_found():
    rule = "FOUND :- checks(S, A, B), before(S, linked, W), same(S, W, (B, A))."
    assert verdict(rule, "link(x, y); a := x; check_two(y, x);") == "unsafe"


def test_a_constant_in_a_fact_is_found_under_any_name():
    rule = 'FOUND :- checks(S, _), before(S, marked, "nil").'
    assert verdict(rule, "a := nil; mark(a); check(y);") == "unsafe"
    assert verdict(rule, "mark(a); check(y);") == "safe"


def test_a_fact_of_this_step_meets_an_older_one():
    rule = "FOUND :- fact(S, marked, A), fact(S, linked, (A, _))."
    assert verdict(rule, "a := x; mark(x); link(x, y);") == "unsafe"
    assert verdict(rule, "mark(y); link(x, y);") == "safe"


def test_a_missing_fact_is_missing_under_every_name():
    rule = "FOUND :- checks(S, A), not fact(S, marked, A)."
    assert verdict(rule, "mark(x); mark(y); z := x; mark(f(y)); check(y);") == "safe"
    assert verdict(rule, "mark(x); check(y);") == "unsafe"


def test_a_count_still_counts_classes():
    rule = "FOUND :- checks(S, _), #count { V: before(S, marked, V) } > 1."
    assert verdict(rule, "mark(x); a := x; b := x; check(x);") == "safe"
    assert verdict(rule, "mark(x); mark(y); check(x);") == "unsafe"
