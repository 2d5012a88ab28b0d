"""Exploration, ASP queries and the pyDatalog view."""

import pytest
from generators import ANY_LOOP_FREE, ANY_REPEATING, ANY_RICH
from hypothesis import assume, given

from uninterp import InputError, LimitReached, explore, parse
from uninterp.engine.automaton import locality, steps

PROGRAM = """\
const nil;
proc step(a) returns (r) {
  r := f(a);
}
y := x; z := x; one := 1; two := 2;
assume(w != y && R(z, nil) && !P(x));
u := step(x);
v := t(w, u, nil); n := e();
if (y != z) {
  skip;
}
havoc u;
u := f(x);
assert(u = w);
"""


@pytest.fixture(scope="module")
def space():
    return explore(parse(PROGRAM))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('at(_S,9), eq(_S,"z",X)', ["x", "y", "z"]),
        ('at(_S,9), ne(_S,X,"w")', ["x", "y", "z"]),
        ('at(_S,9), ne(_S,"one",X)', ["2", "two"]),
        ('at(_S,9), row(_S,"f",X,"u")', ["x", "y", "z"]),
        ('at(_S,9), row(_S,"t",X,"v")', [("w", "u", "nil")]),
        ('at(_S,9), row(_S,"e",(),X)', ["n"]),
        ('at(_S,9), truth(_S,"R",(X,"nil"),true)', ["x", "y", "z"]),
        ('at(_S,9), truth(_S,"P","y",X)', ["false"]),
        ('at(_S,3), eq(_S,"a",X)', ["a", 'entry("a")']),
        ("at(_S,3), inside(_S,X)", ["step"]),
        ("line(X), not at(_,X)", [10]),
        ("failed(_,X)", [14]),
        ("violation(_,memoizing,X)", [13]),
        ('drops(_,X,"f","x")', [12]),
        ("initial(_S), at(_S,X)", [5]),
        ("final(_T), step(_S,_T), at(_S,X)", [14]),
        ('step(_,enter("step"),_T), at(_T,X)', [3]),
        ("returns(_,_,_T), at(_T,X)", [8]),
        ("X = #count { S : state(S), not parent(S,_) }", [1]),
        ('edge(_N,havoc("u"),_), position(_N,X,_)', [12]),
    ],
)
def test_vocabulary(space, body, expected):
    assert [answer["X"] for answer in space.query(body)] == expected


def test_a_query_with_no_variables_says_yes_or_no(space):
    assert (space.query("failed(_,14)"), space.query("failed(_,13)")) == ([{}], [])


@pytest.mark.parametrize(
    ("body", "column", "words"),
    [
        ("final(S), eqq(S,X,Y)", 11, "did you mean `eq`"),
        ("final(S), not faild(S,_)", 15, "did you mean `failed`"),
        ("N = #count { S : stat(S) }", 18, "did you mean `state`"),
        ("state(S), -final(S)", 11, "no predicate `-final/1`"),
        ("eq(S,X)", 1, "takes 3 argument"),
        ("final(S", 8, "syntax error"),
        ("not final(S)", 1, "unsafe"),
        ("eq(S,“x”,Y)", 6, "straight quotes"),
    ],
)
def test_mistakes_are_errors(space, body, column, words):
    with pytest.raises(InputError) as caught:
        space.query(body)
    assert (caught.value.line, caught.value.column) == (1, column)
    assert words in str(caught.value)


def test_doubtful_names_get_a_warning(space):
    assert 'write "x"' in space.query("eq(S,x,Y)").warnings[0]
    assert "did you mean `two`" in space.query('eq(S,"twoo",Y)').warnings[0]
    assert space.query('eq(S,"x",Y), at(S,9)').warnings == ()


def test_files_of_rules(space, write):
    rules = "live(L) :- at(_,L).\ndead(Line) :- line(Line), not live(Line).\n"
    assert space.query(rules=write("q.lp", rules)) == [{"Line": 10}]
    assert space.query("dead(L), L > 3", rules=rules) == [{"L": 10}]
    assert space.query(rules=rules + "#show dead/1. #show initial/1.") == [{"Atom": "dead(10)"}, {"Atom": "initial(0)"}]
    with pytest.raises(InputError, match=r"q\.lp:2:15: there is no predicate `lin/1`"):
        space.query(rules=write("q.lp", rules.replace("line(", "lin(")))


def test_an_endless_query_is_stopped():
    with pytest.raises(LimitReached, match="time limit"):
        explore(parse("skip;"), timeout=0.5).query(rules="n(0). n(X+1) :- n(X).")


def test_a_partial_exploration_is_never_returned():
    with pytest.raises(LimitReached, match="limit of 3 states"):
        explore(parse(PROGRAM), max_states=3)


@given(ANY_LOOP_FREE | ANY_REPEATING | ANY_RICH)
def test_the_frame_rule_changes_no_state(text):
    def states():
        try:
            return explore(parse(text), max_states=300).to_asp()
        except LimitReached:
            return assume(False)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(locality.Frames, "touched", lambda _, state, *rest: locality.Part(state))
        whole = states()
    assert states() == whole
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(steps, "_WORTH_NARROWING", 0)
        assert states() == whole


REACH = "reach(S, T) <= step(S, T)\nreach(S, T) <= step(S, U) & reach(U, T)"


def test_datalog_agrees_with_asp(space):
    view = space.datalog()
    view.load(REACH)
    expected = space.query(
        "at(S,12), reach(S,T), at(T,L)", rules="reach(S,T) :- step(S,T). reach(S,T) :- step(S,U), reach(U,T)."
    )
    assert [answer["L"] for answer in expected] == [13, 14]
    assert view.ask("at(S, 12) & reach(S, T) & at(T, L)") == expected
    assert view.ask("at(S, 9) & row(S, 't', A, R)") == space.query('at(S,9), row(S,"t",A,R)')
    assert (view.ask("initial(0)"), view.ask("initial(1)"), view.ask("loop_head(N)")) == ([{}], [], [])


def test_datalog_views_do_not_mix(space):
    from pyDatalog import pyDatalog

    pyDatalog.assert_fact("line", 99)
    first, second = space.datalog(), explore(parse("x' := y;")).datalog()
    first.load(REACH)
    for _ in range(2):
        assert len(first.ask("line(L)")) == len(space.query("line(L)"))
        assert second.ask("line(L)") == [{"L": 1}]
    assert second.ask("final(S) & eq(S, 'y', X) & (X != 'y')") == [{"S": 1, "X": "x'"}]
    with pytest.raises(InputError, match="no predicate `reach/2`"):
        second.ask("reach(S, T)")
    assert pyDatalog.ask("line(L)").answers == [(99,)]
