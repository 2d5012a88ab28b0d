"""The Boogie subset has Boogie's meaning, and the rest is refused by name and line."""

import pytest
from smt import by_z3

from uninterp import InputError, ghosts, parse, verify

HEAD = "type T; type K; const unique a, b: T; const c: T; function f(T): T; function R(x: T, y: T) returns (bool);\n"


def boogie(body, contract="", declarations=""):
    return parse(
        f"{HEAD}{declarations} procedure p(i: T) returns (o: T) {contract} {{ var x, y: T; var k: K;\n{body} }}",
        "p.bpl",
    )


@pytest.mark.parametrize(
    ("body", "contract", "verdict"),
    [
        ("assert a != b;", "", "safe"),
        ("assert a != c;", "", "unsafe"),
        ("x, y := a, b; x, y := y, x; assert x == b && y == a;", "", "safe"),
        ("x, y := f(y), x; assert x == f(y);", "", "unsafe"),
        ("o := f(i);", "requires i == c; ensures o == f(c);", "safe"),
        ("o := f(i);", "ensures o == f(c);", "unsafe"),
        ("x := y; havoc x, y; assert x == y;", "", "unsafe"),
        ("assume R(x, y) <==> x == y; assume R(x, y); assert f(x) == f(y);", "", "safe"),
        ("assume R(x, y) != R(y, x); assert x != y;", "", "safe"),
        (
            "x := y; while (*) { if (*) { x := f(x); y := f(y); } else if (x == a) { y := a; } } assert x == y;",
            "",
            "safe",
        ),
        ("assert x == y ==> R(x, x) ==> R(y, x); /* goto + 1 */", "", "safe"),
    ],
)
def test_meaning(body, contract, verdict):
    assert verify(boogie(body, contract)).verdict == verdict


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("x := y + x;", "arithmetic"),
        ("assume x < y;", "arithmetic"),
        ("x := m[y];", "a map"),
        ("assume (forall z: T :: z == x);", "a quantifier"),
        ("goto done;", "no label `done`"),
        ("call q();", "`q` is not declared"),
        ("x := p(x);", "cannot stand inside a term"),
        ("x := y.next;", "write `next(y)`"),
        ("for (x := y; *; ) { }", "no `for` loop"),
        ("done: x := y; break done;", "no enclosing statement"),
        ("assert {:verified_under true} x == y;", "`{:verified_under}`"),
        ("x := k;", "has type `K`, but `T` is needed"),
        ("x := z;", "`z` is not declared"),
        ("i := x;", "is an input"),
        ("a := x;", "is a constant"),
        ("x := f(x, y);", "takes 1 argument, not 2"),
        ("assume x;", "`bool` is needed"),
    ],
)
def test_refused_statements(body, words):
    with pytest.raises(InputError) as caught:
        boogie(body)
    assert caught.value.line == 3
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("declaration", "words"),
    [
        ("axiom (exists x: T :: x == c);", "a quantifier (`exists`)"),
        ("axiom (forall x: T :: x == c) ==> a == c;", "a quantifier (`forall`)"),
        ("var n: bv8;", "`bv8`"),
        ('function {:builtin "+"} g(x: int): int;', "`{:builtin}`"),
        ("procedure {:verify false} q() { }", "`{:verify}`"),
    ],
)
def test_refused_declarations(declaration, words):
    with pytest.raises(InputError, match="outside the supported subset") as caught:
        boogie("", declarations=declaration)
    assert caught.value.line == 2
    assert words in caught.value.message


def test_the_text_tells_the_language_when_the_name_does_not():
    assert parse("type T;\nprocedure p() { }").language == "boogie"


def test_emitted_text_is_a_valid_up_program():
    declarations = r"var skip, f, v.1, v\1: T;"
    program = boogie(r"skip := f(f); skip, v.1 := v.1, a; v\1 := f(f); assert v.1 != b;", declarations=declarations)
    emitted = parse(ghosts(program, emit=True).emitted, language="up")
    assert (verify(program).verdict, verify(emitted).verdict, ghosts(emitted).min_ghosts) == ("safe", "safe", 0)


def test_all_that_lies_outside_is_refused_at_once():
    with pytest.raises(InputError) as caught:
        parse("var r: real;\nvar m: [int]int;\nprocedure p(i: int) {\nassume i + 1 == 2; }", "p.bpl")
    assert all(words in str(caught.value) for words in ("`real`", "a map type on line 2", "(`+`) on line 4"))


