"""Writing a variant's rules out as a lower and an upper bound. rules/bounds/bounds.lp explains the two."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..asp.statements import Atom, Literal, Predicate, Statement, rule_text
from .name_spaces import is_private, prefixed
from .vocabulary import ABOUT_A_STEP, ABOUT_THE_PROGRAM, kind_in

_MUST, _MAY = 0, 1
_READ = {
    ("before", 3): ("must_before", "may_before"),
    ("fact", 3): ("must_fact", "may_fact"),
    ("same", 3): ("same", "may_same"),
    ("part", 2): ("part", "may_part"),
    ("merges", 3): ("merges", "may_same"),
    ("infeasible", 1): ("infeasible", "may_infeasible"),
    ("violation", 2): ("must_violation", "may_violation"),
    ("retracts", 3): ("retracts", "may_retracts"),
}
_DERIVED = {
    ("fact", 3): ("fact", "may_add_fact"),
    ("same", 3): ("same", "may_add_merges"),
    ("merges", 3): ("merges", "may_add_merges"),
    ("infeasible", 1): ("infeasible", "may_infeasible"),
    ("violation", 2): ("must_violation", "may_violation"),
    ("retracts", 3): ("retracts", "may_retracts"),
    ("ends", 3): ("retracts", "may_retracts"),
    ("split", 3): ("split", "may_split"),
    ("split_truth", 3): ("split_truth", "may_split_truth"),
}
_EXACT = {("does", 2), ("step", 3), ("letter", 2), ("distinct", 1), *ABOUT_THE_PROGRAM}
"""Forgetting does not change these."""

_UNBOUNDED = "unbounded(S) :- observed(S)"


class Bounds:
    """For the rules of all variants together, once they are in their own name spaces."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self.statements = statements
        self.uncertain: set[Predicate] = set()
        self.step_at: dict[Predicate, int] = dict.fromkeys([*ABOUT_A_STEP, *_READ, ("step", 3)], 0)
        size = 0
        while size != (size := len(self.uncertain) + len(self.step_at)):
            for statement in statements:
                self._propagate(statement)

    def _propagate(self, statement: Statement) -> None:
        step = self._step_of(statement)
        for head in (atom for atom in statement.atoms() if atom.is_derived and is_private(atom.name)):
            if self._reads_uncertain(statement):
                self.uncertain.add(head.predicate)
            if step in (texts := [argument.text for argument in head.arguments]):
                self.step_at.setdefault(head.predicate, texts.index(step))

    def _step_of(self, statement: Statement) -> str | None:
        atoms = (atom for atom in statement.atoms() if not atom.is_derived and atom.predicate in self.step_at)
        return next((atom.arguments[self.step_at[atom.predicate]].text for atom in atoms), None)

    def _is_uncertain(self, atom: Atom) -> bool:
        return atom.predicate in self.uncertain if is_private(atom.name) else atom.predicate not in _EXACT

    def _reads_uncertain(self, statement: Statement) -> bool:
        return any(self._is_uncertain(atom) for atom in statement.atoms() if not atom.is_derived)

    def mixes_steps(self) -> bool:
        """Whether a rule loses track of its step, so that two steps in one round would disturb each other."""
        for statement in self.statements:
            atoms = [atom for atom in statement.atoms() if atom.predicate in self.step_at]
            steps = {atom.arguments[self.step_at[atom.predicate]].text for atom in atoms}
            stepless = any(atom.is_derived and atom.predicate not in self.step_at for atom in statement.atoms())
            if len(steps) > 1 or (steps and stepless):
                return True
        return False

    def can_mislead(self, statement: Statement) -> bool:
        """Whether forgetting may make the rule derive more, or keep a fact that should have ended."""
        parts = (part for part in statement.body if part.kind != "positive")
        negates = any(self._is_uncertain(atom) for part in parts for atom in part.atoms)
        return negates or any(atom.predicate == ("retracts", 3) for atom in statement.head.atoms)

    def must_body(self, statement: Statement) -> list[str]:
        return self._body(statement, _MUST)

    def written_out(self, statement: Statement) -> Iterator[str]:
        yield from self._watches(statement)
        yield from self._where_unbounded(statement)
        head = statement.head.atoms[0] if statement.kind == "rule" and statement.head.kind == "positive" else None
        if head is None or not (head.predicate in _DERIVED or head.predicate in self.uncertain):
            yield statement.text(lambda atom: self._spelled(atom, _MUST))
            yield from [f"{_UNBOUNDED}."] * self._reads_uncertain(statement)
            return
        guard = [f"observed({head.arguments[0].text})"] if head.predicate in _DERIVED else []
        for bound in (_MUST, _MAY):
            yield rule_text(self._spelled(head, bound), [*self._body(statement, bound), *guard])

    def _spelled(self, atom: Atom, bound: int) -> str:
        if atom.predicate in self.uncertain:
            return atom.text(prefixed("_may" * bound, atom.name))
        names = (_DERIVED if atom.is_derived else _READ).get(atom.predicate)
        is_action = atom.predicate == ("does", 2) and not atom.is_derived
        return atom.text(names[bound] if names else "observed_does" if is_action else None)

    def _body(self, statement: Statement, bound: int) -> list[str]:
        step = (self._step_of(statement) or "_") if self._reads_uncertain(statement) else None
        return [text for part in statement.body for text in self._literal(part, bound, step)]

    def _literal(self, literal: Literal, bound: int, step: str | None) -> list[str]:
        side = {"positive": bound, "negative": _MAY - bound}.get(literal.kind, _MUST)
        text = literal.text(lambda atom: self._spelled(atom, side))
        operands = [term.text for term in literal.terms if term.variables()]
        if literal.kind != "comparison" or step is None or len(operands) < 2 or _is_equation(literal):
            return [text]
        # Two names may be one value, and one vague name may be two.
        if bound == _MUST:
            return [text, *(f"not blurred_value({step},{operand})" for operand in operands)]
        return [f"#count {{ 1: {text}; {'; '.join(f'1: vague({operand})' for operand in operands)} }} > 0"]

    def _watches(self, statement: Statement) -> Iterator[str]:
        for atom in statement.atoms():
            if not atom.is_derived and (kind := kind_in(atom)):
                pattern = "_" if any(term.kind == "other" for term in kind.subterms()) else kind.text
                yield f"watched(_Kind) :- old_kind(_Kind), _Kind = {pattern}."
                yield f"still_watched(_Kind) :- new_kind(_Kind), _Kind = {pattern}."

    def _where_unbounded(self, statement: Statement) -> Iterator[str]:
        """An aggregate is right only where the two bounds agree. What the automaton keeps for itself has no bounds."""
        for literal in statement.body:
            for atom in filter(self._is_uncertain, literal.atoms):
                if atom.predicate not in _READ and atom.predicate not in self.uncertain:
                    yield f"{_UNBOUNDED}."
                elif literal.kind == "aggregate":
                    yield f"{_UNBOUNDED}, blurred(S)."
                    if atom.name not in ("same", "part", "merges"):
                        general = self._generalised(atom)
                        yield f"{_UNBOUNDED}, {self._spelled(general, _MAY)}, not {self._spelled(general, _MUST)}."

    def _generalised(self, atom: Atom) -> Atom:
        arguments = (
            term if term.is_ground else term._replace(text="S" if i == self.step_at.get(atom.predicate) else f"A{i}")
            for i, term in enumerate(atom.arguments)
        )
        return atom._replace(arguments=tuple(arguments))


def _is_equation(comparison: Literal) -> bool:
    return comparison.text() == " = ".join(term.text for term in comparison.terms)
