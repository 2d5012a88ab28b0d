"""What the heap's rules keep in a state. Each program's last states are written out in the words of docs/heaps.md."""

import pytest

from uninterp import parse
from uninterp.engine.automaton.plan import letter_plan
from uninterp.engine.automaton.search import Plain, Search
from uninterp.engine.automaton.steps import Automaton
from uninterp.engine.budget import Budget
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.report.notation import components

PAIR = "x := alloc(); y := alloc(); next(x) := y;"
SHARED = "x := alloc(); y := alloc(); z := alloc(); next(x) := z; next(y) := z;"


def states(text, reach=0, depth=0, rules="", procedure="", roots="", fields="next"):
    """At the end of the procedure, each as the set of its disequalities, rows and heap facts."""
    program = parse(f"forest {roots} via {fields} until nil; {text}")
    automaton = Automaton(Rulebook(program), Budget(), "feasibility", "forgetting", depth=depth, reach=reach)
    automaton.rules.append(rules)
    steps = [
        step for batch in Search(letter_plan(program.graph), Plain(automaton), Budget()).batches() for step in batch
    ]
    last = [
        components(s.point.state) for s in steps if s.is_new and s.point.node == program.graph.routines[procedure].exit
    ]
    return [{fact for name, facts in state.items() if name != "≡" for fact in facts} for state in last]


@pytest.mark.parametrize(
    ("text", "has", "lacks"),
    [
        (f"{PAIR} y := nil;", "tree(next(x))", "maybe_shared_cells()"),
        (f"{PAIR} y := nil; y := next(x); y := nil;", "tree(next(x))", "cell(y)"),
        (f"{PAIR} y := nil; free(x);", "freed(x)", "tree(next(x))"),
        (f"{PAIR} assume(x != y);", "next(x) = y", "x ≠ y"),
        (f"{PAIR} free(y); y := nil;", "maybe_dangling_pointers()", "tree(next(x))"),
        (f"{PAIR} free(y); y := nil; z := alloc(); next(z) := alloc(); y := next(z);", "cell(y)", "maybe_freed(y)"),
        (f"{PAIR} next(y) := x; y := nil;", "one_hidden_pointer(x)", "tree(next(x))"),
        (f"{SHARED} z := nil;", "maybe_shared_cells()", "tree(next(x))"),
        (f"{SHARED} z := nil; z := next(x); z := nil;", "maybe_shared_cells()", "tree(next(x))"),
        (f"{PAIR} free(y); y := nil; y := next(x);", "maybe_freed(y)", "freed(y)"),
        (f"{PAIR} free(y); y := nil; y := next(x); k := key(y);", "cell(y)", "maybe_freed(y)"),
        (f"{PAIR} free(y); y := nil; y := next(x); next(y) := nil; z := x; x := nil;", "next(z) = y", "maybe_freed(y)"),
    ],
)
def test_the_summary(text, has, lacks):
    [state] = states(text)
    assert has in state
    assert lacks not in state


def test_a_cell_with_a_hidden_pointer_of_its_own_is_no_tree():
    ends = states(f"{PAIR} z := alloc(); next(y) := z; next(z) := x; z := nil; y := nil;")
    assert ends == [{"cell(x)", "nil ≠ x", "one_hidden_pointer(x)"}]
    ends = states(f"{PAIR} next(y) := x; y := nil; y := next(x); y := nil;")
    assert not any("tree(next(x))" in end for end in ends)


def test_a_hidden_pointer_is_used_up_by_loading_it():
    ends = states(f"{PAIR} next(y) := x; y := nil; y := next(x);")
    assert sorted(("next(x) = x" in end, "one_hidden_pointer(x)" in end) for end in ends) == [
        (False, True),
        (True, False),
    ]


def test_a_pointer_to_a_tree_leads_to_no_named_cell():
    ends = states(f"{PAIR} next(y) := x; y := nil; u := alloc(); next(u) := alloc(); v := next(u);")
    assert ["next(u) = v" in end for end in ends] == [True]


def test_a_callee_sees_no_cell_that_it_cannot_reach():
    text = f"proc p(n) {{ skip; }} {PAIR} z := alloc(); next(y) := z; y := nil; v := alloc(); next(z) := v; p(v);"
    assert states(text, procedure="p") == [{"cell(n)", "n ≠ nil", "next(n) = nil"}]


def test_null_can_be_passed():
    assert states("proc p(n) { assume(n != nil); } p(nil);") == []


def test_data_has_one_name_or_is_ignored():
    text = "x := alloc(); key(x) := f(k); assume(P(key(x)));"
    [state] = states(text, reach=1, depth=1)
    assert {fact for fact in state if fact.startswith("P(")} == {"P(key(x))"}
    assert not any("key" in fact for fact in states(text, reach=1, rules="ignores_data.")[0])


def test_without_data_a_plain_tree_gets_no_name_at_first():
    text = f"{PAIR} y := nil;"
    named = ["cell(next(x))" in states(text, reach, rules="ignores_data.")[0] for reach in (1, 2)]
    assert named == [False, True]
