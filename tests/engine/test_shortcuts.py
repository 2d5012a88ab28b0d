"""The ways round large state spaces change no answer. Sizes here are counted in states, never in seconds."""

import json
from collections import deque
from contextlib import suppress

import oracle
import pytest
from generators import ANY_RICH, programs, rich_programs
from hypothesis import assume, given
from smt import by_z3

from uninterp import coherence, explore, ghosts, parse, verify
from uninterp.engine.automaton import search, steps
from uninterp.engine.budget import Budget, LimitReached
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.safety.backward_search import search_backward
from uninterp.engine.safety.backward_through_calls import search_backward_through_calls
from uninterp.engine.safety.reachability import Problem
from uninterp.engine.safety.verification import problem_of
from uninterp.engine.workbench import answering
from uninterp.report.certificate import certificate


@given(programs(branches=True, sugar=True) | programs(4, loops=True, sugar=True) | rich_programs(2, loops=True))
def test_the_backward_search_alone_agrees_with_the_oracle(text):
    program = parse(text)
    executions = oracle.Executions(program, fuel=1)
    assume(len(executions.all) <= 200)
    goals = {assertion.failure: assertion.statement.position for assertion in program.graph.assertions}
    problem = Problem(Rulebook(program), Budget(None, 600), goals, 0, True)
    with pytest.raises((StopIteration, LimitReached)):
        turns = search_backward(problem)
        while True:
            next(turns)
    proved = {goal: finding for goal, finding in problem.findings.items() if not finding.reachable}
    assert oracle.failing_positions(program, executions.all).isdisjoint(goals[goal] for goal in proved)
    assert not proved or by_z3(certificate(program, proved)) == "unsat"


@given(programs(3, calls=True, sugar=True) | programs(2, recursion=True) | rich_programs(2, calls=True))
def test_the_backward_search_through_calls_agrees_with_the_oracle(text):
    program = parse(text)
    executions = oracle.Executions(program, fuel=1)
    assume(len(executions.all) <= 200)
    goals = {assertion.failure: assertion.statement.position for assertion in program.graph.assertions}
    problem = Problem(Rulebook(program), Budget(None, 600), goals, 0, True)
    with suppress(LimitReached):
        deque(search_backward_through_calls(problem), maxlen=0)
    proved = {goal: finding for goal, finding in problem.findings.items() if not finding.reachable}
    assert oracle.failing_positions(program, executions.all).isdisjoint(goals[goal] for goal in proved)
    assert not proved or by_z3(certificate(program, proved)) == "unsat"
    assert all(finding.witness for finding in problem.findings.values() if finding.reachable)


