"""Programs with a heap."""

import forests
import pytest
from heap_runs import HeapRun
from hypothesis import given
from hypothesis import strategies as st

from uninterp import InputError, coherence, equiv, explore, ghosts, load, parse, verify
from uninterp.engine.budget import Budget, LimitReached
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.rulebook.shipped import shipped_text
from uninterp.engine.safety import heap_search, ladder
from uninterp.engine.safety.reachability import Problem

HEAD = "forest a, b via next until nil;\n"
PROGRAMS = st.randoms(use_true_random=True).map(lambda random: forests.HeapGenerator(random).program())
RUNS = st.randoms(use_true_random=True).map(lambda random: HeapRun(random).program())
WALK = "n := a; while (n != nil) { n := next(n); }"
DISPOSE = "proc dispose(n) { while (n != nil) { r := next(n); free(n); n := r; } }"


@given(PROGRAMS)
def test_verdicts_agree_with_all_small_forests(text):
    program = parse(text)
    failing = {(line, column) for line, column, _ in forests.failures(program, runs=600)}
    for result in verify(program, max_states=150, keep_going=True, timeout=None).assertions:
        assert result.verdict != "safe" or (result.line, result.column) not in failing
        assert "does not run that way" not in (result.reason or "")


def proved_by_the_summary(program, goals, **precision):
    problem = Problem(Rulebook(program), Budget(None, 150), goals, 0, True)
    problem.examine = lambda *_: None
    with pytest.raises((StopIteration, LimitReached)):
        turns = heap_search.search_heap(problem, **precision)
        while True:
            next(turns)
    return set(problem.findings)


@given(PROGRAMS, st.booleans(), st.integers(0, 2))
def test_no_reach_of_the_summary_misses_a_failure(text, with_data, reach):
    program = parse(text)
    failing = {(line, column) for line, column, _ in forests.failures(program, runs=600)}
    goals = {a.failure for a in program.graph.assertions if a.statement.position in failing}
    assert not proved_by_the_summary(program, goals, with_data=with_data, reach=reach)


@given(RUNS, st.sampled_from([0, 1, 1, 1, 2]))
def test_the_summary_allows_every_concrete_run(text, reach):
    program = parse(text)
    last = max(program.graph.assertions, key=lambda assertion: assertion.statement.position)
    assert not proved_by_the_summary(program, {last.failure}, reach=reach)


@pytest.fixture
def no_unrolling(monkeypatch):
    monkeypatch.setattr(ladder, "_unrolling", lambda _: iter(()))


@pytest.mark.usefixtures("no_unrolling")
@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("x := next(a);", "null dereference"),
        ("key(n) := k; n := a;", "null dereference"),
        ("free(nil);", "null dereference"),
        ("x := alloc(); free(next(x));", "null dereference"),
        ("x := alloc(); y := x; free(x); k := key(y);", "use after free"),
        ("assume(a != nil); free(a); next(a) := b;", "use after free"),
        ("x := alloc(); free(x); free(x);", "double free"),
        ("assume(a != nil); assert(a = b);", None),
        ("assert(a != b);", None),
        ("x := alloc(); y := alloc(); assert(key(x) = key(y));", None),
        ("x := alloc(); key(x) := k; y := x; key(y) := m; assert(key(x) = k);", None),
        ("x := alloc(); assert(!marked(x)); marked(x) := true;", None),
        ("axiom forall u :: f(f(u)) = u; x := alloc(); key(x) := f(k); assert(key(x) = k);", None),
        (f"assume(a != nil); x := next(a); assume(x != nil); free(x); {WALK}", "use after free"),
        ("x := a; while (x != nil && *) { x := next(x); } " + WALK.replace("}", "assert(n != x || n = nil); }"), None),
        (
            f"{DISPOSE} assume(a != nil && b != nil); next(a) := alloc(); next(b) := next(a); dispose(a); dispose(b);",
            "use after free",
        ),
        (f"{DISPOSE} assume(a != nil); next(a) := a; dispose(a);", "use after free"),
        (f"{DISPOSE} x := next(next(a)); dispose(a); if (x != nil) {{ free(x); }}", "double free"),
        (
            f"{DISPOSE} assume(a != nil && b != nil); next(b) := a; dispose(a); x := next(b); x := next(x);",
            "use after free",
        ),
        (f"{DISPOSE} proc outer(n) {{ dispose(n); }} x := alloc(); outer(x); free(x);", "double free"),
        ("proc set(n, k) { key(n) := k; } x := alloc(); key(x) := k; set(x, m); assert(key(x) = k);", None),
        ("global g; proc p() { free(g); } g := alloc(); x := g; p(); free(x);", "double free"),
    ],
)
def test_a_fault_is_found(text, fault):
    program = parse(HEAD + text)
    results = verify(program, max_states=2000, keep_going=True).assertions
    found = {(result.line, result.column) for result in results if result.verdict == "unsafe"}
    assert fault in {result.fault for result in results if result.verdict == "unsafe"}
    assert found == {(line, column) for line, column, _ in forests.failures(program)} or "axiom" in text


