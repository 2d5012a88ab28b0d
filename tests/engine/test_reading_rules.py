"""A user's ASP means what it means to clingo, and no text takes the interpreter down."""

import pytest

from uninterp import InputError, LimitReached, explore, parse, verify

FLOW = parse("x := request(u); y := execute(x);")
TAINT = """fact(S, tainted, V) :- does(S, compute(V, "request", _)).
violation(S, bad) :- does(S, compute(_, "execute", A)), fact(S, tainted, W), same(S, W, A)."""


@pytest.fixture(scope="module")
def space():
    return explore(parse("if (é = é) {\nskip;\n} else {\nskip;\n}"))


@pytest.mark.parametrize("before", ["%* outer %* inner *% é *%", "#program base.", "#external a.", "#const start = 1."])
def test_variants_that_clingo_reads(before, write):
    assert verify(FLOW, rules=[write("r.lp", f"{before}\n{TAINT}")]).verdict == "unsafe"


@pytest.mark.parametrize(
    ("before", "words"),
    [
        ("#program taint.", "would never be used"),
        ('%* a %* b *% % *%\n*% #include "other.lp".', "`#include` cannot be used"),
        ("#theory t { }.", "`#theory` cannot be used"),
        ("violation(here, bad) :- does(_, start).", "is no step"),
    ],
)
def test_variants_that_are_refused(before, words, write):
    with pytest.raises(InputError, match=words):
        verify(FLOW, rules=[write("r.lp", f"{before}\n{TAINT}")])


@pytest.mark.parametrize("what", ['call(fn("f"),after(1,"f"))', '"),note(0,"', "pair(g(x),note(0,infeasible))"])
def test_any_term_can_be_a_violation(what, write):
    rules = write("r.lp", f'violation(S, {what}) :- does(S, compute(_, "execute", _)).')
    assert verify(FLOW, rules=[rules]).assertions[-1].text == f"violation {what}"


def test_a_directive_in_a_block_comment_is_a_comment(write):
    program = parse("assume(a = b); assert(f(a) = f(b));")
    assert verify(program, rules=[write("r.lp", "%*\n%! replaces congruence\n*%")]).verdict == "safe"


@pytest.mark.parametrize(
    ("rules", "answers"),
    [
        ("alive(L) :- at(_,L). #show dead(L) : line(L), not alive(L).", [{"L": 4}]),
        ("-p(L) :- line(L), not at(_,L). q(1). #show -p/1.", [{"L": 4}]),
        ("p'(L) :- line(L), not at(_,L). q(1). #show p'/1.", [{"L": 4}]),
        ("p(1). q(2). %* old: %* inner *% #show p/1. *%", [{"A1": 2}]),
        ('p(1). q("#show p/1.").', [{"A1": "#show p/1."}]),
        ("#external a. b :- not a.", [{}]),
        ("#const n = 2. p(n).", [{"A1": 2}]),
    ],
)
def test_what_a_file_of_rules_shows(space, rules, answers):
    assert space.query(rules=rules) == answers


def test_a_string_in_a_query_is_only_a_string(space):
    assert space.query('X = "a:-b"') == [{"X": "a:-b"}]


@pytest.mark.parametrize(
    ("body", "column"), [(r'variable("é\t")', 10), ('X = "éé", finl(S)', 11), ('X = "éé", ) ', 11), ("line(L)\0", 8)]
)
def test_errors_count_characters(space, body, column):
    with pytest.raises(InputError) as caught:
        space.query(body)
    assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize("body", ["X = " + "f(" * 100_000 + "a" + ")" * 100_000, "X = -2147483648 / -1"], ids=len)
def test_what_takes_clingo_down_takes_only_a_worker(space, body):
    with pytest.raises((InputError, LimitReached)):
        space.query(body)


@pytest.mark.parametrize("query", ["", "x = 1", "1", "X", "final(S) | state(S)", "final(S) and state(S)", "line(\0)"])
def test_a_bad_datalog_query(space, query):
    view = space.datalog()
    with pytest.raises(InputError):
        view.ask(query)
    assert len(view.ask("final(S)  # still works")) == 1
