"""How unnamed cells fold into segments and chains, and unfold again. Facts are in the words of docs/heaps.md."""

from itertools import pairwise

import pytest
from test_heap_states import states

from uninterp import explore, parse, verify
from uninterp.engine.automaton.blocks import long_paths
from uninterp.engine.automaton.dead_fields import dead_fields
from uninterp.engine.safety import ladder


def row(*cells, back=False):
    """Links the cells by `next`, and perhaps back by `prev`."""
    return "".join(f"next({a}) := {b};" + f"prev({b}) := {a};" * back for a, b in pairwise(cells))


def built(links, then=""):
    """The cells x and y keep their names, and a and b lose them in one step, when `build` returns."""
    allocations = "x := alloc(); y := alloc(); a := alloc(); b := alloc();"
    return f"proc build() returns (x, y) {{ {allocations} {links} }} x, y := build(); {then}"


def shapes(text, fields="next"):
    """The last states, without which cells there are and which fields are nil."""
    ends = states(text, reach=1, rules="ignores_data.", fields=fields)
    kept = [sorted(f for f in end if not f.startswith("cell(") and "≠" not in f and "= nil" not in f) for end in ends]
    return sorted(", ".join(facts) for facts in kept)


LIST, DOUBLE, TO_NIL = row(*"xaby"), row(*"xaby", back=True), row(*"xab", back=True)
CHAIN = "chain(next(x), prev, y), chain(prev(y), next, x)"
TREE = "nonempty(next(x)), tree(next(x))"
CUT = "maybe_shared_cells(), one_hidden_pointer(x), one_hidden_pointer(y)"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (built(LIST), ["segment(next(x), y)"]),
        (built(LIST, "z := next(x);"), ["next(x) = z, next(z) = y", "next(x) = z, segment(next(z), y)"]),
        (built(LIST, "z := next(x); assume(z = nil);"), []),
        (built(LIST, "y := nil;"), [TREE]),
        (built(LIST, "next(x) := nil;"), [""]),
        (built(LIST, "free(x);"), ["freed(x)"]),
        (built(LIST + "next(y) := x;", "y := nil;"), ["segment(next(x), x)"]),
        (built(row(*"xa"), "z := next(x); assume(z = nil);"), []),
        (built(row(*"xa"), "next(x) := nil;"), [""]),
        (built(LIST, "z := next(y); next(y) := x; z := next(x); y := nil; x := nil;"), ["segment(next(z), z)"]),
        ("proc cut(n) { next(n) := nil; }" + built(LIST, "cut(y);"), ["segment(next(x), y)"]),
        ("proc look(n) { skip; }" + built(LIST, "look(x);"), ["segment(next(x), y)"]),
    ],
)
def test_lists(text, expected):
    assert shapes(text) == expected


def test_a_segment_that_turns_out_to_end_in_nil_is_a_tree():
    text = "x := alloc(); a := alloc(); next(x) := a; next(a) := r; a := nil; assume(r = nil);"
    [end] = states(text, reach=1, rules="ignores_data.", roots="r")
    assert end == {"cell(x)", "a ≠ x", "nonempty(next(x))", "tree(next(x))"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (built("next(x) := a; prev(a) := b; next(b) := y;"), ["segment(next(x), y)"]),
        (
            built("next(x) := a; prev(a) := y;", "z := next(x);"),
            [
                "next(x) = z, next(z) = y, tree(prev(z))",
                "next(x) = z, prev(z) = y, tree(next(z))",
                "next(x) = z, segment(next(z), y), tree(prev(z))",
                "next(x) = z, segment(prev(z), y), tree(next(z))",
            ],
        ),
        (built(row(*"xab") + "next(b) := y; prev(b) := x;"), ["one_hidden_pointer(x), one_hidden_pointer(y)"]),
        (built(DOUBLE), [CHAIN]),
        (built(TO_NIL), ["chain(next(x), prev, nil)"]),
        (built(DOUBLE, "y := nil;"), ["chain(next(x), prev, nil)"]),
        (
            built(DOUBLE, "z := next(x);"),
            [
                "chain(next(z), prev, y), chain(prev(y), next, z), next(x) = z, prev(z) = x",
                "next(x) = z, next(z) = y, prev(y) = z, prev(z) = x",
            ],
        ),
        (
            built(TO_NIL, "z := next(x);"),
            ["chain(next(z), prev, nil), next(x) = z, prev(z) = x", "next(x) = z, prev(z) = x"],
        ),
        (built(TO_NIL, "next(x) := nil;"), [""]),
        (built(DOUBLE, "next(x) := nil;"), [CUT]),
        (built(TO_NIL, "next(y) := x; x := nil; z := alloc(); next(z) := y; y := nil;"), ["maybe_shared_cells()"]),
        ("proc look(n) { skip; }" + built(DOUBLE, "look(y);"), [CHAIN]),
    ],
)
def test_two_pointer_fields(text, expected):
    assert shapes(text, "next, prev") == expected


