"""What a variant can say, and that forgetting hides none of it."""

import json

import pytest

from uninterp import InputError, explore, parse, verify
from uninterp.frontend.source import Source

CLOSED = """\
is_closed(S, V) :- before(S, closed, W), same(S, W, V).
fact(S, closed, H) :- does(S, compute(_, "close", H)).
violation(S, use_after_close) :- does(S, compute(_, "use", H)), is_closed(S, H).
"""
FILES = """proc open(path) returns (h); proc read(h) returns (x); proc close(h);
axiom opens(open); axiom uses(read); axiom closes(close);
"""
WEB = "axiom source(request); axiom sanitizer(escape); axiom sink(execute); proc execute(q);\n"


def under(rules, text, **options):
    files = [
        Source(f"mine{number}.lp", file) for number, file in enumerate([rules] if isinstance(rules, str) else rules)
    ]
    return verify(parse(text), rules=files, **{"timeout": 20} | options)


def outcome(result):
    return result.assertions[-1].text.removeprefix("violation ") if result.verdict == "unsafe" else result.verdict


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("r := close(file(o)); r := use(file(o));", "use_after_close"),
        ("r := close(file(a)); assume(a = b); r := use(file(b));", "use_after_close"),
        ("r := close(file(next(o))); while (*) { r := use(file(o)); o := next(o); }", "use_after_close"),
        ("proc shut(o) { r := close(file(o)); } shut(a); r := use(file(a));", "use_after_close"),
        ("const o; proc shut() { r := close(file(o)); } h := file(o); shut(); r := use(h);", "use_after_close"),
        ("r := close(file(a)); while (*) { r := use(file(b)); }", "safe"),
        ("while (*) { havoc h; r := use(h); r := close(h); }", "safe"),
        ("while (*) { o := next(o); r := use(file(o)); r := close(file(o)); }", "safe"),
    ],
)
def test_a_dropped_term_keeps_its_facts(text, expected):
    assert outcome(under(CLOSED, text)) == expected


def test_unknown_names_the_lost_term():
    text = "x := a;\nwhile (*) {\nr := close(file(x));\nx := next(x); }\nwhile (*) { r := use(lock(a)); a := next(a); }"
    result = under(CLOSED, text, timeout=None, max_states=300)
    assert result.verdict == "unknown"
    assert "next(a₀) is lost on line" in result.reason or "lock(a₀) is lost on line" in result.reason


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("while (*) { h := open(p); x := read(h); close(h); }", "safe"),
        ("h := open(p); g := h; close(g); x := read(h);", 'use_after_close("read")'),
        ("h := open(p); if (*) { close(h); } close(h);", 'double_close("close")'),
        ("h := open(p); h := open(p); close(h);", 'leak("open")'),
        ("proc work(p) { h := open(p); if (ok(h)) { close(h); } } work(a);", 'leak("open")'),
        ("proc work(p) { h := open(p); if (*) { work(p); } close(h); } g := open(a); work(a); close(g);", "safe"),
        ("proc shut(h) { close(h); } while (*) { h := open(p); shut(h); }", "safe"),
        ("const nil; axiom no_handle(nil); while (*) { h := open(p); if (h != nil) { close(h); } }", "safe"),
        ("h := open(p); assume(false);", "safe"),
    ],
)
def test_typestate(text, expected):
    assert outcome(verify(parse(FILES + text), timeout=20)) == expected


def test_a_leak_is_reported_at_the_end():
    last = verify(parse(FILES + "h := open(p);\nskip;\n")).counterexample.steps[-1]
    assert (last.line, last.text) == (4, "the program ends")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("while (*) { q := join(q, escape(request(u))); u := next(u); } execute(q);", "safe"),
        ("while (*) { q := join(q, request(u)); } execute(q);", 'tainted_input("execute")'),
        ("assume(box(a) = request(u)); havoc u; execute(box(a));", 'tainted_input("execute")'),
        ("proc scrub(t) returns (t) {} axiom sanitizer(scrub); q := scrub(request(u)); execute(q);", "safe"),
    ],
)
def test_taint(text, expected):
    assert outcome(verify(parse(WEB + text), timeout=20)) == expected


