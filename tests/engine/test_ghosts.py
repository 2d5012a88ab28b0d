"""k-coherence, placement and emitted programs, on the cases that random programs rarely hit."""

import oracle
import pytest
from test_programs import check_emitted

from uninterp import InputError, coherence, ghosts, parse
from uninterp.engine.asp.solver import choose
from uninterp.engine.budget import Budget
from uninterp.engine.rulebook.rulebook import shipped_text

PROPHECY = "x := f(a); x := g(a); havoc x; if (*) { x := f(a); } else { x := g(a); }"
SAME = "proc same(a, b) { assume(a = b); } "
IDLE = "proc idle(a) returns (r) { skip; } "

LEAST = [
    ("x := f(a); y := x; havoc x; x := f(a);", 0),
    ("x := f(a); havoc x; x := f(a);", 1),
    ("x := f(a); x := g(a); x := f(a); x := g(a);", 2),
    ("x := f(a); havoc x; x := f(a); y := g(a); havoc y; y := g(a);", 1),
    ("x := f(a); x := g(x); havoc x; assume(a = b);", 2),
    ("x := f(a); x := g(x); havoc x; x := g(f(a));", 2),
    ("x := f(a); havoc x; y := k(b); havoc y; z := g(c); havoc z; x := f(a);", 1),
    ("x := f(a); b := a; havoc a; havoc x; x := f(b);", 1),
    ("x := f(a); y := g(x); x := y; y := a; y := f(y);", 1),
    ("const c; x := f(c); havoc x; x := f(c);", 1),
    ("const c; x := f(a); assume(x = c); y := g(a); havoc x; havoc y; y := g(a);", 1),
    ("x := e(); havoc x; x := e();", 1),
    ("y := h(f(a), g(a)); y := h(f(a), g(a));", 2),
    (PROPHECY, 1),
    (SAME + "u := f(x); same(x, y);", 1),
    (SAME + "u := f(x); v := f(y); same(x, y);", 2),
    (SAME + "u := f(x); havoc u; same(x, y);", 1),
    (IDLE + "y := f(x); y := idle(y); z := f(x);", 1),
    (IDLE + "y := f(x); havoc y; z := idle(w); z := f(x);", 1),
    ("proc p(a) returns (r) { r := f(a); } y := f(x); x := p(x);", 1),
    ("proc p(a) { b := f(a); havoc b; b := f(a); } y := g(x); havoc y; p(w); y := g(x);", 1),
    ("proc p(a) { b := f(a); } p(x); y := f(x);", None),
]


@pytest.mark.parametrize(("text", "least"), LEAST)
def test_least_number_of_ghosts(text, least):
    program = parse(text)
    assert oracle.least_ghosts(program, oracle.Executions(program).all, 3) == least
    assert ghosts(program).min_ghosts == least


def test_a_no_names_the_terms_that_must_be_held_at_once():
    program = parse("x := f(a); x := g(a); x := k(a); havoc x; assume(a = b);")
    result = ghosts(program, 2)
    assert (result.k_coherent, ghosts(program, 3).k_coherent) == (False, True)
    assert [term.term for term in result.shortage.terms] == ["f(a₀)", "g(a₀)", "k(a₀)"]


def test_a_term_dropped_in_a_callee_is_out_of_reach_of_any_number():
    result = ghosts(parse(LEAST[-1][0]), 1000)
    assert (result.k_coherent, result.shortage.out_of_reach) == (False, True)


def test_no_fixed_placement():
    result = ghosts(parse(PROPHECY), emit=True)
    assert (result.min_ghosts, result.emitted) == (1, None)
    assert "no fixed placement" in result.not_emitted
    assert ghosts(parse(PROPHECY), 2, emit=True).emitted


@pytest.mark.parametrize(
    ("text", "assignments"),
    [
        ("y := n(x); y := n(y); while (y != z) { x := n(x); y := n(y); } @post: z = n(n(x))", 2),
        ("if (*) { x := f(a); } else { x := f(a); skip; } havoc x; x := f(a); assert(x = b);", 1),
        ("x := f(a); y := g(a); if (*) { havoc x, y; x := f(a); } else { havoc x, y; y := g(a); } assert(x = y);", 2),
        ("y := g(f(x)); z := f(x); assert(y = z);", 1),
        ("while (R(f(x)) && P(x)) { skip; } assert(x = y);", 2),
        ("if (P(x)) { skip; } else if (!(P(y) => R(f(x)))) { y := f(x); } assert(x = y);", 1),
        ("assert(R(f(x)) || P(f(x))); @post: P(y) @post: P(x)", 1),
        (SAME + "u := f(x); same(x, y); assert(u = x);", 1),
        ("proc p(a) { assume(a = b); } u := f(x); p(x); assert(u = x);", 1),
        (IDLE + "y := idle(f(x)); y := f(x); assert(y = x);", 1),
        ("g := f(a); havoc g; t1 := k(f(a)); assert(t1 = g);", 1),
    ],
)
def test_emitted_programs_have_the_fewest_assignments(text, assignments):
    result = ghosts(parse(text), emit=True)
    check_emitted(parse(text), result)
    ghost = "g_" if "g(" in text or "g :=" in text else "g"
    assert sum(line.strip().startswith(f"{ghost} := ") for line in result.emitted.split("\n")) == assignments


def test_placement_prefers_whole_statements_and_few_ghosts():
    others = " ".join(f"y := n{i}(c); havoc y; y := n{i}(c);" for i in range(6))
    emitted = ghosts(parse(f"x := f(a); x := k(m(b)); x := f(a); {others}"), 4, emit=True).emitted
    assert emitted.count("g := ") == 7
    assert "x := k(m(b));" in emitted


@pytest.mark.parametrize("awkward", [0, 1])
def test_placement_avoids_the_inside_of_statements(awkward):
    facts = f"""ghost(1). awkward({awkward}). at(0,0; 1,1). copies(0..1,1). offers(0..1,"x",v). follows(1,0).
    need(n,1). accepts(n,v)."""
    assert choose([shipped_text("placement"), facts], Budget()) == [f'assign({1 - awkward},1,"x")']


def test_a_limit_leaves_it_undecided():
    result = ghosts(parse(LEAST[2][0]), max_states=6)
    assert (result.decided, result.min_ghosts, result.status) == (False, None, 3)
    assert "limit of 6 states" in result.reason


@pytest.mark.parametrize("question", [coherence, ghosts])
def test_axioms_are_refused(question):
    with pytest.raises(InputError, match="not defined under axioms"):
        question(parse("axiom commutative(f); x := f(a, b);"))