@pytest.mark.usefixtures("no_unrolling")
@pytest.mark.parametrize(
    "text",
    [
        "assert(a != b || a = nil); assert(n = nil); n := a;",
        "x := alloc(); assert(x != a && x != nil && next(x) = nil); free(x); y := alloc(); assert(x != y);",
        "assume(a != nil); assert(next(a) = next(a) && key(a) = key(a) && next(a) != a);",
        "assume(a != nil); x := next(a); assume(x != nil); next(a) := b; assert(next(a) = b && next(x) != x);",
        "assume(a != nil && P(key(a))); while (*) { k := f(k); } assert(P(key(a)));",
        "assume(a != nil && b != nil); key(a) := key(b); while (*) { k := f(k); } assert(key(a) = key(b));",
        "assume(a != nil && key(a) != k); while (*) { m := f(m); } assert(key(a) != k);",
        "x := alloc(); marked(x) := true; while (*) { y := alloc(); marked(y) := false; } assert(marked(x));",
        "axiom forall u :: f(f(u)) = u; x := alloc(); key(x) := f(k); assert(f(key(x)) = k);",
        f"{WALK} {WALK} {DISPOSE} dispose(a); dispose(b);",
        f"{DISPOSE} x := alloc(); next(x) := a; y := alloc(); next(y) := a; y := nil; a := nil; dispose(x);",
        "x := alloc(); next(x) := alloc(); while (*) { y := next(x); key(y) := k; y := nil; }",
        "proc p(n) { assert(m = nil); m := n; } p(a); p(b);",
        "proc touch(n) { next(n) := nil; } x := alloc(); key(x) := k; touch(x); assert(key(x) = k);",
        "proc set(n, k) { key(n) := k; } x := alloc(); y := alloc(); set(x, k); set(y, m); assert(key(x) = k);",
        "global top; proc push() { n := alloc(); next(n) := top; top := n; } "
        "while (*) { push(); } while (top != nil) { n := top; top := next(n); free(n); }",
        f"{DISPOSE} proc turn(n, done) returns (done) {{ if (n != nil) {{ r := next(n); next(n) := done; "
        "done := turn(r, n); } } a := turn(a, nil); dispose(a);",
    ],
)
def test_it_is_proved(text):
    program = parse(HEAD + text)
    assert "axiom" in text or not forests.failures(program)
    assert verify(program, max_states=2000).verdict == "safe"


def test_a_fault_ends_the_execution():
    results = verify(parse(HEAD + "assert(key(a) = key(a));\nassert(a != nil); free(a); free(a); free(a);")).assertions
    assert [result.verdict for result in results] == ["safe", "unsafe", *["safe"] * 3, "unsafe", "safe"]


def test_a_recursion_whose_cutpoints_grow_is_unknown():
    text = "proc p(n) { if (*) { m := alloc(); next(m) := n; p(m); } if (n != nil) { key(n) := k; } } p(nil);"
    result = verify(parse(HEAD + text), max_states=120)
    assert result.verdict == "unknown"
    assert heap_search.TOO_MANY_CUTPOINTS in result.reason


def test_a_counterexample_has_its_forest(examples):
    counterexample = verify(load(examples / "heaps" / "drop_second.up")).counterexample
    model, heap = counterexample.model, counterexample.steps[-1].heap
    assert (model.start["head"], model.cells, model.functions["next"]) == ("c0", ("c0", "c1"), {("c0",): "c1"})
    assert (dict(heap.variables), heap.freed, heap.cells) == (
        {"head": "c0", "node": "c1"},
        ("c1",),
        {"c0": {"next": "c1"}},
    )


