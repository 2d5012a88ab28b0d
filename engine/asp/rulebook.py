"""Which rule files there are, and which of them a question loads."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from ... import rules as shipped_rules
from ...frontend.checks import LAWS
from ...frontend.errors import InputError, suggestion
from ...frontend.facts import signature_facts
from ...frontend.program import Program
from ...frontend.source import Source, from_path
from . import solver
from .terms import STRING

RuleName = str | os.PathLike[str]
DEFAULT = "default"
"""Stands for no variant, where one has to be named."""

FOLDER = os.path.dirname(shipped_rules.__file__)
_DIRECTIVE = re.compile(r"^%!\s*(\w+)(.*)$", re.MULTILINE)
_FEW_NAMES = 64
# Python supplies these, so no rule file defines them.
_INPUTS = "step/3 state/3 letter/2 returns/2 variable/1 constant/1 distinct/1 arity/2 axiom/2 depth/1 violation/2"


def _names_in(folder: str) -> list[str]:
    return sorted(name.removesuffix(".lp") for name in os.listdir(folder) if name.endswith(".lp"))


def core_names() -> list[str]:
    return _names_in(FOLDER)


def variant_names() -> list[str]:
    return _names_in(os.path.join(FOLDER, "variants"))


@cache
def shipped_text(name: str) -> str:
    for path in (os.path.join(FOLDER, f"{name}.lp"), os.path.join(FOLDER, "variants", f"{name}.lp")):
        if name.isidentifier() and os.path.exists(path):
            with open(path, encoding="utf-8") as file:
                return file.read()
    hint = suggestion(name, core_names() + variant_names()) or "`uninterp rules` lists the shipped ones"
    raise InputError(f"there is no rule file or variant `{name}`", hint=hint)


class Variant(NamedTuple):
    """`monotone` promises that its facts only rule executions out, so that the reductions stay sound.

    A file named like a core file `stands_in` for it, and is loaded only where that one would be.
    """

    source: Source
    replaces: tuple[str, ...]
    monotone: bool
    is_shipped: bool
    stands_in: bool


def load_variant(name: RuleName) -> Variant:
    """A shipped variant by its name, or the user's file, which replaces a shipped file of the same base name."""
    path = os.fspath(name)
    is_shipped = is_shipped_name(name)
    source = Source(path, shipped_text(path)) if is_shipped else from_path(path)
    directives = {found[1]: found[2].split() for found in _DIRECTIVE.finditer(source.text)}
    replaces = [word.removesuffix(".lp") for word in directives.get("replaces", [])]
    known = core_names() + variant_names()
    for word in replaces:
        if word not in known:
            raise InputError(f"there is no rule file `{word}` to replace", path, hint=suggestion(word, known))
    stem = os.path.splitext(os.path.basename(path))[0]
    if not is_shipped:
        solver.check(source)
    replaces += [stem] if stem in known else []
    return Variant(source, tuple(replaces), "monotone" in directives, is_shipped, stem in core_names())


def is_shipped_name(name: RuleName) -> bool:
    """A bare word means shipped rules, unless only a file has that name."""
    if not isinstance(name, str) or not name.isidentifier():
        return False
    return name in core_names() + variant_names() or not os.path.isfile(name)


def require_known_predicates(sources: Sequence[Source], known: set[tuple[str, int]]) -> None:
    """A predicate that nothing defines is false without a word from clingo, which would hide a typing error."""
    found = [(source, mention) for source in sources for mention in solver.mentions(source.text)]
    known = known | {(mention.predicate, mention.arity) for _, mention in found if mention.defines}
    for source, (predicate, arity, position, _, _) in found:
        if (predicate, arity) not in known:
            arities = sorted(str(n) for name, n in known if name == predicate)
            hint = f"`{predicate}` takes {' or '.join(arities)} argument(s)" if arities else None
            hint = hint or suggestion(predicate, {name for name, _ in known})
            raise source.error(f"there is no predicate `{predicate}/{arity}`", position, hint)


@cache
def _shipped_predicates() -> set[tuple[str, int]]:
    mentioned = {mention[:2] for name in core_names() for mention in solver.mentions(shipped_text(name))}
    return mentioned | {(word.split("/")[0], int(word.split("/")[1])) for word in _INPUTS.split()}


class Rulebook:
    """The rules in force for one program: the shipped ones, its axioms' variants, and those that the user asks for."""

    def __init__(self, program: Program, names: Iterable[RuleName] = ()) -> None:
        self.program = program
        asked = [load_variant(name) for name in dict.fromkeys(names) if name != DEFAULT]
        replaced = {name for variant in asked for name in variant.replaces}
        laws = sorted({axiom.law for axiom in program.module.axioms} - replaced)
        self.variants = [*map(load_variant, laws), *asked]
        self.names = tuple(variant.source.name for variant in self.variants)
        self.allows_reductions = all(variant.monotone for variant in self.variants)
        users = [variant.source for variant in asked if not variant.is_shipped]
        self.has_user_rules = bool(users)
        if users:
            require_known_predicates(users, _shipped_predicates())
        defined = {mention[:2] for source in users for mention in solver.mentions(source.text) if mention.defines}
        self.has_violations = ("violation", 2) in defined
        self.allows_reductions &= not self.has_violations
        self._signature: dict[str, str] = {}
        for fact in signature_facts(program):
            [name] = STRING.findall(fact)
            self._signature[name] = self._signature.get(name, "") + fact

    def idle_laws(self) -> list[str]:
        """Variants for axioms that were asked for by name, although the program declares no such axiom."""
        declared = {axiom.law for axiom in self.program.module.axioms}
        return [] if self.has_user_rules else [name for name in self.names if name in LAWS and name not in declared]

    def signature_for(self, facts: str) -> str:
        """The program's names as facts. Of many names, the shipped rules get only those that occur."""
        if self.has_user_rules or len(self._signature) < _FEW_NAMES:
            return "".join(self._signature.values())
        return "".join([self._signature.get(name, "") for name in sorted(set(STRING.findall(facts)))])

    def texts(self, *concerns: str) -> list[str]:
        """The rule files for `concerns`, with those that every step needs."""
        graph = self.program.graph
        names = ["step", "congruence", *concerns]
        arities = (graph.signature.functions | graph.signature.relations).values()
        if max(arities, default=0) > 1:
            names.append("arguments")
            names += ["implications"] if "forgetting" in names else []
        if "coherence" in names:
            names.append("superterms")
        if len(graph.routines) > 1 and "forgetting" in names and "replay" not in names:
            names += ["calls"] if self.allows_reductions else ["calls", "lending"]
        added = [variant.source.text for variant in self.variants if not variant.stands_in]
        return list(dict.fromkeys([*map(self.text, names), *added]))

    def text(self, name: str) -> str:
        for variant in reversed(self.variants):
            if name in variant.replaces:
                return variant.source.text
        return shipped_text(name)
