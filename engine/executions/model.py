"""A data model read off the last state of a replay: one element for each class."""

from __future__ import annotations

from ...frontend.facts import quoted
from ...frontend.letters import Havoc, Invoke, reads
from ...frontend.program import Program
from ...frontend.syntax import is_numeral
from ..asp.terms import leaves, read_fact, term_text
from ..automaton.steps import State
from .execution import CALL, RETURN
from .replay import Run, classes_of
from .witness import FrozenMap, Model


class Elements:
    """Names classes e0, e1 and so on, in the order in which they are asked for. A numeral names its own class.

    A value that the state does not mention is a class of its own, or else in the class `otherwise`.
    """

    def __init__(self, program: Program, state: State, otherwise: str | None = None) -> None:
        self.otherwise = otherwise
        self.stem = program.graph.unused_stem("e")
        self.classes = classes_of(state)
        numerals = filter(is_numeral, program.graph.signature.constants)
        self.numerals = {self.classes.get(quoted(numeral), quoted(numeral)): numeral for numeral in numerals}
        self.names: dict[str, str] = {}

    def __call__(self, value: str) -> str:
        name = self.classes.get(value, self.otherwise or value)
        return self.names.setdefault(name, self.numerals.get(name) or f"{self.stem}{len(self.names)}")


def read_model(program: Program, run: Run, state: State, element: Elements) -> Model:
    signature = program.graph.signature
    start, locals_, havocs = _choices(program, run, element)
    functions: dict[str, dict[tuple[str, ...], str]] = {}
    relations: dict[str, dict[tuple[str, ...], bool]] = {}
    for kind, values in (read_fact(fact) for fact in sorted(state) if fact.startswith("row(")):
        result, *arguments = map(term_text, leaves(values))
        symbol, key = str(kind.arguments[0]), tuple(map(element, arguments))
        if symbol in signature.relations:
            relations.setdefault(symbol, {})[key] = result == "true"
        else:
            functions.setdefault(symbol, {})[key] = element(result)
    elements = tuple(element.names.values()) or (f"{element.stem}0",)
    for law, symbol, _ in program.module.axioms:
        # Unlisted entries have one default, which satisfies every axiom but these two.
        for e in elements:
            if law == "idempotent":
                functions.setdefault(symbol, {}).setdefault((e,) * signature.functions[symbol], e)
            elif law == "reflexive":
                relations.setdefault(symbol, {}).setdefault((e, e), True)
    order = {name: index for index, name in enumerate(elements)}

    def in_order(row: tuple[tuple[str, ...], object]) -> list[int]:
        return [order[argument] for argument in row[0]]

    return Model(
        elements,
        FrozenMap(start),
        FrozenMap({name: FrozenMap(sorted(table.items(), key=in_order)) for name, table in functions.items()}),
        FrozenMap({name: FrozenMap(sorted(table.items(), key=in_order)) for name, table in relations.items()}),
        tuple(havocs),
        tuple(choice for effect in run.effects if (choice := effect.event.edge.choice) is not None),
        tuple(map(FrozenMap, locals_)),
    )


def _choices(program: Program, run: Run, element: Elements) -> tuple[dict[str, str], list[dict[str, str]], list[str]]:
    """The start values that the run reads, of the main program and of each call, and its havoc values."""
    signature = program.graph.signature
    used = {value for effect in run.effects for value in effect.operands}
    used.update(value for e in run.effects if e.event.kind == RETURN for _, value in e.written if value)
    read = {name for effect in run.effects if effect.event.edge.letter for name in reads(effect.event.edge.letter)}
    shown = read.union(signature.distinct, signature.constants if program.module.laws else ())
    start = {name: element(quoted(name)) for name in signature.constants if name in shown}
    start |= {variable: element(value) for variable, value in run.start.items() if value in used}
    locals_, havocs = [], []
    for effect in run.effects:
        if effect.event.kind == CALL and effect.frame is not None:
            fresh = effect.frame.keys() - dict(effect.written)
            locals_.append({x: element(value) for x, value in effect.frame.items() if x in fresh and value in used})
        elements = [element(value) for _, value in effect.written if value]
        if isinstance(effect.event.edge.letter, Havoc | Invoke):
            havocs += elements
    return start, locals_, havocs
