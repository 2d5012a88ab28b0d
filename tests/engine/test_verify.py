"""Verdicts, what settles them, and their witnesses."""

from dataclasses import FrozenInstanceError, replace

import pytest

from uninterp import coherence, load, parse, verify
from uninterp.engine.budget import Budget
from uninterp.engine.executions.blame import blame
from uninterp.engine.executions.branch_decisions import execution_along
from uninterp.engine.executions.interpreter import runs_on
from uninterp.engine.executions.replay import Replayer
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.safety import ladder
from uninterp.frontend.errors import Position

LAG = "y := f(f(f(x))); while (*) { x := f(x); y := f(y); } assert(y = f(f(f(x))));"
LATE = "x := a; y := b; while (*) { x := f(x); y := f(y); } assume(a = b); assert(x = y);"


def doubling(depth, body, main):
    """A program whose shortest complete execution has 2^depth calls."""
    procedures = [f"proc p{i}(x) returns (x) {{ x := p{i + 1}(x); x := p{i + 1}(x); }}" for i in range(depth)]
    return parse("\n".join([*procedures, f"proc p{depth}(x) returns (x) {{ {body} }}", main]))


def test_each_assertion_has_its_own_result():
    result = verify(parse("x := y;\nassert(x = z);\nassert(x = y);\nassert(x = z);"))
    assert [(a.line, a.verdict) for a in result.assertions] == [(2, "unsafe"), (3, "safe"), (4, "unsafe")]
    assert (result.verdict, result.counterexample.line) == ("unsafe", 2)


@pytest.mark.parametrize(
    ("text", "vacuous", "warning"),
    [
        ("assume(a = b); assume(f(a) != f(b)); assert(x = y);", True, "vacuous"),
        ("proc never() { assert(x = y); } if (x != x) { never(); }", True, "vacuous"),
        ("assume(a = b); assert(a = b);", False, None),
        ("assume(a != a); assert(false);", None, None),
    ],
)
def test_vacuity(text, vacuous, warning):
    result = verify(parse(text))
    assert (result.verdict, result.assertions[0].vacuous) == ("safe", vacuous)
    assert [warning in text for text in result.warnings] == ([True] if warning else [])


def test_vacuity_says_when_it_cannot_tell(examples):
    text = (
        (examples / "counter_machine_runs.up")
        .read_text()
        .replace("assert(d = zero)", "assume(d != zero); assert(d = d)")
    )
    result = verify(parse(text))
    assert (result.verdict, result.assertions[0].vacuous) == ("safe", None)
    assert "could not tell" in result.warnings[0]


def test_a_program_with_no_assertion_says_so():
    assert verify(parse("x := y;")).warnings == ("there is no assertion to check",)


@pytest.mark.parametrize("reductions", [True, False])
@pytest.mark.parametrize(
    ("text", "method"),
    [
        (LAG, "depth 2"),
        (LATE, "early case split"),
        ("y := h(h(x, c), c); while (*) { x := h(x, c); y := h(y, c); } assert(y = h(h(x, c), c));", "depth 1"),
        ("assume(f(x) != g(y)); while (*) { skip; } assert(f(x) != g(y));", "depth 1"),
        ("assume(R(g(f(x)))); while (*) { skip; } assert(R(g(f(x))));", "depth 2"),
        ("assume(g(h(a, b)) = k(f(c))); while (*) { skip; } assert(k(f(c)) = g(h(a, b)));", "depth 2"),
        ("assume(f(a) = g(b)); x := k(g(b)); while (*) { skip; } assert(x = k(f(a)));", "depth 1"),
    ],
)
def test_the_result_says_what_settled_it(text, method, reductions, monkeypatch):
    monkeypatch.setattr(ladder, "_backward", lambda _: iter(()))
    [assertion] = verify(parse(text), reductions=reductions).assertions
    assert assertion.verdict == "safe"
    assert method in assertion.method


