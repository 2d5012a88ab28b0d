"""Laws of a program's own, against Z3 on bounded executions."""

import json
from itertools import product

import oracle
import pytest
import z3
from generators import Generator
from hypothesis import assume, given
from hypothesis import strategies as st
from smt import by_z3

from uninterp import InputError, coherence, parse, verify
from uninterp.engine.budget import Budget
from uninterp.engine.rulebook.rulebook import Rulebook
from uninterp.engine.safety.ladder import climb
from uninterp.engine.safety.verification import problem_of

U = z3.DeclareSort("U")
SYMBOLS = {"f": 1, "g": 1, "h": 2, "P": 1, "R": 2}

# Each law in both spellings. `s` has the symbols and connectives, those of Z3 or those of a model.
LAWS = {
    "forall x :: g(f(x)) = x": lambda s, x, y, z: s.g(s.f(x)) == x,
    "forall x :: f(f(x)) = x": lambda s, x, y, z: s.f(s.f(x)) == x,
    "forall x :: f(g(x)) = g(f(x))": lambda s, x, y, z: s.f(s.g(x)) == s.g(s.f(x)),
    "forall x :: f(x) != x": lambda s, x, y, z: s.f(x) != x,
    "forall x, y :: f(x) = f(y) => x = y": lambda s, x, y, z: s.either(s.f(x) != s.f(y), x == y),
    "forall x, y :: R(x, y) || R(y, x)": lambda s, x, y, z: s.either(s.R(x, y), s.R(y, x)),
    "forall x, y :: R(x, y) && R(y, x) => x = y": lambda s, x, y, z: s.either(s.no(s.R(x, y)), s.no(s.R(y, x)), x == y),
    "forall x :: R(x, f(x)) && !(P(x) && P(g(x)))": lambda s, x, y, z: s.no(
        s.either(s.no(s.R(x, s.f(x))), s.no(s.either(s.no(s.P(x)), s.no(s.P(s.g(x))))))
    ),
    "forall x, y :: h(x, y) = x || h(x, y) = y": lambda s, x, y, z: s.either(s.h(x, y) == x, s.h(x, y) == y),
    "forall x, y, z :: h(h(x, y), z) = h(x, h(y, z))": lambda s, x, y, z: s.h(s.h(x, y), z) == s.h(x, s.h(y, z)),
    "forall x, y, z :: x = y || y = z || x = z": lambda s, x, y, z: s.either(x == y, y == z, x == z),
    "commutative(h)": lambda s, x, y, z: s.h(x, y) == s.h(y, x),
}


class InZ3:
    either, no = staticmethod(z3.Or), staticmethod(z3.Not)

    def __getattr__(self, name):
        return z3.Function(name, *[U] * SYMBOLS[name], z3.BoolSort() if name.isupper() else U)


class InModel:
    def __init__(self, model):
        self.model = model
        self.either, self.no = lambda *parts: any(parts), lambda part: not part

    def __getattr__(self, name):
        table = {**self.model.functions, **self.model.relations}.get(name, {})
        return lambda *key: table.get(key, False if name.isupper() else self.model.elements[0])


def by_z3_under(laws, program, execution):
    def term(t):
        return z3.Const(f"v{t[0]}", U) if isinstance(t[0], int) else getattr(InZ3(), t[0])(*map(term, t[1]))

    run, solver, bound = oracle.evaluated(program, execution), z3.Solver(), z3.Consts("x y z", U)
    solver.set("rlimit", 100_000)
    solver.add([term(a) == term(b) for a, b in run.equal] + [term(a) != term(b) for a, b in run.differ])
    solver.add([term((name, terms)) == holds for name, terms, holds in run.truths])
    solver.add([z3.ForAll(bound, LAWS[law](InZ3(), *bound)) for law in laws])
    return str(solver.check())