@pytest.mark.parametrize(
    ("links", "folds"),
    [
        ("down(b) := alloc();", True),
        ("down(b) := x;", False),
        ("down(y) := b;", False),
        ("c := alloc(); d := alloc(); down(b) := c; down(c) := d; free(d); c := nil; d := nil;", False),
        ("c := alloc(); down(b) := c; free(c); c := nil; d := alloc();", False),
    ],
)
def test_a_chain_has_no_other_way_in_or_out(links, folds):
    [end] = shapes(built(DOUBLE + links), "next, prev, down")
    assert (CHAIN in end) == folds


def test_a_load_from_a_chain_is_no_load_of_a_hidden_pointer():
    hidden_pointer_to_y = "c := alloc(); d := alloc(); next(y) := c; next(c) := d; prev(c) := d; next(d) := y;"
    ends = shapes(built(TO_NIL + hidden_pointer_to_y, "z := next(x);"), "next, prev")
    assert len(ends) == 2
    assert all("next(x) = z" in end and "hidden_pointers(z)" not in end for end in ends)


def test_a_chain_that_is_lost_from_sight_has_shared_cells():
    ends = shapes(built(DOUBLE, "next(y) := alloc(); y := nil;"), "next, prev")
    assert ends == ["maybe_shared_cells(), one_hidden_pointer(x)"]


def test_queries_see_shapes():
    space = explore(parse("forest via next until nil;" + built(LIST)))
    assert space.query('final(_S), segment(_S, "next", _, Y)') == [{"Y": "y"}]
    space = explore(parse("forest via next until nil;" + built(row(*"xab"))))
    assert space.query("final(_S), nonempty(_S, F, _)") == [{"F": "next"}]
    cells = "c := alloc(); d := alloc();" + row(*"xabcdy", back=True)
    space = explore(parse("forest via next, prev until nil;" + built(cells)))
    assert space.query('final(_S), chain(_S, "next", G, _, _)') == [{"G": "prev"}]


@pytest.mark.parametrize(
    ("text", "is_dead"),
    [
        ("next(x) := y;", True),
        ("free(x);", True),
        ("z := prev(y); if (*) { next(x) := z; } else { free(x); }", True),
        ("if (*) { next(x) := y; }", False),
        ("z := next(y); next(x) := z;", False),
        ("x := y; next(x) := nil;", False),
        ("p(); next(x) := y;", False),
        ("while (*) { skip; } next(x) := y;", False),
        ("prev(x) := y;", False),
    ],
)
def test_dead_fields(text, is_dead):
    graph = parse(f"forest x, y via next, prev until nil; proc p() {{ }}\np();\n{text}").graph
    paths = long_paths(graph, [assertion.failure for assertion in graph.assertions])
    [call] = [edge for edge in graph.edges() if edge.origin and edge.origin.position.line == 2 and edge.letter]
    assert (("next", "x") in dead_fields(graph, paths, ["next", "prev"])[call.target]) == is_dead


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        # The pointer that is about to be overwritten makes no cutpoint, so these do not pile up.
        (
            "proc p(n, m) returns (r) { if (n = nil) { return m; } s := p(next(n), m); next(n) := s; r := n; } "
            "x := p(x, y); while (x != nil) { y := next(x); free(x); x := y; }",
            "safe",
        ),
        # The callee gets to it first.
        (
            "proc p(n) { m := next(n); free(m); } assume(x != nil && next(x) != nil); y := next(x); "
            "p(x); next(x) := nil; free(y);",
            "unsafe",
        ),
    ],
)
def test_a_field_that_is_dead_after_a_call(text, verdict, monkeypatch):
    monkeypatch.setattr(ladder, "_unrolling", lambda _: iter(()))
    assert verify(parse("forest x, y via next until nil;" + text), max_states=60).verdict == verdict