def test_an_edited_rule_changes_the_verdict(write):
    program = parse(HEAD + "x := alloc(); while (*) { assert(next(x) = nil); }")
    rules = shipped_text("cells").replace("(V, Nil)) :- does(S, allocate(V))", "(V, V)) :- does(S, allocate(V))")
    assert verify(program).verdict == "safe"
    assert verify(program, rules=[write("cells.lp", rules)], max_states=100).verdict == "unknown"


def test_a_variant_sees_the_heap(write):
    rules = write("keep.lp", "violation(S, frees) :- does(S, free(_)).")
    assert verify(parse(HEAD + "x := alloc(); free(x);"), rules=[rules]).verdict == "unsafe"
    assert verify(parse(HEAD + "x := alloc();"), rules=[rules]).verdict == "safe"


def test_states_speak_of_the_heap():
    space = explore(parse(HEAD + "assume(a != nil); x := next(a); y := alloc(); free(y);"))
    assert space.query('final(_S), field(_S, "next", X, Y), freed(_S, Z)') == [{"X": "a", "Y": "x", "Z": "y"}]
    assert space.query('final(_S), tree(_S, "next", X), ne(_S, X, "a")') == [{"X": "b"}, {"X": "x"}]
    assert {"next(a) = x", "freed(y)", "tree(next(b))"} <= set(space.states[-1].components["heap"])
    fork = "x := alloc(); next(x) := alloc(); next(next(x)) := alloc(); y := next(next(x)); next(y) := a; prev(y) := b;"
    space = explore(parse(f"forest a, b via next, prev until nil; assume(a != nil); {fork} y := nil;"))
    assert space.query('final(_S), hidden(_S, "a", Count)') == [{"Count": "one"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("assume(a = 0);", "2:12: `a` is data here, but a location because of line 1"),
        ("havoc a;", "2:7: `a` is data here, but a location"),
        ("k := h(a, k);", "2:8: `a` is data here, but a location"),
        ("assume(P(a));", "2:10: `a` is data here, but a location"),
        ("a := key(b);", "2:6: `a` is data here, but a location"),
        ("key(a) := b;", "2:11: `b` is data here, but a location"),
        ("k := f(0); m := f(a);", "the argument of `f` is a location here, but data"),
        ("proc get() returns (r); a := get();", "is a location here, but data"),
        ("if (next(a)) { }", "`next` gives a location"),
        ("axiom forall x :: key(x) = x; k := key(a);", "is data here, but a location"),
        ("proc p(n) ensures(key(n) = old(key(n))) { } p(a);", "`old` cannot look into the heap"),
        ("proc free(n) { }", "`free` is built in"),
        ("free(a, b);", "`free` takes 1 argument"),
        ("h(a, b) := a;", "a field has one argument"),
        ("nil := a;", "`nil` is a constant"),
        ("forest c via down until null;", "the heap is already declared on line 1"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError) as error:
        parse(HEAD + text)
    assert message in str(error.value)


def test_without_a_forest_the_words_are_names():
    text = "proc free(x) { } forest := alloc(); via, until := alloc(), forest; free(via); assert(via = until);"
    assert verify(parse(text)).verdict == "safe"


@pytest.mark.parametrize("question", [coherence, ghosts, lambda program: equiv(program, program)])
def test_a_question_with_no_meaning_says_so(question):
    with pytest.raises(InputError, match="has no meaning for a program with a heap"):
        question(parse(HEAD + WALK))


def test_streamverif_files(write):
    text = """(* push, then pop *) Reach([top], [below], [NULL])
    init { cell := NULL; const := top }
    cell <- alloc(); below(cell) := top;
    if (top = NULL) then { skip } else { k := key(top) };
    free(cell)%s"""
    assert verify(load(write("a.unint", text % ""))).verdict == "safe"
    assert verify(load(write("b.unint", text % "; top := below(cell)"))).counterexample.line == 5
    with pytest.raises(InputError, match="starts with its heap"):
        load(write("c.unint", "x := y"))
