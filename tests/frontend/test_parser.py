"""The table-driven parser against lark's own."""

import re
from functools import cache
from pathlib import Path

import pytest
from generators import ANY_LOOP_FREE, ANY_REPEATING
from hypothesis import given
from hypothesis import strategies as st
from lark import Tree, UnexpectedInput
from places import EXAMPLES

from uninterp import InputError
from uninterp.frontend.parsing.compiler import GRAMMARS, lark_parser, tables_text
from uninterp.frontend.parsing.parser import Parser, Token
from uninterp.frontend.parsing.tables import grammar_text, tables_path
from uninterp.frontend.source import Source


class Trees:
    statements = frozenset()

    def __getattr__(self, rule):
        return lambda children: Tree(rule, children)


def shape(node):
    if isinstance(node, Tree):
        return str(node.data), [shape(child) for child in node.children]
    return node and (node.type, node.value, *(node.position if isinstance(node, Token) else (node.line, node.column)))


@cache
def reference(language):
    return lark_parser(grammar_text(language))


@pytest.mark.parametrize("language", GRAMMARS)
def test_the_tables_that_ship_are_those_of_the_grammar(language):
    is_current = Path(tables_path(language)).read_text() == tables_text(language)
    assert is_current, "run python -m uninterp.frontend.parsing.compiler"


def check(grammar, text):
    parser = Parser(grammar, Trees(), lambda *_: None)
    try:
        expected = reference(grammar).parse(text)
    except UnexpectedInput:
        with pytest.raises(InputError):
            parser.parse(Source("p", text))
    else:
        assert shape(parser.parse(Source("p", text))) == shape(expected)


@given(ANY_LOOP_FREE | ANY_REPEATING)
def test_generated_programs(text):
    check("up", text)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
@given(st.randoms(use_true_random=True))
def test_examples_with_a_slip(path, random):
    text = path.read_text(encoding="utf-8")
    pieces = re.findall(r"\w+|\s+|.", text if path.suffix == ".up" else re.sub("//.*", "", text))
    slip = random.choice([*pieces, "", "==>", "<==>", "=>", "!=", "/*", "*/", "¬", "@", "iffy", "1x"])
    pieces[random.randrange(len(pieces))] = slip
    check("up" if path.suffix == ".up" else "boogie", "".join(pieces))
