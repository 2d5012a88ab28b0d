"""Rule variants: finding a user's file or a shipped one, and reading what it says of itself."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...frontend.axioms import SHIPPED_AXIOMS
from ...frontend.errors import InputError, suggestion
from ...frontend.source import Source, from_path, from_text
from .shipped import core_names, shipped_rules, shipped_text, variant_names

if TYPE_CHECKING:
    from ..asp.statements import Predicate, RuleFile

DEFAULT = "default"
"""Stands for no variant, where one has to be named."""

_FORMAT_1_FILES = """arguments blame calls coherence congruence drops feasibility forgetting ghosts implications lending
nearby placement replay step superterms vocabulary""".split()  # noqa: SIM905
"""A user's file may have the name of any other core file by chance, so it stands in only if it looks like a copy."""


class Unreadable(NamedTuple):
    """A rule file that could not be read. That is an error of each program that it is used on."""

    name: str
    error: InputError


class Rules:
    """A variant as text. Like a file, it replaces the shipped one that it is named after."""

    def __init__(self, text: str, name: str = "<rules>") -> None:
        self.text, self.name = text, name

    @classmethod
    def shipped(cls, name: str) -> Rules:
        """A copy of a shipped file, to edit."""
        return cls(shipped_text(name), f"{name}.lp")

    def edited(self, old: str, new: str) -> Rules:
        if old not in self.text:
            raise InputError(f"there is no `{old}` to replace", self.name)
        return Rules(self.text.replace(old, new), self.name)


RuleName = str | os.PathLike[str] | Rules
Fetched = str | Source | Unreadable
"""The name of a shipped variant, or a user's file."""


def fetched(name: RuleName | Fetched) -> Fetched:
    """With the file's text, so that an answer does not depend on where and when it is worked out."""
    if isinstance(name, Source | Unreadable):
        return name
    if isinstance(name, Rules):
        return from_text(name.text, name.name)
    path = os.fspath(name)
    if isinstance(name, str) and (":-" in name or "\n" in name) and not os.path.isfile(name):
        return fetched(Rules(name))
    # A bare word means shipped rules, unless only a file has that name.
    is_word = isinstance(name, str) and name.isidentifier()
    if is_word and (name in (DEFAULT, *core_names(), *variant_names()) or not os.path.isfile(name)):
        return path
    try:
        return from_path(path)
    except InputError as error:
        return Unreadable(path, error)


def name_of(rules: RuleName | Fetched) -> str:
    return rules.name if isinstance(rules, Source | Unreadable | Rules) else os.fspath(rules)


class Variant(NamedTuple):
    """`monotone` promises that its facts only rule executions out, so that the reductions stay sound. `by_value`
    promises that it looks at no variable but those that a letter reads or writes.

    A file named like a core file `stands_in` for it, and is loaded only where that one would be. `rules` is None for a
    shipped variant that is used as it is written.
    """

    source: Source
    rules: RuleFile | None
    replaces: tuple[str, ...]
    monotone: bool
    by_value: bool
    stands_in: bool
    is_shipped: bool

    def replaced_core(self) -> list[str]:
        return [name for name in self.replaces if name in core_names()]

    def laws_read(self) -> set[str | None]:
        """The first arguments of `axiom/2` in its rules. None stands for any."""
        atoms = (atom for atom in (self.rules.atoms() if self.rules else ()) if atom.predicate == ("axiom", 2))
        laws = (atom.arguments[0] for atom in atoms if not atom.is_derived)
        return {None if law.kind == "variable" else law.name for law in laws}


def load_variant(given: Fetched) -> Variant:
    """A user's file replaces a shipped file of the same base name."""
    if isinstance(given, Unreadable):
        raise given.error
    if isinstance(given, str):
        source = Source(given, shipped_text(given))
        has_helpers = given not in SHIPPED_AXIOMS and given not in core_names() and "%! replaces" not in source.text
        rules = shipped_rules(given) if has_helpers else None
    else:
        from ..asp.reader import read_rules

        source, rules = given, read_rules(given)
    directives = _directives(rules.comments if rules else source.text.split("\n"))
    replaces = [word.removesuffix(".lp") for word in directives.get("replaces", [])]
    known = core_names() + variant_names()
    for word in replaces:
        if word not in known:
            raise InputError(f"there is no rule file `{word}` to replace", source.name, hint=suggestion(word, known))
    stem = os.path.splitext(os.path.basename(source.name))[0]
    stands_in = stem in core_names() and (stem in _FORMAT_1_FILES or rules is None or _resembles(rules, stem))
    replaces += [stem] if stands_in or stem in variant_names() else []
    monotone, by_value = "monotone" in directives, "by_value" in directives
    return Variant(source, rules, tuple(replaces), monotone, by_value, stands_in, isinstance(given, str))


def _resembles(rules: RuleFile, name: str) -> bool:
    original = shipped_rules(name).derived()
    return 2 * len(original & rules.derived()) > len(original)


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
