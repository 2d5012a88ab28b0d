"""The Boogie subset has Boogie's meaning, and the rest is refused by name and line."""

import pytest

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
        ("x := 1;", "arithmetic"),
        ("assume x < y;", "arithmetic"),
        ("x := m[y];", "a map"),
        ("assume (forall z: T :: z == x);", "a quantifier"),
        ("goto done;", "`goto`"),
        ("call q();", "`call`"),
        ("return;", "`return`"),
        ("done: x := y;", "a label"),
        ("while (*) invariant x == y; { }", "`invariant`"),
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
    assert words in caught.value.message


@pytest.mark.parametrize(
    ("declaration", "words"),
    [
        ("axiom a == c;", "`axiom`"),
        ("var n: int;", "`int`"),
        ("var flag: bool;", "`bool`"),
        ("function g(x: T): T { x }", "a function with a body"),
        ("procedure q();", "a procedure without a body"),
        ("procedure q() { }", "a second procedure"),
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