@given(st.randoms(use_true_random=True))
def test_verdicts_agree_with_z3(random):
    laws = random.sample(sorted(LAWS), random.randint(1, 2))
    generator = Generator(
        random, 2, sugar=True, branches=True, loops=random.random() < 0.3, calls=random.random() < 0.2
    )
    generator.variables, generator.functions, generator.relations = "xyab", ["f", "g", "h"], ["P", "R"]
    claim = random.choice(["g(f(x)) = y", "f(f(a)) = b", "R(x, y) || R(y, x)", "h(x, h(a, b)) = h(h(y, b), a)"])
    program = parse("".join(f"axiom {law}; " for law in laws) + generator.program(2) + f"assert({claim});")
    executions = oracle.Executions(program, fuel=1)
    assume(len(executions.all) <= 30)
    answers = {}
    for run in (run for run in executions.all if run and run[-1][0] == "fail"):
        answers.setdefault(run[-1][1], set()).add(by_z3_under(laws, program, run))
    for assertion in verify(program, timeout=3, max_states=200).assertions:
        found = answers.get((assertion.line, assertion.column), set())
        assert assertion.verdict != "safe" or "sat" not in found
        assert assertion.verdict != "unsafe" or found - {"unsat"} or not executions.is_exhaustive
        if assertion.counterexample:
            model = assertion.counterexample.model
            triples = product(model.elements, repeat=3)
            assert all(LAWS[law](InModel(model), *triple) for triple in triples for law in laws)


ARRAYS = """axiom forall a, i, v :: get(set(a, i, v), i) = v;
axiom forall a, i, j, v :: i = j || get(set(a, i, v), j) = get(a, j);
"""
TOTAL = "axiom forall x, y :: le(x, y) || le(y, x); "


@pytest.mark.parametrize(
    "text",
    [
        "axiom forall x :: dec(enc(x)) = x; while (*) { m := next(m); w := enc(m); assert(dec(w) = m); }",
        "axiom forall x :: dec(enc(x)) = x; assume(enc(a) = enc(b)); assert(a = b);",
        "const o; axiom shift(o) = o; p := o; while (*) { p := shift(p); } assert(p = o);",
        "const o; axiom P(o); assert(P(o));",
        "axiom f(0) = 1 && f(1) = 0; x := 0; while (*) { x := f(f(x)); } assert(f(x) != 0);",
        TOTAL + "assert(le(a, a));",
        TOTAL + "axiom transitive(le); assume(!le(a, b) && le(a, c)); assert(le(b, c));",
        "const c, d; axiom forall x :: x = c || x = d; assume(a != b && b != e); assert(a = e);",
        "axiom forall x :: P(x) => P(f(x)); assume(P(a)); assert(P(f(f(f(f(f(a)))))));",
        "axiom forall x :: P(x) => Q(f(x)); axiom forall x :: Q(x) => R(g(x)); axiom forall x :: !R(x); assert(!P(a));",
        "axiom forall x, y, z :: h(h(x, y), z) = h(x, h(y, z)); assert(h(h(h(a, b), c), d) = h(a, h(b, h(c, d))));",
        ARRAYS + "x := get(a, j); b := set(a, i, x); assert(get(b, j) = x);",
        "axiom forall x :: g(f(x)) = x; proc p(a) returns (r) { r := f(a); } y := p(x); assert(g(y) = x);",
        "axiom forall forall :: f(forall) = forall; forall := f(y); assert(forall = y);",
    ],
)
def test_a_proof_under_laws_has_a_certificate(text):
    result = verify(parse(text), certificate=True, timeout=20)
    assert (result.verdict, result.warnings) == ("safe", ())
    assert by_z3(result.certificate) == "unsat"


def test_a_counterexample_has_a_whole_model():
    model = verify(parse("axiom forall x :: f(f(f(x))) = x; assert(f(a) = a);")).counterexample.model
    f = model.functions["f"]
    assert len(model.elements) == len(f) == 3
    assert all(f[f[f[e,],],] == e for e in model.elements)


