"""The variants that have rules of their own, made ready for clingo."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..asp.statements import Atom, Predicate, Statement, rule_text
from .bounds import Bounds
from .joins import Joins
from .name_spaces import in_own_name_spaces, is_private, prefix_of
from .shipped import shipped_rules
from .variants import Variant
from .vocabulary import EFFECTS, action_in, kind_in, shape


class _Parts(NamedTuple):
    """`core` rules take the place of shipped ones, and `new` ones are in no shipped file that the variant replaces."""

    core: list[Statement]
    added: list[Statement]
    new: list[Statement]


class OwnRules:
    """Variants go by their index in `variants`. `fired` collects the rules whose bodies have been true."""

    def __init__(self, variants: Sequence[Variant]) -> None:
        self.variants = variants
        written = [_parts(*pair) for pair in zip(variants, in_own_name_spaces(variants), strict=True)]
        joins = Joins([rule for parts in written for rule in parts.added], prefix_of(len(variants) + 1))
        self.parts = [_joined_by_value(parts, joins) for parts in written]
        self.bounds = Bounds([statement for parts in self.parts for statement in parts.added])
        self.mixes_steps = self.bounds.mixes_steps()
        self.fired: set[str] = set()
        self._texts: dict[tuple[int, bool], str] = {}

    def atoms(self) -> list[Atom]:
        return [atom for parts in self.parts for statement in parts.new for atom in statement.atoms()]

    def derives(self, *predicates: Predicate) -> bool:
        return any(atom.is_derived and atom.predicate in predicates for atom in self.atoms())

    def reads_end(self) -> bool:
        """Whether `end` stands as an action, or anywhere while some rule leaves its action open."""
        terms = [action for atom in self.atoms() if (action := action_in(atom))]
        if any(action.kind == "variable" for action in terms):
            terms += [term for atom in self.atoms() for term in atom.arguments]
            terms += [term for parts in self.parts for rule in parts.new for part in rule.body for term in part.terms]
        return ("end", 0) in map(shape, terms)

    def need_bounds(self) -> bool:
        unpromised = (parts for variant, parts in zip(self.variants, self.parts, strict=True) if not variant.monotone)
        can_mislead = any(self.bounds.can_mislead(statement) for parts in unpromised for statement in parts.added)
        return can_mislead or self.derives(("violation", 2))

    def edit_the_core(self) -> bool:
        pairs = zip(self.variants, self.parts, strict=True)
        return any(variant.replaced_core() and (parts.new or not variant.rules) for variant, parts in pairs)

    def equating(self) -> list[str]:
        """The names of the variants that add equalities."""

        def equates(atom: Atom) -> bool:
            kind = kind_in(atom)
            is_fact = atom.name == "fact" and kind is not None and shape(kind) in (("equal", 0), ("row", 1))
            return atom.is_derived and (is_fact or atom.predicate in (("merges", 3), ("same", 3)))

        pairs = zip(self.variants, self.parts, strict=True)
        return [v.source.name for v, parts in pairs if any(equates(a) for rule in parts.new for a in rule.atoms())]

    def text(self, index: int, bounded: bool) -> str:
        if (index, bounded) not in self._texts:
            core, added, _ = self.parts[index]
            lines = [line for rule in added for line in (self.bounds.written_out(rule) if bounded else [rule.text()])]
            self._texts[index, bounded] = "\n".join(dict.fromkeys([*(rule.text() for rule in core), *lines]))
        return self._texts[index, bounded]

    def firing(self, bounded: bool) -> str:
        """Rules that show which of the variants' rules fire."""
        lines = ["#show _fired/1."]
        for label, rule, is_added in self._watched():
            body = self.bounds.must_body(rule) if bounded and is_added else [part.text() for part in rule.body]
            lines.append(rule_text(f"_fired({label})", body))
        return "\n".join(lines)

    def unfired(self) -> tuple[str, ...]:
        """Each as `file:line`."""
        labels = dict.fromkeys(label for label, _, _ in self._watched() if label not in self.fired)
        places = (label[1:-1].split(",") for label in labels)
        return tuple(dict.fromkeys(f"{self.variants[int(index)].source.name}:{line}" for index, line, _ in places))

    def _watched(self) -> Iterator[tuple[str, Statement, bool]]:
        for index, parts in enumerate(self.parts):
            for rule in (rule for rule in parts.new if rule.body):
                yield f"({index},{rule.position.line},{rule.position.column})", rule, rule in parts.added


def _parts(variant: Variant, statements: Sequence[Statement]) -> _Parts:
    replaced = variant.replaced_core() if statements else []
    if not replaced:
        return _Parts([], list(statements), list(statements))
    shipped = {statement.text() for name in replaced for statement in shipped_rules(name).statements}
    new = [statement for statement in statements if statement.text() not in shipped]
    heads = [[atom for atom in statement.atoms() if atom.is_derived] for statement in new]
    # An edited copy of a core file may have a whole analysis written into it.
    has_analysis = any(atom.predicate == ("violation", 2) for atoms in heads for atom in atoms)
    added = [
        statement
        for statement, atoms in zip(new, heads, strict=True)
        if has_analysis and all(atom.predicate in EFFECTS or is_private(atom.name) for atom in atoms)
    ]
    return _Parts([statement for statement in statements if statement not in added], added, new)


def _joined_by_value(parts: _Parts, joins: Joins) -> _Parts:
    rules = {statement: joins.by_value(statement) for statement in parts.added}
    new = [rules[statement][0] if statement in rules else statement for statement in parts.new]
    return _Parts(parts.core, [rule for group in rules.values() for rule in group], new)
