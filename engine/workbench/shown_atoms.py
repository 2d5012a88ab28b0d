"""Showing any atoms of a step, by the names of their predicates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...frontend.errors import InputError, suggestion
from ..asp.statements import Predicate
from ..asp.terms import Function, read_function, term_text
from ..automaton.steps import Automaton
from ..rulebook.name_spaces import as_written, is_private, mentioned_in
from ..rulebook.rulebook import Rulebook
from ..rulebook.shipped import names_in


class ShownAtoms:
    """`words` are names, with or without `/arity`. A variant's own predicate hides a shipped one of its name."""

    def __init__(self, rulebook: Rulebook, words: Sequence[str]) -> None:
        self.predicates: list[Predicate] = []
        self.step_at: dict[Predicate, int] = rulebook.own.bounds.step_at if rulebook.own else {}
        if not words:
            return
        own = {atom.predicate for atom in (rulebook.own.atoms() if rulebook.own else ())}
        self.always = mentioned_in([*names_in("automaton"), "instances"]) | own
        shipped = self.always | mentioned_in(["coherence", "superterms"])
        for word in (word for text in words for word in text.split(",") if word):
            found = _named(word, own) or _named(word, shipped)
            if not found:
                hint = suggestion(word, {as_written(name) for name, _ in shipped})
                raise InputError(f"there is no predicate `{word}` to show", hint=hint)
            self.predicates += found

    def added_to(self, automaton: Automaton, concern: str) -> Automaton:
        for number, (name, arity) in enumerate(self.predicates):
            if ((name, arity) in self.always) == (concern == "feasibility"):
                arguments = ",".join(f"A{index}" for index in range(arity))
                automaton.rules.append(f"note(S,shown({number},of({arguments}))) :- step(S,_,_), {name}({arguments}).")
        return automaton

    def atoms(self, notes: Iterable[str]) -> tuple[str, ...]:
        shown = (read_function(note).arguments for note in notes if note.startswith("shown("))
        texts = []
        for number, atom in sorted(shown, key=lambda pair: int(str(pair[0]))):
            predicate = self.predicates[int(str(number))]
            assert isinstance(atom, Function)
            arguments = list(map(term_text, atom.arguments))
            at = self.step_at.get(predicate, None if is_private(predicate[0]) else 0)
            if at is not None and arguments[at : at + 1] == ["0"]:
                arguments[at] = "S"
            texts.append(as_written(predicate[0]) + (f"({', '.join(arguments)})" if arguments else ""))
        return tuple(dict.fromkeys(texts))


def _named(word: str, predicates: Iterable[Predicate]) -> list[Predicate]:
    def spellings(name: str, arity: int) -> list[str]:
        return [as_written(name), f"{as_written(name)}/{arity}"]

    return sorted(predicate for predicate in predicates if word in spellings(*predicate))
