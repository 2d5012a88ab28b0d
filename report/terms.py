"""ASP terms as Python values."""

from __future__ import annotations

from ..engine.asp import terms
from ..engine.asp.terms import Function, is_tuple, leaves, read_function, term_text

Value = int | str | tuple["Value", ...]
"""A number; a program's name, or the text of any other term; or an argument list."""


class Term(str):
    """A letter or another compound term. It is its own text, and also has the parts of that."""

    __slots__ = ()

    @property
    def name(self) -> str:
        return read_function(self).name

    @property
    def arguments(self) -> tuple[Value, ...]:
        return tuple(map(python_value, read_function(self).arguments))


def python_value(term: terms.Term) -> Value:
    if is_tuple(term):
        return tuple(map(python_value, leaves(term)))
    return Term(term_text(term)) if isinstance(term, Function) else term