@pytest.mark.parametrize(
    ("rung", "text", "verdict", "method"),
    [
        ("_complete", "x := y; while (*) { x := f(x); y := f(y); } assert(x = y);", "safe", "the full automaton"),
        ("_complete", LAG, "safe", "the full automaton with 2 ghosts"),
        ("_complete", "proc p(a) { b := a; } y := g(f(x)); p(x); assert(y = g(f(x)));", "safe", "with 1 ghost"),
        (
            "_unrolling",
            "proc p(a) returns (r) { r := f(f(a)); } y := p(x); assert(y = f(f(x)));",
            "safe",
            "nothing dropped",
        ),
        ("_unrolling", "y := f(f(x)); while (*) { x := g(x); } assert(y = f(f(x)));", "unsafe", "nothing dropped"),
    ],
)
def test_each_rung_works_alone(monkeypatch, rung, text, verdict, method):
    for other in {"_refinement", "_complete", "_unrolling", "_backward"} - {rung}:
        monkeypatch.setattr(ladder, other, lambda _: iter(()))
    [assertion] = verify(parse(text)).assertions
    assert assertion.verdict == verdict
    assert assertion.method.endswith(method)


def test_guards_that_do_not_matter_cost_no_states():
    branches = " ".join(f"if (a{i} = b{i}) {{ x := f(x); y := f(y); }}" for i in range(40))
    result = verify(
        parse(f"x := y; if (c = d) {{ while (*) {{ {branches} }} assert(x = y && c = d); }}"), max_states=200
    )
    assert result.verdict == "safe"


@pytest.mark.parametrize("line", [1, 2])
def test_blame_prefers_assumptions_that_are_remembered_already(line):
    program = parse("assume(a = b);\nassume(b = a);\nassume(c = d);\nassume(a != b);")
    replayer = Replayer(Rulebook(program), Budget())
    run = replayer.unfold(execution_along(program.graph, ""))
    edges = [effect.event.edge for effect in run.effects]
    preferred = {edge.source for edge in edges if edge.letter and edge.origin.position.line == line}
    assert [edges[index].origin.position.line for index in blame(replayer, run, preferred)] == [line, 4]


def test_giving_up_shows_an_execution_and_advice(examples):
    result = verify(load(examples / "counter_machine_runs.up"), max_states=100)
    assert result.verdict == "unknown"
    assert "limit of 100 states" in result.reason
    assert result.assertions[0].doubt[-1].outcome == "fails"
    assert "f(zero) is lost on line 10, and needed again on line 14" in result.reason
    assert result.advice == ("keep f(zero) in a variable, and use that on line 14", "raise --max-states")


def test_running_out_of_time_names_the_limit(examples):
    assert "time limit of 0.3 s" in verify(load(examples / "counter_machine_runs.up"), timeout=0.3).reason


def test_a_counterexample_has_a_model_that_runs():
    program = parse("havoc x;\nif (*) {\n  y := h(x, 1);\n  assume(R(y));\n  assert(y = x);\n}")
    counterexample = verify(program).counterexample
    model = counterexample.model
    assert [(step.line, step.outcome) for step in counterexample.steps] == [
        (1, None),
        (2, "true"),
        (3, None),
        (4, None),
        (5, "fails"),
    ]
    [x], y = model.havocs, counterexample.steps[2].values["y"]
    assert x != y
    assert (model.functions["h"], model.relations["R"], model.choices) == ({(x, "1"): y}, {(y,): True}, (True,))
    expected = [(Position(step.line, step.column), step.outcome or "") for step in counterexample.steps]
    assert runs_on(program, model, expected)
    for tampered in ({"choices": (False,)}, {"relations": {}}, {"functions": {"h": {(x, "1"): x}}}):
        assert not runs_on(program, replace(model, **tampered), expected)


def test_calls_are_indented_and_the_stack_is_shown():
    text = (
        "proc inner(a) {\n assert(a = b); }\nproc idle() { skip; }\nproc outer(a) { idle();\n inner(f(a)); }\nouter(x);"
    )
    result = verify(parse(text))
    steps = [(step.kind, step.depth) for step in result.counterexample.steps]
    assert steps == [("call", 0), ("call", 1), ("statement", 2), ("return", 1), ("call", 1), ("statement", 2)]
    assert [step.line for step in result.counterexample.stack] == [6, 5]
    assert "Call stack" in str(result)