def test_without_a_finite_model_the_verdict_is_unknown_with_the_execution():
    result = verify(parse("axiom forall x :: dec(enc(x)) = x;\nassert(enc(dec(a)) = a);"))
    assert (result.verdict, result.assertions[0].doubt[-1].line) == ("unknown", 2)
    assert "no finite model" in result.reason


def test_instances_that_never_end_are_no_hang():
    text = "axiom forall x :: lt(x, s(x)) && lt(x, t(x)); axiom forall x, y :: lt(x, y) => lt(s(x), t(y));"
    result = verify(parse(text + "axiom transitive(lt); axiom irreflexive(lt); assert(lt(a, b));"), timeout=3)
    assert result.verdict == "unknown"


@pytest.mark.parametrize(
    "laws",
    [
        "axiom forall x :: P(x); axiom forall x :: !P(f(x));",
        "axiom 0 = 1;",
        "axiom false;",
        "axiom forall x :: x != x;",
    ],
)
def test_contradictory_laws_are_vacuous(laws):
    result = verify(parse(laws + "assert(a = b); assert(false);"), certificate=True)
    assert (result.verdict, result.assertions[0].vacuous) == ("safe", True)
    assert "contradict each other" in result.warnings[0]
    assert by_z3(result.certificate) == "unsat"


def test_an_assertion_that_the_laws_cut_off_is_vacuous():
    assert verify(parse(TOTAL + "assume(!le(a, b) && !le(b, a)); assert(c = d);")).assertions[0].vacuous


def test_shown_laws_are_a_variant_to_start_from(cli, write):
    body = "x := get(a, j); b := set(a, i, x); assert(get(b, j) = x);"
    write("mine.lp", cli("rules", "show", write("laws.up", ARRAYS + body)).stdout)
    write("plain.up", body)
    assert json.loads(cli("verify", "--json", "--rules", "mine.lp", "plain.up").stdout)["verdict"] == "safe"
    assert "no laws of its own" in cli("rules", "show", "plain.up").stderr


@pytest.mark.parametrize(
    ("law", "hint"),
    [
        ("antisymmetric", "axiom forall x, y :: R(x, y) && R(y, x) => x = y;"),
        ("associative", "R(R(x, y), z) = R(x, R(y, z))"),
        ("comutative", "did you mean `commutative`"),
        ("intransitive_in_a_way", "write a law out"),
    ],
)
def test_the_hint_for_an_unknown_law(law, hint):
    with pytest.raises(InputError) as caught:
        verify(parse(f"axiom {law}(R); assert(a = b);"))
    assert (caught.value.line, caught.value.column) == (1, 7)
    assert hint in caught.value.hint


def test_what_laws_rule_out_is_refused(cli, write):
    with pytest.raises(InputError, match="not defined under axioms"):
        coherence(parse(TOTAL))
    assert cli("export", "--to", "chc", write("a.up", TOTAL)).returncode == 2


def test_sizes_that_the_laws_alone_rule_out_are_remembered():
    """Here f pairs off all elements but c, so a model's size is odd."""
    laws = "const c; axiom f(c) = c; axiom forall x :: f(f(x)) = x && (x != c => f(x) != x);"
    program = parse(laws + "assume(a != c && b != c && a != b && f(a) != b); assert(false);")
    problem = problem_of(Rulebook(program), Budget(), 0)
    climb(problem)
    [finding] = problem.findings.values()
    assert (len(finding.witness.model.elements), problem.replayer.laws_fit) == (5, {4: False})


def test_a_size_that_only_the_execution_rules_out_is_tried_again():
    apart = " && ".join(f"v{i} != v{j}" for i in range(5) for j in range(i))
    program = parse(f"const c; axiom forall x :: f(x) = c; assume({apart}); assert(false);")
    problem = problem_of(Rulebook(program), Budget(), 0)
    climb(problem)
    assert problem.replayer.laws_fit == {4: True}
