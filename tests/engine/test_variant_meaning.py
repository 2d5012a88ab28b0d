"""A variant means its rules with nothing dropped: random programs against an oracle that drops nothing."""

import analyses
import oracle
import pytest
from generators import Generator
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from uninterp import Rules, parse, verify
from uninterp.frontend.source import Source

BODILESS = "proc make(a) returns (r); proc shut(a); proc show(a, b);\n"


class Handles(Generator):
    """Few variables and functions, so that terms are often computed again."""

    def __init__(self, random, invokes, **features):
        super().__init__(random, arity=random.choice([1, 1, 2]), sugar=True, branches=True, **features)
        self.functions, self.invokes = ["f", "g", "h", "k", "k"], invokes

    def application(self, arities, names):
        return super().application({**arities, "k": 1}, names)

    def assertion(self):
        return ""

    def statement(self):
        if self.invokes and self.random.random() < 0.35:
            x, t = self.variable(), self.term()
            return self.random.choice(
                [f"{x} := make({t}); {self.block(2)} shut({x});", f"shut({t});", f"show({x}, {t});"]
            )
        return super().statement()


def declared(analysis, **roles):
    axioms = "".join(f"axiom {role}({name}); " for role, names in roles.items() for name in names.split())
    return axioms, None, lambda: analysis(*(names.split() for names in roles.values()))


VARIANTS = {
    "taint": declared(analyses.Taint, source="f", sanitizer="k", sink="g show"),
    "taint of procedures": declared(analyses.Taint, source="make q", sanitizer="p", sink="g"),
    "typestate": declared(analyses.Typestate, opens="make", uses="show g", closes="shut"),
    "typestate of terms": declared(analyses.Typestate, opens="f", uses="h", closes="g"),
    "typestate of procedures": declared(analyses.Typestate, opens="make q", uses="g", closes="p shut"),
    "use after close": ("", analyses.UseAfterClose.RULES, analyses.UseAfterClose),
    "permission": ("", analyses.Permission.RULES, analyses.Permission),
    "use after close, joined": ("", analyses.UseAfterClose.JOINED, analyses.UseAfterClose),
    "permission, joined": ("", analyses.Permission.JOINED, analyses.Permission),
}


@pytest.mark.parametrize("name", VARIANTS)
@settings(max_examples=settings.default.max_examples * 3 // 5)
@given(random=st.randoms(use_true_random=True))
def test_random_programs(name, random):
    axioms, rules, analysis = VARIANTS[name]
    features = random.choice(
        [{}, {"loops": True}, {"calls": True}, {"calls": True, "loops": True}, {"recursion": True}]
    )
    generator = Handles(
        random, invokes=random.random() < 0.6, **features | {"calls": True} if "proc" in name else features
    )
    program = parse(axioms + BODILESS + generator.program(3))
    executions = oracle.Executions(program)
    assume(len(executions.all) <= 80)
    runs = [*executions.stopped, *((*run, ("end",)) for run in executions.complete)]
    fails = any(analyses.has_violation(program, run, analysis()) for run in runs)
    result = verify(program, rules=[Source("mine.lp", rules)] if rules else [], timeout=None, max_states=100)
    assert result.verdict != "safe" or not fails
    if executions.is_exhaustive and "limit" not in (result.reason or ""):
        assert result.verdict == ("unsafe" if fails else "safe")


@pytest.mark.parametrize(("start", "verdict"), [("", "safe"), ("lost := open(p);", "unsafe")])
def test_handles_that_are_done_with_do_not_multiply_the_states(start, verdict):
    declarations = "proc open(p) returns (h); proc close(h); axiom opens(open); axiom closes(close);"
    branches = "".join(f"if (P(c{i})) {{ h{i} := open(p); close(h{i}); }}" for i in range(10))
    assert verify(parse(declarations + start + branches), max_states=400).verdict == verdict


def test_an_edited_copy_may_look_at_dead_variables():
    left_over = "violation(S, left_over) :- does(S, end), before(S, tainted, X), variable(X)."
    edited = Rules(Rules.shipped("taint").text + left_over, "taint.lp")
    program = parse("axiom source(get); x := get(a); while (*) { y := f(y); }")
    assert verify(program, rules=edited).verdict == "unsafe"
