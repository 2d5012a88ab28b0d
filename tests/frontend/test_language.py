"""Reading .up programs: what is accepted, what it lowers to, and how the rest is refused."""

import pytest
from generators import ANY_LOOP_FREE, ANY_REPEATING, ANY_RICH
from hypothesis import given

from uninterp import InputError, load, parse, verify
from uninterp.engine.executions.branch_decisions import execution_along
from uninterp.frontend.limits import MAX_BYTES, MAX_NESTING
from uninterp.frontend.printer import letter_text


def printed(text):
    program = parse(text)
    return program.printer().module(program.module)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("assume(a ≠ b ∧ ¬R(a) ∨ ⊤ ⇒ ⊥)", "assume(((a != b && !R(a)) || true) => false);"),
        ("assume(not a == b and P(a) or Q(b))", "assume((!(a = b) && P(a)) || Q(b));"),
        ("assume(P(a) => Q(a) => R(a))", "assume(P(a) => (Q(a) => R(a)));"),
        ("if (*) then { skip }; ; x := y", "if (*) { skip; } x := y;"),
        ("# one\n/* two\n */ skip // three", "skip;"),
        ("@post: x = y\nproc p() { skip }\nx := y", "proc p() { skip; } x := y; @post: x = y;"),
        ("x := 007", "x := 7;"),
        ("cafe\u0301 := x", "caf\u00e9 := x;"),
    ],
)
def test_spellings(text, same):
    assert printed(text) == printed(same)


@given(ANY_LOOP_FREE | ANY_REPEATING | ANY_RICH)
def test_printing_round_trips(text):
    assert printed(printed(text)) == printed(text)


@pytest.mark.parametrize("name", ["x'", "_x", "Ω", "变量", "नाम", "iffy", "X", "main", "value", "entry", "new", "U"])
def test_any_name_is_just_a_name(name):
    result = verify(parse(f"{name} := f(a); b := f(a); assert({name} = b); assert({name} = a);"))
    assert [assertion.verdict for assertion in result.assertions] == ["safe", "unsafe"]


@pytest.mark.parametrize(
    ("text", "path", "letters"),
    [
        ("x := h(f(a), g(f(a)))", "", "%1 := f(a); %2 := f(a); %3 := g(%2); x := h(%1, %3); drop %1, %2, %3"),
        ("if (a = b && f(a) = c) {}", "f", "assume(a != b)"),
        ("if (a = b && f(a) = c) {}", "tt", "assume(a = b); %1 := f(a); assume(%1 = c); drop %1"),
        ("assert(a = b); x := y", "", "x := y"),
        ("assert(a = b => R(a)); x := y", "!", "assume(a = b); assume(!R(a))"),
        ("proc p(a) { } p(f(x))", "", "%1 := f(x); p(%1); p(%1); drop %1"),
    ],
)
def test_lowering(text, path, letters):
    events = execution_along(parse(text).graph, path)
    assert "; ".join(letter_text(event.edge.letter) for event in events if event.edge.letter) == letters


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("skip;\nx = y;", (2, 3), "assignment is written `:=`"),
        ("x := y + 1;", (1, 8), "no arithmetic"),
        ("assume(x < y);", (1, 10), "use a relation"),
        ("x := y\nz := y;", (2, 1), "`;` missing"),
        ("while (*) { skip;", (1, 18), "never closed"),
        ("skip; /* open", (1, 7), "comment is never closed"),
        ("x := true;\nx := 1;", (2, 6), "`x` is data here, but Boolean because of line 1"),
        ("while (1) {}", (1, 8), "not a condition"),
        ("x := f(*);", (1, 8), "cannot stand inside a term"),
        ("x := ;", (1, 6), "expected a term or a condition, found `;`"),
        ("for (i := 0; P(i); i := f(i)) {}", (1, 8), "no `for` loop"),
        ("skip; for i in list {}", (1, 11), "no `for` loop"),
        ("do { skip; } while (*);", (1, 4), "no `do` loop"),
        ("switch (x) { case 1: skip; }", (1, 12), "no `switch`"),
        ("x := a[i];", (1, 7), "no arrays"),
        ("a[i] := x;", (1, 2), "no arrays"),
        ("x := p.next;", (1, 7), "write `next(p)`"),
        ("break;", (1, 1), "outside every loop"),
        ("goto end; edn: skip;", (1, 6), "did you mean `edn`"),
        ("a: a: skip;", (1, 4), "already on line 1"),
        ("proc p() { return x; }", (1, 12), "has 0 results, not 1"),
        ("global g; proc p(g) {}", (1, 18), "is a global"),
        ("proc p() returns (r) requires(r = r) {}", (1, 31), "cannot see `r`"),
        ("proc p() returns (r) ensures(old(r) = r) {}", (1, 34), "no value on entry"),
        ("x := f(a);\ny := f(a, a);", (2, 6), "2 arguments here, but 1 on line 1"),
        ("assume(f(a) = 1); assume(f(a));", (1, 26), "`f` is Boolean here, but data"),
        ("x := f(f);", (1, 8), "as a variable here"),
        ("c := x; const c;", (1, 1), "is a constant"),
        ("const c; proc p(c) {}", (1, 17), "is a constant"),
        ("proc p() returns (a, b) {} x, x := p();", (1, 31), "is repeated"),
        ("proc p(a, a) {}", (1, 11), "is repeated"),
        ("proc p(a) {} p();", (1, 14), "takes 1 argument, not 0"),
        ("proc p() {} x := p();", (1, 13), "returns 0 results, not 1"),
        ("proc p() returns (r) {} x := f(p());", (1, 32), "a statement of its own"),
        ("proc walk() {} wlak();", (1, 16), "did you mean `walk`"),
        ("proc p() {} proc p() {}", (1, 18), "defined twice"),
        ("x, y := z;", (1, 1), "2 targets but 1 value"),
        ("axiom forall x :: f(x) = y;", (1, 26), "neither bound nor a constant"),
        ("axiom forall x, x :: P(x);", (1, 17), "is repeated"),
        ("axiom forall x :: P(x) || *;", (1, 27), "cannot have a `*`"),
        ("axiom forall x :: f(x) = x; y := f(a, b);", (1, 19), "has 1 argument here"),
        ("axiom commutative(f); x := f(a);", (1, 7), "needs a function of 2 arguments"),
        ("axiom reflexive(R); axiom irreflexive(R);", (1, 27), "cannot be both"),
    ],
)
def test_errors_point_at_the_mistake(text, place, words):
    with pytest.raises(InputError) as caught:
        parse(text, "p.up")
    error = caught.value
    assert (error.file, error.line, error.column) == ("p.up", *place)
    assert words in str(error)
    assert str(error).split("\n")[2] == "  " + " " * (place[1] - 1) + "^"


