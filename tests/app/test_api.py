"""The functions that stand for commands, rules as text, and programs as trees."""

import json

import pytest
from generators import ANY_REPEATING, ANY_RICH
from hypothesis import given
from places import EXAMPLES, HEAP_EXAMPLES

import uninterp
from uninterp import InputError, Rules, load, parse, syntax, verify
from uninterp.syntax import Apply, Assert, Assign, Equal, Module, build, read, rewrite, walk


def test_functions_give_what_the_commands_print(cli, examples):
    path = examples / "shared_argument.up"
    program = load(path)
    assert uninterp.trace(program, "!").to_json() == json.loads(cli("trace", "--json", "--path", "!", path).stdout)
    assert (
        str(uninterp.compare(program, "default", "published")) + "\n"
        == cli("rules", "compare", "default", "published", path).stdout
    )
    assert uninterp.graph(program, "automaton").dot == cli("graph", "--kind", "automaton", path).stdout
    assert uninterp.export(program, "states") == cli("export", "--to", "states", path).stdout


@pytest.mark.parametrize(
    "call",
    [
        lambda program: uninterp.graph(program, "pie"),
        lambda program: uninterp.graph(program, "cfg", lines=[1]),
        lambda program: uninterp.graph(program, where="line(L)"),
        lambda program: uninterp.graph(program, "heap"),
        lambda program: uninterp.graph(program).render("gif"),
        lambda program: uninterp.export(program, "xml"),
        lambda program: uninterp.trace(program, of="bug"),
        lambda program: uninterp.html(program, "equiv"),
        lambda program: uninterp.explore(program, proof=True),
        lambda program: Rules.shipped("step").edited("no such rule", ""),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call(parse("assert(x = y);"))


def test_rules_as_text():
    program, rule = parse("assert(x = y);"), "infeasible(S) :- does(S, differ(_, _))."
    assert [verify(program, rules=rules).verdict for rules in (rule, [rule], Rules(rule, "mine"))] == ["safe"] * 3
    assert verify(program, rules=Rules(rule, "mine")).variants == ("mine",)
    with pytest.raises(InputError, match="mine:1:"):
        verify(program, rules=Rules("infeasible(S) :- dose(S, _).", "mine"))


def test_letters_have_parts():
    [row] = uninterp.trace(parse("y := h(a, b);")).trace
    assert (row.action, row.action.name, row.action.arguments) == (
        'compute("y","h",("a","b"))',
        "compute",
        ("y", "h", ("a", "b")),
    )


@given(ANY_RICH | ANY_REPEATING)
def test_a_tree_survives_being_built(text):
    tree = read(parse(text))
    assert read(build(tree)) == read(build(read(build(tree))))
    assert sum(isinstance(node, Assert) for node in walk(tree)) == text.count("assert(")


@pytest.mark.parametrize("path", [*EXAMPLES, *HEAP_EXAMPLES], ids=lambda path: path.name)
def test_a_rebuilt_example_has_the_same_letters(path):
    program = load(path)
    rebuilt = build(read(program))
    assert read(rebuilt) == read(program)
    if program.language == "up":
        assert [edge.letter for edge in rebuilt.graph.edges()] == [edge.letter for edge in program.graph.edges()]


def test_rewriting():
    def change(node):
        match node:
            case Apply("f", [argument]):
                return Apply("g", argument)
            case Assign(["unused"]):
                return []
        return None

    assert build(rewrite(read(parse("unused := x; y := f(f(x));")), change)).text == "y := g(g(x));\n"


@pytest.mark.parametrize("name", ["x; assume(false)", "x // y", "", "while", 3, "a b"])
def test_a_name_stays_a_name(name):
    with pytest.raises(InputError, match="cannot be a name"):
        build(Module([Assert(Equal(name, "y"))]))


def test_every_public_name_is_there():
    assert all(getattr(module, name) for module in (uninterp, syntax) for name in module.__all__)
