"""Which rule files a question loads."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from ...frontend.checks import LAWS
from ...frontend.facts import signature_facts
from ...frontend.program import Program
from .shipped import core_names, shipped_rules, shipped_text
from .terms import STRING
from .variants import DEFAULT, RuleName, Rules, fetched, load_variant, require_known_predicates

_FEW_NAMES = 64
# Python supplies these, so no rule file defines them.
_INPUTS = "step/3 state/3 letter/2 returns/2 variable/1 constant/1 distinct/1 arity/2 axiom/2 depth/1 violation/2"


@cache
def _shipped_predicates() -> set[tuple[str, int]]:
    files = [shipped_rules(name) for name in core_names()]
    mentioned = set().union(*(file.derived() | file.read() | file.declared for file in files))
    return mentioned | {(word.split("/")[0], int(word.split("/")[1])) for word in _INPUTS.split()}


class Rulebook:
    """The rules in force for one program: the shipped ones, its axioms' variants, and those that the user asks for."""

    def __init__(self, program: Program, names: Iterable[RuleName | Rules] = ()) -> None:
        self.program = program
        asked = [load_variant(given) for given in dict.fromkeys(map(fetched, names)) if given != DEFAULT]
        replaced = {name for variant in asked for name in variant.replaces}
        laws = sorted({axiom.law for axiom in program.module.axioms} - replaced)
        self.variants = [*map(load_variant, laws), *asked]
        self.names = tuple(variant.source.name for variant in self.variants)
        self.allows_reductions = all(variant.monotone for variant in self.variants)
        users = [variant.rules for variant in asked if variant.rules]
        self.has_user_rules = bool(users)
        if users:
            require_known_predicates(users, _shipped_predicates())
        self.has_violations = any(("violation", 2) in rules.derived() for rules in users)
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
        added = [variant.text() for variant in self.variants if not variant.stands_in]
        return list(dict.fromkeys([*map(self.text, names), *added]))

    def text(self, name: str) -> str:
        for variant in reversed(self.variants):
            if name in variant.replaces:
                return variant.text()
        return shipped_text(name)