def test_a_procedure_with_no_body_gives_new_results_each_time():
    declared = "proc pick(a) returns (r, s); "
    model = verify(parse(declared + "x, y := pick(a); z, y := pick(a); assert(x = z);")).counterexample.model
    assert model.havocs[0] != model.havocs[2]
    assert verify(parse(declared + "b := a; while (*) { x, y := pick(a); } assert(a = b);")).verdict == "safe"
    letters = explore(parse(declared + "x, y := pick(a);")).query("step(_, Letter, _)")
    assert letters[0]["Letter"] == 'invoke(("x","y"),"pick","a")'


LOCKS = """\
fact(S, held, Keys) :- does(S, invoke("lock", Keys, _)).
is_held(S, Keys) :- before(S, held, Others), same(S, Others, Keys).
violation(S, locked_twice) :- does(S, invoke("lock", Keys, _)), is_held(S, Keys).
violation(S, not_locked) :- does(S, compute(_, "read", Keys)), not is_held(S, Keys).
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lock(a, b, c); x := read(a, b, c); lock(a, b, c);", "locked_twice"),
        ("lock(a, b, c); assume(d = b); e := c; lock(a, d, e);", "locked_twice"),
        ("lock(a, b, c); x := read(b, a, c);", "not_locked"),
        ("lock(a, b, c); d := b; while (*) { x := read(a, d, c); } lock(b, a, c);", "safe"),
    ],
)
def test_same_compares_the_lists_of_any_fact_and_action(text, expected):
    assert outcome(under(LOCKS, "proc lock(table, row, column);" + text)) == expected


ALIASES = """\
split(S, H, W) :- does(S, compute(_, "use", H)), before(S, closed, W).
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("r := close(a); r := use(b);", "use_after_close"),
        ("assume(a != b); r := close(a); while (*) { r := use(b); }", "safe"),
        ("assume(f(a) != f(b)); r := close(a); r := use(b);", "safe"),
    ],
)
def test_a_split_goes_both_ways(text, expected):
    result = under(CLOSED + ALIASES, text)
    assert outcome(result) == expected
    assert expected == "safe" or result.counterexample.model.start["a"] == result.counterexample.model.start["b"]


def test_a_split_on_a_truth():
    rules = 'split_truth(S, "ok", V) :- does(S, compute(_, "use", V)).\n'
    rules += 'violation(S, bad) :- does(S, compute(_, "use", V)), same(S, V, W), fact(S, row("ok"), (false, W)).'
    assert outcome(under(rules, "assume(ok(a)); r := use(b);")) == "bad"
    assert outcome(under(rules, "while (ok(a)) { r := use(a); a := next(a); }")) == "safe"
    assert len(explore(parse("assume(ok(a)); r := use(b);"), rules=[Source("s.lp", rules)]).query("final(S)")) == 2


def test_a_count_of_facts_is_right_or_proves_nothing():
    rules = 'fact(S, open, V) :- does(S, invoke("open", _, V)).\n'
    rules += "violation(S, many) :- step(S, _, _), #count { V : before(S, open, V) } > 2."
    declared = "proc open() returns (h); "
    assert outcome(under(rules, declared + "while (*) { h := open(); }")) == "many"
    assert outcome(under(rules, declared + "a := open(); b := open(); while (*) { x := f(x); }")) == "safe"


def test_two_dropped_values_may_differ():
    rules = 'fact(S, open, V) :- does(S, invoke("open", _, V)).\n'
    rules += "violation(S, two) :- does(S, end), before(S, open, V), before(S, open, W), V != W."
    assert outcome(under(rules, "proc open() returns (h); while (*) { h := open(); havoc h; }")) == "two"


def test_a_variant_defines_an_axiom_name():
    rules = "violation(S, banned(F)) :- axiom(banned, F), does(S, compute(_, F, _))."
    assert outcome(under(rules, "axiom banned(gets); x := gets(y);")) == 'banned("gets")'
    with pytest.raises(InputError, match="no axiom `baned`"):
        under(rules, "axiom baned(gets); x := gets(y);")


def test_own_predicates_and_kinds_meet_no_shipped_ones():
    rules = CLOSED.replace("is_closed", "overwritten").replace("closed", "below")
    rules += "holds(S, X, X) :- does(S, write(X, _)). seen(S) :- holds(S, _, _). goes_on(S) :- seen(S)."
    assert outcome(under(rules, "r := close(a); r := use(a);")) == "use_after_close"
    assert outcome(under(rules, "r := close(b); while (*) { x := f(a); r := use(x); } assert(x = x);")) == "safe"


