"""Which rule files a question loads."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import TYPE_CHECKING

from ...frontend.axioms import SHIPPED_AXIOMS
from ...frontend.facts import signature_facts
from ...frontend.program import Program
from ..asp.terms import STRING
from .effort import Effort
from .shipped import shipped_text
from .variants import DEFAULT, Fetched, RuleName, fetched, load_variant

if TYPE_CHECKING:
    from .own_rules import OwnRules

_FEW_NAMES = 64


class Rulebook:
    """The rules in force for one program: the shipped ones, its axioms and laws, and the variants asked for.

    `own` is None unless some variant is more than an axiom or a shipped replacement. `program` has the letter `end` if
    a variant reads it.
    """

    def __init__(self, program: Program, names: Iterable[RuleName | Fetched] = ()) -> None:
        self.given = tuple(dict.fromkeys(map(fetched, names)))
        self.variants = [load_variant(given) for given in self.given if given != DEFAULT]
        if program.module.axioms:
            from .named_axioms import variants_for_axioms

            self.variants[:0] = variants_for_axioms(program, self.variants)
        self.names = tuple(variant.source.name for variant in self.variants)
        # Any schedule is sound, so one's own changes nothing about the steps.
        schedules = [variant for variant in self.variants if variant.replaces == ("schedule",)]
        self.variants = [variant for variant in self.variants if variant not in schedules]
        self.schedule = schedules[-1].source.text if schedules else None
        self.own: OwnRules | None = None
        if any(variant.rules for variant in self.variants):
            from . import own_rules

            self.own = own_rules.OwnRules(self.variants)
        own = self.own
        self.program = program.with_end() if own and own.reads_end() else program
        self.has_user_rules = own is not None
        self.has_violations = own is not None and own.derives(("violation", 2))
        self.needs_bounds = own is not None and own.need_bounds()
        self.allows_reductions = all(variant.monotone for variant in self.variants) and not self.has_violations
        self.has_heap = program.graph.has_heap
        self.pointer_fields = [name for name, _ in program.module.forest.pointers] if program.module.forest else []
        self.has_laws = bool(program.module.laws)
        self.effort = Effort(1 if self.allows_reductions else 2)
        self._splits = own is not None and own.derives(("split", 3), ("split_truth", 3))
        self._retracts = own is not None and own.derives(("retracts", 3))
        self._laws = ""
        if self.has_laws:
            from .laws import compiled_laws

            self._laws = compiled_laws(program)
        self._signature: dict[str, str] = {}
        for fact in signature_facts(program):
            name = STRING.findall(fact)[-1]
            self._signature[name] = self._signature.get(name, "") + fact

    def at(self, effort: Effort) -> Rulebook:
        """The same, with laws tried that hard."""
        other = copy(self)
        other.effort = effort
        return other

    @property
    def has_cases(self) -> bool:
        """Whether a step may go several ways."""
        return self._splits or (self.has_laws and self.effort.generations > 1)

    @property
    def allows_blame(self) -> bool:
        """Blame ignores the order of letters, which a heap does not allow, and a variant may not."""
        return self.allows_reductions and not self.has_heap

    @property
    def ignores_dead_variables(self) -> bool:
        """An edited copy may no longer keep the promise that it was copied with."""
        return all(variant.is_shipped and (variant.by_value or variant.monotone) for variant in self.variants)

    @property
    def is_local(self) -> bool:
        """Whether a step touches only the facts that are linked to its letter."""
        return self.allows_reductions and not (self.has_user_rules or self.has_laws or self.has_heap)

    def warnings(self) -> list[str]:
        """About rules and axioms that cannot have the effect that was meant."""
        declared = {axiom.law for axiom in self.program.module.axioms}
        idle = [] if self.own else [name for name in self.names if name in SHIPPED_AXIOMS.keys() - declared]
        found = [f"`{law}` has no effect until `axiom {law}(…);` names a symbol" for law in idle]
        if self.own or declared - SHIPPED_AXIOMS.keys():
            from .lints import variant_lints

            found += variant_lints(self.program, self.variants)
        return found

    def signature_for(self, facts: str) -> str:
        """The program's names as facts. Of many names, the shipped rules get only those that occur."""
        if self.has_user_rules or self.has_laws or self.has_heap or len(self._signature) < _FEW_NAMES:
            return "".join(self._signature.values())
        return "".join([self._signature.get(name, "") for name in sorted(set(STRING.findall(facts)))])

    def texts(self, *concerns: str) -> list[str]:
        """The rule files for `concerns`, with those that every step needs."""
        names, bounded = self._files(concerns), "bounds" in concerns
        added = [self._variant_text(i, bounded) for i, variant in enumerate(self.variants) if not variant.stands_in]
        if self.has_laws:
            added += [self._laws, self.effort.facts()]
        if self.own:
            added.append(self.own.firing(bounded))
        if any(variant.rules and not variant.is_shipped for variant in self.variants):
            added.append("compares_any_lists.")
        if self.own and bounded:
            from .laws import law_marks

            added.append(law_marks(self.program) + "always_blurred." * self.own.edit_the_core())
        return list(dict.fromkeys([*(self.text(name, bounded) for name in names), *added]))

    def _files(self, concerns: Iterable[str]) -> list[str]:
        graph, names = self.program.graph, ["step", "congruence", *concerns]
        has_calls = len(graph.routines) > 1 and "forgetting" in names and "replay" not in names
        has_lists = max((graph.signature.functions | graph.signature.relations).values(), default=0) > 1
        summarises_heap = self.has_heap and "feasibility" in names and "forgetting" in names and "replay" not in names
        wanted = {
            "arguments": has_lists or self.has_user_rules,
            "implications": has_lists and "forgetting" in names,
            "cells": self.has_heap and "feasibility" in names,
            "naming": summarises_heap,
            "summary": summarises_heap,
            "shapes": summarises_heap,
            "chains": summarises_heap and len(self.pointer_fields) > 1,
            "frames": summarises_heap and has_calls,
            "invocations": bool(graph.signature.bodiless),
            "calls": has_calls,
            "globals": has_calls and bool(graph.signature.globals),
            "lending": has_calls and not self.allows_reductions,
            "retraction": self._retracts or "bounds" in names,
            "instances": self.has_laws,
            "remnants": "bounds" in names,
            "blurring": "bounds" in names,
            "callers": "bounds" in names and has_calls,
            "coherence": "bounds" in names,
            "superterms": "bounds" in names or "coherence" in names,
        }
        return names + [name for name, is_wanted in wanted.items() if is_wanted]

    def text(self, name: str, bounded: bool = False) -> str:
        for index in reversed(range(len(self.variants))):
            if name in self.variants[index].replaces:
                return self._variant_text(index, bounded)
        return shipped_text(name)

    def _variant_text(self, index: int, bounded: bool) -> str:
        variant = self.variants[index]
        if self.own is None or variant.rules is None:
            return variant.source.text
        return f"{self.own.text(index, bounded)}\n{variant.rules.signatures_text() if variant.stands_in else ''}"