WHOLE = [
    ("procedure m(x: int) { assert x != -1 || x != 1; assert -0 == 0; }", "safe safe"),
    ("const unique a, b: int; procedure m() { assert a != b; assert a != 0; }", "safe unsafe"),
    ("const unique a, b: bool; procedure m() { assert a || b; assert a; }", "safe unsafe"),
    ("type S = T; type T; function id(x: S): T { x } procedure m(y: T) { assert id(y) == y; }", "safe"),
    (
        "function odd(x: int): bool { if x == 0 then false else !odd(pred(x)) } function pred(int): int;"
        "procedure m() { assume pred(1) == 0; assert odd(1); }",
        "safe",
    ),
    ("function f(bool): int; procedure m(b: bool) { assert f(b) == f(true) || f(b) == f(1 == 2); }", "safe"),
    ("procedure m(x: int) { assert (var y := x; y == x) && (x: int) == x; }", "safe"),
    (
        "var g: int where g == 1; procedure m() modifies g; { assert g == 1; g := 2; havoc g; assert g == 1; }",
        "safe safe",
    ),
    (
        "var g: int; procedure q(a: int) returns (r: int); requires a != 0; modifies g; ensures r == old(g) && g == a;"
        "procedure m() modifies g; { var x: int; g := 3; call x := q(g); assert x == 3 && g == 3; call g := "
        "q(4); assert g == 3; }",
        "safe safe safe safe",
    ),
    ("procedure q(a: int); free requires a == 1; implementation q(b: int) { assert b == 1; }", "safe"),
    ("procedure q(a: int) requires a == 1; { assert a == 1; } procedure m() { call q(2); }", "unsafe unsafe"),
    ("procedure q(a: int) { assert a == 1; } procedure {:entrypoint} m() { call q(1); }", "safe"),
    ("procedure q(a: int) { assert a == 1; } procedure m() { call q(1); }", "unsafe"),
    (
        "procedure q() returns (r: int); implementation q() returns (a: int) { a := 1; }"
        "implementation q() returns (b: int) { var a: bool; b := 2; }"
        "procedure ULTIMATE.start() { var x: int; call x := q(); assert x == 1 || x == 2; assert x == 1; }",
        "safe unsafe",
    ),
    ("procedure m() { var x: int; x := 0; while (*) invariant x == 0; free invariant x != 2; { x := 1; } }", "unsafe"),
    (
        "procedure m() { var x: int; x := 0; out: while (true) { while (true) { break out; } x := 1; } "
        "assert x == 0; }",
        "safe",
    ),
    (
        "procedure m() { var x: int; x := 0; goto a, b; a: x := 1; goto b, c; b: x := 2; goto a, c; c: "
        "assert x != 0; }",
        "safe",
    ),
    (
        "type T; const c: T; axiom (forall x: T :: x == c); procedure m(a, b: T, i: int) { assert a == b; "
        "assert i == 0; }",
        "safe unsafe",
    ),
    (
        "function e(int): int; function d(int): int; axiom (forall x: int :: {e(x)} d(e(x)) == x);"
        "procedure m(a, b: int) { assert e(a) == e(b) ==> a == b; assert e(a) == a; }",
        "safe unsafe",
    ),
    (
        "const on: bool; function P(bool): bool; axiom on && (forall b: bool :: P(b) == b); procedure m() { "
        "assert P(on); }",
        "safe",
    ),
    (
        "var x: int; procedure x() modifies x; { x := 1; } procedure m() modifies x; { call x(); assert x == 1; }",
        "safe",
    ),
]


@pytest.mark.parametrize(("text", "verdicts"), WHOLE)
def test_whole_programs(text, verdicts):
    program = parse(text, "p.bpl")
    result = verify(program, certificate=True)
    assert " ".join(assertion.verdict for assertion in result.assertions) == verdicts
    assert result.verdict == "unsafe" or by_z3(result.certificate) == "unsat"
    if not program.module.laws:
        emitted = parse(ghosts(program, emit=True).emitted, language="up")
        assert (verify(emitted).verdict, ghosts(emitted).min_ghosts) == (result.verdict, 0)


def test_a_finite_model_says_nothing_of_a_law_that_bounds_the_integers():
    text = "const c, d: int; axiom (forall x: int :: x == c || x == d); procedure m() { assert c == d; }"
    assert verify(parse(text, "p.bpl")).verdict != "unsafe"


def test_a_witness_has_the_names_of_the_source():
    text = "var y: int; function y(int): int; procedure q() { }"
    text += "procedure m(y: int) requires y != 1; { assert y(y) == y; }"
    witness = verify(parse(text, "p.bpl")).counterexample
    assert [step.text for step in witness.steps] == ["requires y != 1", "m starts", "assert(y(y) == y)"]
    assert (witness.model.entry, witness.stack, witness.steps[-1].depth) == ("m", (), 0)


def test_an_unknown_attribute_is_not_skipped_in_silence():
    program = parse('procedure {:inline 1} {:mystery "a", 1 + 1} m() { assert true; }', "p.bpl")
    assert verify(program).warnings == ("line 1: the attribute `{:mystery}` is ignored",)