def test_two_variants_have_a_name_space_each_unless_one_supplies_the_other():
    def flagging(name):
        return f'target("{name}"). violation(S, {name}_used) :- target(F), does(S, compute(_, F, _)).'

    assert outcome(under([flagging("g"), flagging("f")], "x := f(a);")) == "f_used"
    assert outcome(under([flagging("f"), flagging("g")], "x := f(a);")) == "f_used"
    assert outcome(under([flagging("g"), 'target("f").'], "x := f(a);")) == "g_used"


def test_a_helper_without_the_step_sees_one_step():
    rules = 'closing :- does(_, compute(_, "close", _)). violation(S, both) :- closing, does(S, compute(_, "use", _)).'
    assert (
        outcome(under(rules, "while (*) { if (*) { havoc a; r := close(a); } else { havoc a; r := use(a); } }"))
        == "safe"
    )


def test_an_unsafe_verdict_under_added_equalities_says_how_far_the_model_goes():
    inverse = 'merges(S, V, X) :- fact(S, row("g"), (V, A)), same(S, A, B), fact(S, row("f"), (B, X)).'
    assert "on this execution's terms only" in under(inverse, "assert(f(g(x)) = x);").warnings[-1]
    assert under(CLOSED, "r := close(a); r := use(a);").warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('compute(_, "use", H)', 'compute("use", H)', 3, "write compute(V, F, Arguments)"),
        ('compute(_, "use", H)', 'comptue(_, "use", H)', 3, "did you mean `compute`"),
        ('compute(_, "use", H)', 'compute(_, "use", (H, _))', 3, "has only 1 argument"),
        ('compute(_, "use", H)', 'compute(_, "use", (H, _, _))', 3, "(A, (B, C))"),
        ('compute(_, "use", H)', 'invoke("use", H, _)', 3, "is a function, not a procedure with no body"),
        ('"use"', '"Use"', 3, "did you mean `use`"),
        ('"use"', "use", 3, 'write "use" for use'),
        ('"use", H)),', 'F, H)), F = "ues",', 3, "did you mean `use`"),
        ('"use", H)), is_closed(S, H).', 'F, H)), is_closed(S, H), user(F).\nuser("uses").', 4, "did you mean `use`"),
        ("before(S, closed", "before(S, close", 1, "did you mean `closed`"),
        ("violation(S, use_after_close)", "violaton(S, use_after_close)", 3, "did you mean `violation/2`"),
        ("H)), is_closed(S, H)", "H)), before(S, closed, W), W = H", 3, "same(S, W, H)"),
        ("H)), is_closed(S, H)", "H)), before(S, closed, W), same(S, (W, W), (H, H))", 3, "each of their values"),
    ],
)
def test_a_rule_that_cannot_fire_gets_a_warning(old, new, line, words):
    warnings = under(CLOSED.replace(old, new), "r := close(h); r := use(h);").warnings
    assert [text for text in warnings if text.startswith(f"mine0.lp:{line}: ") and words in text]


def test_an_axiom_about_a_missing_name_gets_a_warning():
    assert "did you mean `request`" in verify(parse("axiom source(reqest); x := request(u);")).warnings[0]
    assert "no effect without axioms" in verify(parse("x := request(u);"), rules=["taint"]).warnings[0]


def test_stats_name_the_rules_that_never_fired(cli, write):
    files = "--rules", write("mine.lp", CLOSED).name, write("a.up", "r := close(h); r := use(g);")
    assert "never fired: mine.lp:3\n" in cli("verify", "--stats", *files).stderr
    assert json.loads(cli("states", "--stats", "--json", *files).stdout)["stats"]["never_fired"] == ["mine.lp:3"]


def test_trace_shows_any_atoms(cli, write):
    files = write("a.up", "r := close(h); r := use(h);"), "--rules", write("mine.lp", CLOSED)
    last = json.loads(cli("trace", *files, "--json", "--show", "does", "is_closed/2").stdout)["trace"][-1]
    assert last["atoms"] == ['does(S, compute(new(1),"use","h"))', 'does(S, write("r",new(1)))', 'is_closed(S, "h")']
    assert "did you mean `is_closed`" in cli("trace", *files, "--show", "is_close").stderr


@pytest.mark.parametrize(("query", "words"), [('eq(S,"x",1)', 'write "1" for 1'), ('eq(S,"a",old("a"))', 'entry("a")')])
def test_a_query_that_cannot_match_gets_a_warning(query, words):
    assert words in explore(parse("proc p(a) {} x := 1; p(x);")).query(query).warnings[0]
