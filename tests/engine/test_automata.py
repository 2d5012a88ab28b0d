"""The rules against the definitions, on single executions, letter by letter."""

from itertools import combinations

import oracle
import pytest
from generators import programs
from hypothesis import given

from uninterp import explore, parse
from uninterp.engine.automaton.actions import joined
from uninterp.engine.automaton.steps import EMPTY, Automaton
from uninterp.engine.budget import Budget
from uninterp.engine.executions.branch_decisions import execution_along
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.workbench.tracing import follow
from uninterp.report.notation import classes


def check_execution(text, rules=()):
    """`text` has one complete execution. The automata must judge each prefix of it as the definitions do."""
    program = parse(text)
    letters = oracle.Executions(program).all[0]
    moments = follow(Rulebook(program, rules), Budget(), execution_along(program.graph, ""))
    moments = [moment for moment in moments if moment.letter]
    assert len(moments) == len(letters)
    violation = oracle.first_incoherent(program, letters)
    evaluation = oracle.Evaluation(program.graph.signature)
    for index, (letter, moment) in enumerate(zip(letters, moments, strict=True)):
        evaluation.run(letter)
        coherent = violation is None or index < violation
        if coherent or index == violation:
            kind = "memoizing" if letter[0] == "compute" else "early_assume"
            found = [note for note in moment.notes if note.startswith("incoherent")]
            assert found == ([] if coherent else [f"incoherent({kind})"])
        if moment.feasibility is None:
            assert not evaluation.is_feasible()
            continue
        assert evaluation.is_feasible() or not coherent
        find, frame = evaluation.closure().find, evaluation.constants | evaluation.frames[-1]
        for x, y in combinations(frame, 2):
            known = any({x, y} <= set(members) for members in classes(moment.feasibility))
            assert known == (find(frame[x]) == find(frame[y])) or not (known or coherent)


@pytest.mark.parametrize("arity", [1, 2, 3])
@pytest.mark.parametrize("features", [{"size": 8}, {"size": 4, "calls": True}], ids=["plain", "calls"])
def test_random_executions(arity, features):
    given(programs(arity=arity, **features))(lambda text: check_execution(text))()


SAME = "proc same(a, b) { assume(a = b); } "
STEP = "proc step(a) returns (a) { a := f(a); } "
IDLE = "proc idle(a) { skip; } "
HASHES = "x := h(a, c); y := h(b, c); "

EXECUTIONS = [
    "y := x; x := f(x); z := f(y);",
    "x := f(a); y := f(b); u := g(x); v := g(y); assume(a = b); assume(u != v);",
    "assume(a != b); c := a; havoc a; assume(b = c);",
    "x := 1; y := 2; assume(x = y);",
    "x := e(); y := e(); havoc x; havoc y; x := e();",
    "x := f(g(a)); y := g(a);",
    "assume(f(a) != f(b)); assume(a = b);",
    "x := f(a); y := g(x); havoc y; assume(a = b);",
    HASHES + "havoc c; assume(a = b);",
    HASHES + "havoc c; d := a; havoc a; assume(b = d);",
    HASHES + "u := h(x, d); v := h(y, d); havoc c; havoc d; assume(a = b);",
    HASHES + "havoc c; havoc x; assume(a = b);",
    HASHES + "havoc x; x := h(a, c);",
    HASHES + "havoc x; d := c; x := h(a, d);",
    "x := h(a, c); y := h(b, d); havoc c; havoc d; assume(a = b);",
    "x := h(c, a); y := h(c, b); havoc c; assume(a = b);",
    "x := t(a, c, d); y := t(b, c, d); havoc c; havoc d; assume(a = b);",
    "x := t(a, u, c); y := t(b, v, c); havoc c; assume(u = v); havoc u; havoc v; assume(a = b);",
    "x := t(c, a, u); y := t(c, b, v); havoc c; assume(a = b); assume(u = v);",
    "x := t(a, b, c); havoc x; havoc a; havoc b; assume(c = d);",
    "assume(R(a, c)); assume(!R(b, c)); havoc c; assume(a = b);",
    "assume(P(a)); assume(!P(b)); assume(a = b);",
    "const c; x := f(c); c' := c; havoc x; x := f(c');",
    "const c; x := f(a); assume(x = c); havoc x; x := f(a);",
    SAME + "u := f(x); v := f(y); same(x, y);",
    SAME + "assume(x != y); same(x, y);",
    SAME + "assume(R(x, c)); assume(!R(y, c)); same(x, y);",
    STEP + "y := step(x); z := f(x);",
    STEP + "z := f(x); y := step(x);",
    STEP + "y := step(x); havoc y; z := f(x);",
    STEP + "y := step(g(x)); z := g(x);",
    IDLE + "y := f(x); idle(x); z := f(x); assume(x = w);",
    IDLE + "proc outer(a) { idle(a); b := f(a); } y := f(x); outer(x);",
    IDLE + "proc outer(a, b) { idle(a); assume(a = b); } y := f(x); outer(x, z);",
    "proc p(a, b) { havoc b; b := f(a); } y := f(x); p(x, y);",
    "proc p(a) { b := f(a); } p(x); y := f(x);",
    "proc p(a) { b := f(a); } p(x); assume(x = y);",
    "proc p(a) returns (r) { skip; } r := a; x := p(a); y := p(a);",
    STEP + "proc p(a) returns (r) { r := g(a); r := step(r); } y := p(x); z := g(x);",
    "const c; proc p() returns (r) { r := f(c); } x := p(); y := f(c);",
]


@pytest.mark.parametrize("text", EXECUTIONS)
def test_known_traps(text):
    check_execution(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (HASHES, ["h(a, c) = x", "h(b, c) = y"]),
        (HASHES + "havoc c;", ["a = b ⇒ x = y"]),
        ("x := t(a, u, c); y := t(b, v, c); havoc c; assume(u = v);", ["a = b ⇒ x = y"]),
        ("assume(R(a, c) && !R(b, c)); havoc c;", ["a = b ⇒ ⊥"]),
        ("x := 1; assume(x != 2 && y != 2);", ["2 ≠ y"]),
    ],
)
def test_states_have_nothing_redundant(text, expected):
    shown = explore(parse(text)).states[-1].components
    assert [*shown["d"], *shown["P"]] == expected


def test_subterm_edges_are_between_classes_only():
    assert explore(parse("x := t(a, b, c);")).query('knows(_, below, (A, "x"))') == [{"A": name} for name in "abc"]


@pytest.mark.parametrize(("assumption", "remembered"), [("", False), ('differ(new(1),"y")', True)])
def test_a_nearby_term_is_kept_only_while_it_carries_a_fact(assumption, remembered):
    automaton = Automaton(Rulebook(parse("y := f(x);")), Budget(), "feasibility", "forgetting", depth=1)
    assert bool(automaton.step(EMPTY, joined('compute(new(1),"f","x")', assumption)).state) == remembered


def test_the_oracle_catches_the_published_automata():
    with pytest.raises(AssertionError):
        check_execution(HASHES + "havoc c; assume(a = b);", ["published"])


@given(programs(8, arity=1))
def test_the_published_automata_are_exact_for_one_argument(text):
    check_execution(text.replace("e()", "x"), ["published"])
