"""Verdicts under axioms, against Z3 on bounded executions."""

from itertools import product

import oracle
import pytest
import z3
from generators import Generator
from hypothesis import assume, given
from hypothesis import strategies as st
from smt import by_cvc5, by_z3

from uninterp import parse, verify

# Each law, as a predicate on the function or relation and three values. `implies` is passed in to serve Z3 and Python.
LAWS = {
    "commutative(h)": lambda h, a, b, c, implies: h(a, b) == h(b, a),
    "idempotent(h)": lambda h, a, b, c, implies: h(a, a) == a,
    "idempotent(f)": lambda f, a, b, c, implies: f(f(a)) == f(a),
    "reflexive(R)": lambda r, a, b, c, implies: r(a, a),
    "irreflexive(R)": lambda r, a, b, c, implies: implies(r(a, a), False),
    "symmetric(R)": lambda r, a, b, c, implies: implies(r(a, b), r(b, a)),
    "transitive(R)": lambda r, a, b, c, implies: implies(r(a, b), implies(r(b, c), r(a, c))),
}
U = z3.DeclareSort("U")


def z3_symbol(name, arity):
    return z3.Function(name, *[U] * arity, z3.BoolSort() if name.isupper() else U)


def feasible_for_z3(program, execution, laws):
    """The laws are instantiated on the execution's terms, which is complete for them and always decidable."""

    def term(t):
        return z3.Const(f"v{t[0]}", U) if isinstance(t[0], int) else z3_symbol(t[0], len(t[1]))(*map(term, t[1]))

    run, solver = oracle.evaluated(program, execution), z3.Solver()
    solver.add([term(a) == term(b) for a, b in run.equal] + [term(a) != term(b) for a, b in run.differ])
    solver.add([z3_symbol(name, len(terms))(*map(term, terms)) == holds for name, terms, holds in run.truths])
    applications = [*run.terms, *((name, terms) for name, terms, _ in run.truths)]
    for law in laws:
        name = law[-2]
        operands = {term(argument) for head, arguments in applications if head == name for argument in arguments}
        symbol = z3_symbol(name, 1 if name == "f" else 2)
        triples = product(operands, operands, operands if "transitive" in law else [None])
        solver.add([LAWS[law](symbol, *triple, z3.Implies) for triple in triples])
    return solver.check() == z3.sat


def check_model(model, laws):
    for law in laws:
        table = {**model.functions, **model.relations}.get(law[-2], {})
        default = False if law[-2] == "R" else model.elements[0]
        for triple in product(model.elements, repeat=3):
            assert LAWS[law](lambda *key, t=table, d=default: t.get(key, d), *triple, lambda p, q: not p or q)


@st.composite
def programs_with_axioms(draw):
    random = draw(st.randoms(use_true_random=True))
    laws = random.sample(sorted(set(LAWS) - {random.choice(["reflexive(R)", "irreflexive(R)"])}), random.randint(1, 4))
    generator = Generator(
        random, arity=2, sugar=True, branches=True, loops=random.random() < 0.3, calls=random.random() < 0.3
    )
    generator.variables, generator.functions = "xyab", ["f", "h", "h"]
    related = [f"assume({generator.application({'R': 2}, ['R'])});" for _ in range(3)]
    claims = [f"assert({generator.application({'R': 2}, ['R'])});", "assert(h(f(x), a) = h(b, f(f(y))));"]
    return laws, "".join(f"axiom {law}; " for law in laws) + "\n".join([*related, generator.program(3), *claims])


@given(programs_with_axioms())
def test_verdicts_agree_with_z3(case):
    laws, text = case
    program = parse(text)
    executions = oracle.Executions(program)
    assume(len(executions.all) <= 60)
    failing = {
        run[-1][1] for run in executions.all if run and run[-1][0] == "fail" and feasible_for_z3(program, run, laws)
    }
    for assertion in verify(program, timeout=None, max_states=500).assertions:
        fails = (assertion.line, assertion.column) in failing
        if executions.is_exhaustive:
            assert assertion.verdict == ("unsafe" if fails else "safe")
        assert assertion.verdict != "safe" or not fails
        if assertion.counterexample:
            check_model(assertion.counterexample.model, laws)


@pytest.mark.parametrize(
    ("law", "text"),
    [
        ("commutative(h)", "x := y; while (*) { x := h(x, c); y := h(c, y); } assert(x = y);"),
        ("idempotent(h)", "x := y; while (*) { x := h(x, y); } assert(x = y);"),
        ("idempotent(f)", "x := f(y); while (*) { x := f(x); } assert(x = f(y));"),
        ("reflexive(R)", "x := y; while (*) { x := f(x); y := f(y); } assert(R(x, y));"),
        ("irreflexive(R)", "while (!R(x, y)) { x := f(x); } assert(x != y);"),
        ("symmetric(R)", "while (!R(x, y)) { x := f(x); } assert(R(y, x));"),
        ("transitive(R)", "assume(R(a, x)); while (*) { y := f(x); assume(R(x, y)); x := y; } assert(R(a, x));"),
        (
            "transitive(R)",
            "assume(!R(a, c) && R(a, x)); havoc a; while (*) { havoc y; assume(R(x, y)); x := y; } assert(!R(x, c));",
        ),
        (
            "transitive(R)",
            "assume(!R(a, c) && R(x, c)); havoc c; while (*) { havoc y; assume(R(y, x)); x := y; } assert(!R(a, x));",
        ),
    ],
)
def test_each_axiom_proves_what_fails_without_it(law, text):
    result = verify(parse(f"axiom {law}; {text}"), certificate=True, max_states=300)
    assert (result.verdict, result.variants) == ("safe", (law[:-3],))
    assert by_z3(result.certificate) == by_cvc5(result.certificate) == "unsat"
    assert verify(parse(text)).verdict == "unsafe"


def test_a_variant_without_its_axiom_gets_a_warning():
    result = verify(parse("assert(h(a, b) = h(b, a));"), rules=["commutative"])
    assert result.verdict == "unsafe"
    assert "axiom commutative" in result.warnings[0]