@given(ANY_RICH)
def test_guards_and_guesses_change_no_verdict(text):
    program = parse(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_WORTH_GUARDING", 0)
        patch.setattr(steps, "_WORTH_NARROWING", 0)
        verdicts = {verify(program, reductions=on, timeout=None, max_states=800).verdict for on in (True, False)}
    assert verdicts != {"safe", "unsafe"}


def each(pattern, count):
    return " ".join(pattern.replace("#", str(i)) for i in range(count))


@pytest.mark.parametrize(
    "text",
    [
        each("if (P(c#)) { a# := f(u); } else { a# := v; }", 20) + each("assert(P(c#) || a# = v);", 20),
        each("if (*) { a#, b# := u, u; } else { a#, b# := v, v; }", 20) + f"assert({each('a# = b# &&', 20)} true);",
        "y := x; while (*) { y := f(y); } assume(f(x) = x); assert(y = x);",
        "a := x; b := y; while (*) { a := f(a); b := f(b); } havoc z; assume(x = z && z = y); assert(a = b);",
        "a := b; while (*) { a := h(a, f(u)); b := h(b, f(v)); } assert(f(u) = f(v) => a = b);",
        "a := b; while (*) { a := h(f(u), a); b := h(f(v), b); } assume(u = v); assert(h(a, c) = h(b, c));",
        "proc p(x) returns (y) ensures(f(x) = x => y = x) { y := x; while (*) { y := f(y); } } b := p(a);",
        "proc p(x) returns (r) { r := f(x); } y := x; while (*) { y := p(y); } assume(f(x) = x); assert(y = x);",
        "proc p(x) returns (y) { if (*) { y := x; } else { y := p(f(x)); } } y := p(x); assert(f(x) = x => y = x);",
        "proc p(u, v) {"
        + each("if (*) { a#, b# := u, u; } else { a#, b# := v, v; }", 20)
        + each("assert(a# = b#);", 20)
        + "} p(x, y);",
    ],
)
def test_what_is_hard_forward_is_proved_in_few_states(text):
    result = verify(parse(text), max_states=4000, certificate=True)
    assert (result.verdict, by_z3(result.certificate)) == ("safe", "unsat")


def test_a_backward_proof_has_an_invariant():
    result = verify(parse("y := x; while (*) { y := f(y); } assume(f(x) = x); assert(y = x);"), invariants=True)
    assert result.invariants == ((1, "x = y || x != f(x)"),)


def test_going_back_through_calls_tells_a_bug_from_a_proof():
    loop = "proc p(x) returns (y) { y := x; while (*) { y := f(y); } }\n"
    program = parse(loop + "b := p(a); assume(f(a) = a);\nassert(b = a);\nassert(b = c);")
    problem = problem_of(Rulebook(program), Budget(None, 600), 0)
    deque(search_backward_through_calls(problem), maxlen=0)
    assert [problem.findings[assertion.failure].reachable for assertion in program.graph.assertions] == [False, True]


def test_a_very_long_witness_has_a_model_that_obeys_the_axioms():
    layers = "".join(f"proc p{i + 1}(x) returns (x) {{ x := p{i}(x); x := p{i}(x); }}" for i in range(18))
    text = "axiom idempotent(f); proc p0(x) returns (x) { x := f(x); }" + layers + "b := p18(a); assert(a = b);"
    model = verify(parse(text)).counterexample.model
    f = model.functions["f"]
    assert f[model.start["a"],] != model.start["a"]
    assert all(f[f[e,],] == f[e,] for e in model.elements)


def test_groups_of_variables_are_checked_apart():
    diamonds = each("if (a# = b#) { x := f(x); } else { x := g(x); }", 40)
    assert coherence(parse(f"while (*) {{ {diamonds} }}"), max_states=2000).coherent
    program = parse(f"while (*) {{ {diamonds} }} p := f(q); r := f(s); havoc p, r; p := f(q); r := f(s);")
    assert ghosts(program, max_states=6000).min_ghosts == 2


def test_a_bug_comes_first_and_does_not_wait_for_the_rest(cli, write, examples):
    text = (examples / "counter_machine_runs.up").read_text() + "\nassert(unrelated = other);"
    done = cli("verify", write("a.up", text), "--timeout", "50")
    assert (done.returncode, done.stdout.split("\n")[1].split(": ")[1]) == (1, "assert(unrelated = other)")
    assert "fails; 1 other check still open" in done.stderr
    assert "stopped soon after a bug was found" in done.stdout


QUERIES = ['at(S,7), eq(S,"found",V)', "final(S), not ne(S,_,_)", "row(3,F,A,R)", "at(S,7), step(S,T), eq(T,X,Y), X<Y"]


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_needs_only_the_states_that_it_asks_about(query, examples, monkeypatch):
    space = explore(parse((examples / "list_search.up").read_text()))
    narrowed = space.query(query)
    monkeypatch.setattr(answering, "_states_asked_about", lambda *_: None)
    monkeypatch.setattr(answering, "_with_kinds_read", lambda graph, _: graph)
    assert narrowed == space.query(query)


def test_several_queries_share_one_exploration(cli, examples):
    result = json.loads(cli("query", examples / "list_search.up", "initial(S)", "loop_head(_)", "--json").stdout)
    assert [entry["answers"] for entry in result["queries"]] == [[{"S": 0}], [{}]]