CLEAN = "// café\nx := f(a);\nif (x = b) {\n  y := x;\n}\nassert(x = y);\n"
SAVED = {
    "bom": b"\xef\xbb\xbf" + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": b"\xfe\xff" + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "code page": CLEAN.encode("cp1252"),
    "non-breaking spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "non-breaking spaces in a code page": CLEAN.replace(" ", "\u00a0").encode("cp1252"),
    "no final newline": CLEAN.rstrip().encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(form, write):
    clean = verify(load(write("p.up", CLEAN)))
    assert verify(load(write("p.up", SAVED[form]))) == clean


def test_a_code_page_in_a_name_is_refused(write):
    with pytest.raises(InputError, match="not valid UTF-8"):
        load(write("p.up", "assert(é = è);".encode("cp1252")))


def test_large_programs_lower():
    assert len(parse("x := f(x);\n" * 20_000).graph.starts) == 20_000
    chain = " else ".join(f"if (x = {i}) {{ y := {i}; }}" for i in range(500))
    assert len(parse(chain).graph.starts) == 1000


NESTED = {
    "blocks": lambda n: "if (*) {" * n + "x := y;" + "}" * n + "assert(x = y);",
    "terms": lambda n: "assert(x = " + "f(" * n + "x" + ")" * n + ");",
    "negations": lambda n: "assert(" + "!" * n + "x = y);",
}


@pytest.mark.parametrize("kind", NESTED)
def test_the_limit_on_nesting(kind):
    assert verify(parse(NESTED[kind](MAX_NESTING))).verdict == "unsafe"
    with pytest.raises(InputError, match=f"limit of {MAX_NESTING} levels"):
        parse(NESTED[kind](5000))


def test_the_limit_on_size():
    with pytest.raises(InputError, match="larger than the limit"):
        parse(" " * (MAX_BYTES + 1))


def test_the_limit_on_statements_applies_before_the_rest_is_read():
    with pytest.raises(InputError, match="limit of 100,000 statements") as caught:
        parse("skip;\n" * 100_005 + "this is no statement")
    assert caught.value.line == 100_001


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("proc main() { assert(false); }", "line 1: `main` is never called"),
        ("proc p() { p(); } assert(x = x);", "line 1: `p` is never called"),
        ("proc p() {\nlock := 1; } lock := 0; p(); assert(lock = 0);", "line 2: `lock` is a variable of `p` alone"),
        ("proc p() { assert(lock = 0); } lock := 0; p();", "where it is never assigned"),
        ("proc p() { t := 1; assert(t = 1); } t := 0; p(); assert(t = 0);", None),
        ("proc p(a) { unused := f(a); } p(x); assert(x = x);", None),
    ],
)
def test_warnings_about_what_was_probably_not_meant(text, warning):
    assert [warning in text for text in verify(parse(text)).warnings] == ([True] if warning else [])