@pytest.mark.parametrize("depth", [9, 40])
def test_exponentially_long_witnesses_are_folded(depth):
    counterexample = verify(doubling(depth, "x := f(x);", "y := p0(x); assert(y = x);")).counterexample
    assert [step.kind for step in counterexample.steps] == ["folded", "statement"]


def test_an_exponentially_long_incoherent_bug_is_confirmed_on_a_small_model():
    program = doubling(40, "t := g(x); t := g(t); x := f(x);", "y := p0(x); z := p0(x); assert(y != z || y = x);")
    model = verify(program).counterexample.model
    start = value = model.start["x"]
    # No cycle on so few elements is longer than 4, so 2^40 steps end where 16 do.
    for _ in range(16):
        value = model.functions["f"][value,]
    assert value != start


def test_an_exponentially_long_coherent_bug_needs_no_model():
    counterexample = verify(
        doubling(40, "havoc t; assume(t != u); x := f(x);", "y := p0(x); assert(y = x);")
    ).counterexample
    assert (counterexample.model, counterexample.steps[0].kind) == (None, "folded")


def test_exponentially_long_false_alarms_are_not_bugs():
    assert verify(doubling(40, "x := f(x);", "assume(a != b); y := p0(x); assert(a != b);")).verdict == "safe"
    assert verify(doubling(40, "t := f(x); assume(t = x);", "y := p0(x); assert(y = f(x));")).verdict == "safe"
    twice = doubling(40, "x := f(x);", "y := p0(x); z := p0(x); assert(y = z);")
    assert verify(twice, max_states=2000).verdict != "unsafe"


def test_an_exponentially_long_violation_is_folded():
    violation = coherence(doubling(40, "x := f(x);", "y := p0(x); z := f(x);")).violation
    assert (violation.kind, len(violation.steps)) == ("memoizing", 2)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("y := f(x);\nskip;\nhavoc y;\nz := f(x);", ("memoizing", "f(x₀)", 1, 3, 4)),
        ("havoc x;\ny := f(x);\nz := g(y);\nz := x;\nassume(x = w);", ("early-assume", "g(f(x@1))", 3, 4, 5)),
        ("proc p(a) {\nb := f(a); }\ny := f(x);\np(x);", ("memoizing", "f(x₀)", 3, 4, 2)),
        ("proc p(a) {\nb := f(a); }\np(x);\ny := f(x);", ("memoizing", "f(x₀)", 2, 3, 4)),
    ],
)
def test_a_violation_tells_the_terms_story(text, told):
    found = coherence(parse(text)).violation
    assert (found.kind, found.term, found.computed.line, found.dropped.line, found.needed.line) == told


def test_results_are_immutable_and_repeatable(examples):
    program = load(examples / "stale_cache.up")
    result = verify(program)
    assert hash(result) == hash(verify(program))
    with pytest.raises(FrozenInstanceError):
        result.verdict = "safe"
    with pytest.raises(TypeError):
        result.counterexample.model.start["key"] = "e1"


def test_a_long_execution_with_one_large_class():
    assert verify(parse("x := f(x); assume(x = y);" * 200 + "assert(x = z);")).verdict == "unsafe"
    chain = " && ".join(f"x{i} = x{i + 1}" for i in range(300))
    assert verify(parse(f"assume({chain}); assert(x0 = x300);")).verdict == "safe"


def test_a_long_execution_keeps_what_it_knows_of_constants():
    filler = "t := f(t); assume(t != u);" * 100
    program = parse(f"const a; assume(a = x && x = 7); {filler} assert(a != 8); assert(a = 8);")
    assert [assertion.verdict for assertion in verify(program).assertions] == ["safe", "unsafe"]


def test_a_long_chain_of_guards_takes_few_searches():
    chain = " else ".join(f"if (x = {i}) {{ y := {i}; }}" for i in range(40))
    assert verify(parse(f"{chain} else {{ y := x; }} assert(x = y);"), max_states=400).verdict == "safe"


def test_elements_are_not_named_like_the_programs_names():
    model = verify(parse("e1 := e_0(e0); assert(e1 = e0);")).counterexample.model
    assert model.elements == ("e__0", "e__1")
