"""Users' own rules."""

import json

import pytest

from uninterp import InputError, coherence, explore, parse, verify
from uninterp.engine.rulebook.shipped import core_names, shipped_text

MEMORY = """\
fact(S, allocated, V) :- does(S, compute(V, "alloc", _)).
ends(S, allocated, V) :- does(S, compute(_, "free", P)), same(S, P, V).
is_allocated(S, P) :- before(S, allocated, V), same(S, V, P).
violation(S, bad_use) :- does(S, compute(_, ("free"; "read"), P)), not is_allocated(S, P).
"""
RELEASE = "proc release(q) { r := free(q); } proc idle(q) { skip; } "
SALTED = "x := h(a, c); y := h(b, c); havoc c; assume(a = b); assert(x = y);"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("p := alloc(s); q := p; havoc p; while (*) { x := read(q); } r := free(q);", "safe"),
        ("p := alloc(s); q := p; r := free(p); x := read(q);", "unsafe"),
        ("p := alloc(s); x := read(p); r := free(p); havoc r;", "safe"),
        (RELEASE + "p := alloc(s); q := alloc(t); idle(p); release(q); x := read(p);", "safe"),
        (RELEASE + "p := alloc(s); release(p); x := read(p);", "unsafe"),
        (RELEASE + "p := alloc(s); z := p; release(z); x := read(p);", "unsafe"),
        ("const c; proc end() { r := free(c); } p := alloc(s); assume(p = c); end(); x := read(p);", "unsafe"),
    ],
)
def test_a_variant_has_its_own_facts_and_violations(text, verdict, write):
    path = write("memory.lp", MEMORY)
    result = verify(parse(text), rules=[path])
    assert (result.verdict, result.variants) == (verdict, (str(path),))
    assert verdict == "safe" or result.assertions[-1].text == "violation bad_use"
    assert bool(explore(parse(text), rules=[path]).query("violation(_,bad_use,_)")) == (verdict == "unsafe")


def test_facts_of_any_arity_are_renamed_dropped_and_taken_back(write):
    rules = 'fact(S, link, (V, L)) :- does(S, compute(V, "tie", L)).\n'
    rules += 'ends(S, link, Values) :- does(S, compute(_, "cut", _)), fact(S, link, Values).'
    text = "proc p(u, v, w) { r := cut(u); }\nx := tie(a, b);\nc := a; havoc a;\n"
    text += "if (*) { havoc b; } else { p(x, c, b); }\nskip;"
    space = explore(parse(text), rules=[write("links.lp", rules)])
    assert space.at(4)[0].components["link"] == ("(x, c, b)",)
    assert ["link" in state.components for state in space.at(5)] == [False, False]


def test_a_variant_can_follow_variables_from_the_start(write):
    rules = 'fact(S, secret, V) :- does(S, start), does(S, write("pin", V)).\n'
    rules += 'violation(S, shown) :- does(S, write("screen", V)), same(S, V, W), before(S, secret, W).'
    path = write("secret.lp", rules)
    copy = "proc copy(a) returns (r) { r := a; } "
    assert verify(parse(copy + "screen := copy(pin);"), rules=[path]).verdict == "unsafe"
    assert verify(parse(copy + "x := copy(pin); screen := copy(other);"), rules=[path]).verdict == "safe"


def test_a_variant_applies_to_the_confirmation_too(write):
    program = parse("assert(g(f(x)) = x);")
    inverse = write(
        "inverse.lp", 'merges(S, V, X) :- fact(S, row("g"), (V, A)), same(S, A, B), fact(S, row("f"), (B, X)).'
    )
    assert (verify(program).verdict, verify(program, rules=[inverse]).verdict) == ("unsafe", "safe")
    forgotten = parse("y := f(x); z := g(y); havoc y; assert(z = x);")
    assert verify(forgotten, rules=[inverse]).verdict == "safe"


def test_editing_a_copied_rule_file_changes_the_verdict(write):
    program = parse("assume(a = b); assert(f(a) = f(b));")
    weakened = "\n".join(line for line in shipped_text("congruence").split("\n") if "row(F)" not in line)
    result = verify(program, rules=[write("congruence.lp", weakened)])
    assert result.verdict == "unknown"
    assert "does not run that way" in result.reason


def test_unedited_copies_change_nothing(write):
    copies = [write(f"{name}.lp", shipped_text(name)) for name in core_names()]
    assert verify(parse(SALTED), rules=copies).verdict == "safe"
    assert coherence(parse(SALTED), rules=copies).coherent


def test_the_published_automaton_calls_an_incoherent_program_coherent():
    program = parse("x := h(a, c); havoc x; havoc c; assume(a = b);")
    assert (coherence(program).coherent, coherence(program, rules=["published"]).coherent) == (False, True)


@pytest.mark.parametrize(
    "text", ["y := h(b, a); z := g(y); havoc z; assume(a = c);", "y := h(b, a); havoc y; assume(a = c);"]
)
def test_the_published_automaton_finds_superterms_through_rows(text):
    assert coherence(parse(text), rules=["published"]).coherent is False


@pytest.mark.parametrize(
    ("rules", "line", "words"),
    [
        ("a.\nb :- a c.", 2, "syntax error"),
        ("\n\nfact(S, k, X) :- does(S, start).", 3, "unsafe"),
        ("a.\nviolation(S, x) :- dose(S, start).", 2, "did you mean `does`"),
        ("#script (python)\n#end.", 1, "cannot be used"),
    ],
)
def test_mistakes_point_into_the_users_file(rules, line, words, write):
    path = write("mine.lp", rules)
    with pytest.raises(InputError) as caught:
        verify(parse("assert(x = y);"), rules=[path])
    assert (caught.value.file, caught.value.line) == (str(path), line)
    assert words in str(caught.value)


@pytest.mark.parametrize("rules", [":- does(S, differ(_, _)).", "{ maybe }."])
def test_rules_that_do_not_determine_a_step_are_an_error(rules, write):
    with pytest.raises(InputError, match="answer set"):
        verify(parse("assert(x = y);"), rules=[write("mine.lp", rules)])


def test_a_users_show_statement_is_harmless(write):
    assert (
        verify(parse(SALTED), rules=[write("mine.lp", 'seen(S) :- step(S,_,_). #show seen/1. #show "hi".')]).verdict
        == "safe"
    )


def test_the_timeout_holds_when_grounding_never_ends(write):
    result = verify(parse("assert(x = y);"), rules=[write("endless.lp", "n(0). n(X+1) :- n(X).")], timeout=0.5)
    assert (result.verdict, result.reason) == ("unknown", "the time limit of 0.5 s was reached")


def test_compare_shows_the_flaw_in_the_published_automaton(cli, write):
    done = cli("rules", "compare", "default", "published", write("a.up", SALTED), write("b.up", "x := f(x);"), "--json")
    flawed, plain = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, flawed["differ"], plain["differ"]) == (1, True, False)
    assert flawed["difference"]["judgements"] == ["infeasible", "accepted"]
    assert [side["automaton"] for side in flawed["sides"]] == ["no failure is reachable", "a failure is reachable"]


def test_rules_are_listed_shown_and_copied(cli, tmp_path):
    assert "published" in cli("rules").stdout
    assert cli("rules", "show", "step").stdout == shipped_text("step")
    assert cli("rules", "copy", "mine", "step", "published").returncode == 0
    (tmp_path / "mine" / "step.lp").write_text("edited")
    assert cli("rules", "copy", "mine").returncode == 2
    assert (tmp_path / "mine" / "step.lp").read_text() == "edited"
