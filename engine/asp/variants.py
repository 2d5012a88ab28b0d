"""Rule variants: finding a user's file or a shipped one, and reading what it says of itself."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...frontend.errors import InputError, suggestion
from ...frontend.source import Source, from_path
from .shipped import core_names, shipped_text, variant_names

if TYPE_CHECKING:
    from .statements import Predicate, RuleFile

DEFAULT = "default"
"""Stands for no variant, where one has to be named."""


class Unreadable(NamedTuple):
    """A rule file that could not be read. That is an error of each program that it is used on."""

    name: str
    error: InputError


RuleName = str | os.PathLike[str]
Rules = str | Source | Unreadable
"""The name of a shipped variant, or a user's file."""


def fetched(name: RuleName | Rules) -> Rules:
    """With the file's text, so that an answer does not depend on where and when it is worked out."""
    if isinstance(name, Source | Unreadable):
        return name
    path = os.fspath(name)
    # A bare word means shipped rules, unless only a file has that name.
    is_word = isinstance(name, str) and name.isidentifier()
    if is_word and (name in (DEFAULT, *core_names(), *variant_names()) or not os.path.isfile(name)):
        return path
    try:
        return from_path(path)
    except InputError as error:
        return Unreadable(path, error)


def name_of(rules: RuleName | Rules) -> str:
    return rules.name if isinstance(rules, Source | Unreadable) else os.fspath(rules)


class Variant(NamedTuple):
    """`monotone` promises that its facts only rule executions out, so that the reductions stay sound.

    A file named like a core file `stands_in` for it, and is loaded only where that one would be. `rules` is None for a
    shipped variant.
    """

    source: Source
    rules: RuleFile | None
    replaces: tuple[str, ...]
    monotone: bool
    stands_in: bool

    def text(self) -> str:
        return self.source.text if self.rules is None or self.stands_in else self.rules.text()


def load_variant(given: Rules) -> Variant:
    """A user's file replaces a shipped file of the same base name."""
    if isinstance(given, Unreadable):
        raise given.error
    if isinstance(given, str):
        source, rules = Source(given, shipped_text(given)), None
    else:
        from .reader import read_rules

        source, rules = given, read_rules(given)
    directives = _directives(rules.comments if rules else source.text.split("\n"))
    replaces = [word.removesuffix(".lp") for word in directives.get("replaces", [])]
    known = core_names() + variant_names()
    for word in replaces:
        if word not in known:
            raise InputError(f"there is no rule file `{word}` to replace", source.name, hint=suggestion(word, known))
    stem = os.path.splitext(os.path.basename(source.name))[0]
    replaces += [stem] if stem in known else []
    return Variant(source, rules, tuple(replaces), "monotone" in directives, stem in core_names())


def _directives(comments: Iterable[str]) -> dict[str, list[str]]:
    directives: dict[str, list[str]] = {}
    for words in (comment[2:].split() for comment in comments if comment.startswith("%!")):
        if words:
            directives.setdefault(words[0], []).extend(words[1:])
    return directives


def require_known_predicates(files: Sequence[RuleFile], known: set[Predicate]) -> None:
    """A predicate that nothing defines is false without a word from clingo, which would hide a typing error."""
    known = known.union(*(file.derived() | file.declared for file in files))
    for file in files:
        for (name, arity), position in ((atom.predicate, atom.position) for atom in file.atoms()):
            if (name, arity) not in known:
                arities = sorted(str(n) for other, n in known if other == name)
                hint = f"`{name}` takes {' or '.join(arities)} argument(s)" if arities else None
                hint = hint or suggestion(name, {other for other, _ in known})
                raise file.source.error(f"there is no predicate `{name}/{arity}`", position, hint)
