"""Boogie's rules for comments, names and scopes. Where `boogie` is installed, it judges each case too."""

import shutil
import subprocess

import pytest

from uninterp import InputError, parse, verify

HEAD = "type T; type K; var g: T; function f(T): T; function R(T): bool;\n"
needs_boogie = pytest.mark.skipif(not shutil.which("boogie"), reason="Boogie is not installed")

ACCEPTED = [
    ("procedure m(x: T) { /* a /* b */ assume x == g; // */\n assert x == g; }", "unsafe"),
    ("/* old /* note */ more old */ procedure m(x: T) { assert x == x; }", "safe"),
    ("// /*\nprocedure m(x: T) { assert x == g; } // */", "unsafe"),
    (r"procedure m(x: T) requires g == x; { var \g: T; assert g == x; }", "unsafe"),
    (r"procedure m(x: T) { var \var: T; \var := \x; assert \var == x; }", "safe"),
    ("procedure m(x: T) requires g == x; ensures g == x; { var g: T; g := f(x); }", "safe"),
    ("procedure m(x: T) returns (g: T) requires g == x; ensures g == x; { }", "unsafe"),
    ("function h(a, b: T): T; procedure m(x: T) { assert h(x, x) == h(x, x); }", "safe"),
    ("procedure m(div.x, old?, mod$1, bv1: T) { assert div.x == old? || mod$1 == bv1; }", "unsafe"),
    ("procedure m(x: (T)) modifies; { var y: T; y := x; havoc y, y; assert y == x; }", "unsafe"),
    ("procedure m(x: T) { assert R(g) <== x == g <== R(x); }", "safe"),
    ("procedure m(f: T) { assert f(f) == f(g); }", "unsafe"),
]
TOLERATED = [
    ("procedure m(x: T) returns (r: T) requires r == x; ensures r == x; { }", "cannot see the result `r`"),
    ("procedure m(x: T) ensures y == x; { var y: T; y := x; }", "cannot see the local `y`"),
    ("procedure m(x: T) { g := x; assert g == x; }", "not listed in `modifies`"),
    ("procedure m(x: T) modifies z; { assert x == x; }", "`z` in `modifies`"),
    ("procedure m(x: T) { assert R(x) && R(g) || x == x; }", "need brackets"),
    ("type T; procedure m(x: T) { assert x == x; }", "declared twice"),
    ("procedure f(x: T) { assert x == x; }", "name of a function too"),
    ("const a: T, b: K; procedure m() { assert a == a; }", "one type"),
    ("procedure m(yield: T) { assert yield == yield; }", "`yield` cannot be a name"),
    ("function h(K, b: T): T; procedure m(k: K) { assume h(k, g) == g; assert k == k; }", "has type `K`"),
    ("function h(a: T, K): T; procedure m(k: K) { assert h(g, k) == h(g, k); }", "has no type"),
    ("/* a /* b */ procedure m() { assert g == g; }", "comments nest"),
]


@pytest.mark.parametrize(("text", "verdict"), ACCEPTED)
def test_accepted(text, verdict):
    result = verify(parse(HEAD + text, "p.bpl"))
    assert (result.verdict, result.warnings) == (verdict, ())


@pytest.mark.parametrize(("text", "words"), TOLERATED)
def test_what_boogie_rejects_gets_a_verdict_and_a_warning(text, words):
    result = verify(parse(HEAD + text, "p.bpl"))
    [warning] = result.warnings
    assert result.verdict == "safe"
    assert warning.startswith("line 2: Boogie rejects this file: ")
    assert words in warning


def test_mathematical_symbols():
    assert verify(parse(HEAD + "procedure m(x: T) { assert (R(x) ∧ x == g ⇒ R(g)) ⇔ ¬(x ≠ x); }", "p.bpl")).status == 0


def by_boogie(path):
    printed = subprocess.run(["boogie", path], capture_output=True, text=True).stdout
    return "rejected" if "finished with" not in printed else "safe" if " 0 errors" in printed else "unsafe"


@needs_boogie
@pytest.mark.parametrize(("text", "verdict"), ACCEPTED + [(text, "rejected") for text, _ in TOLERATED[:-1]])
def test_boogie_agrees(text, verdict, write):
    assert by_boogie(write("p.bpl", HEAD + text)) == verdict


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("function same<X>(x: X): X;", "a type parameter"),
        ("#if FAST\n#endif", "a preprocessor directive (`#if`)"),
        ("type Set a;", "a type constructor"),
        ("var r: real;", "the type `real`"),
        ("const c: T extends;", "a partial order"),
        ("/* never closed", "never closed"),
    ],
)
def test_refusals_name_the_construct(text, words):
    with pytest.raises(InputError) as caught:
        parse(f"{HEAD}{text}\nprocedure m() {{ }}", "p.bpl")
    assert caught.value.line == 2
    assert words in caught.value.message
