"""A data model read off the last state of a replay: one element for each class."""

from __future__ import annotations

from itertools import count

from ...frontend import syntax as ast
from ...frontend.facts import quoted
from ...frontend.letters import Access, Call, Compute, Havoc, Invoke, is_temporary, reads
from ...frontend.program import Program
from ...frontend.syntax import BOOL, MAIN, TRUTH_NAMES, is_literal
from ..asp.terms import leaves, read_fact, term_text
from ..automaton.steps import State
from .execution import CALL, RETURN
from .frozen import FrozenMap
from .replay import Run, classes_of
from .witness import Model


def sorts_of_values(program: Program, run: Run) -> dict[str, str]:
    """For the constants, and for each value that the run creates."""
    module, graph = program.module, program.graph
    sorts = {quoted(name): module.sort(None, name) for name in graph.signature.constants}
    sorts |= {value: module.sort(MAIN, variable) for variable, value in run.start.items()}
    results = {procedure.name: procedure.results for procedure in module.procedures}
    for (kind, edge, _), _, written, frame in run.effects:
        letter = edge.letter
        made: list[tuple[str | None, str | None, str]]
        if isinstance(letter, Compute):
            made = [(written[0][1], None, letter.function)]
        elif isinstance(letter, Access):
            made = [(value, None, letter.field or ast.ALLOC) for _, value in written]
        elif isinstance(letter, Invoke):
            made = [(v, letter.procedure, x) for (_, v), (x, _) in zip(written, results[letter.procedure], strict=True)]
        elif isinstance(letter, Call) and kind == CALL and frame:
            made = [(value, letter.procedure, variable) for variable, value in frame.items()]
        else:
            # A temporary has no sort of its own, so an arbitrary value gets that of the variable it ends up in.
            made = [(value, graph.owner[edge.source], x) for x, value in written if not is_temporary(x)]
        for value, owner, name in made:
            sorts.setdefault(value or "", module.sort(owner, name))
    sorts.pop("", None)
    return sorts


class Elements:
    """Names classes e0, e1 and so on, in the order in which they are asked for. A literal names its own class.

    A Boolean that the run never tests is false. Cells are c0, c1 and so on, and one that may as well be null is null.
    """

    def __init__(self, program: Program, run: Run, state: State) -> None:
        self.stem = program.graph.unused_stem("e")
        self.classes = classes_of(state)
        literals = filter(is_literal, program.graph.signature.constants)
        self.literals = {self.classes.get(quoted(literal), quoted(literal)): literal for literal in literals}
        if TRUTH_NAMES[False] in self.literals.values():
            flags = [value for value, sort in sorts_of_values(program, run).items() if sort == BOOL]
            self.literals = {self.classes.get(value, value): TRUTH_NAMES[False] for value in flags} | self.literals
        self.names: dict[str, str] = {}
        self.numbers = count()
        if forest := program.module.forest:
            self._name_locations(forest.null.name, program.graph.unused_stem("c"), state)

    def _name_locations(self, null: str, stem: str, state: State) -> None:
        facts = [(kind, list(map(term_text, leaves(values)))) for kind, values in map(read_fact, sorted(state))]
        unequal = {value for kind, values in facts if kind.name == "differ" for value in values}
        cells = [values[0] for kind, values in facts if term_text(kind) == "heap(cell)"]
        self.literals |= dict.fromkeys([*cells, self.classes.get(quoted(null), quoted(null))], null)
        in_order = sorted(unequal.intersection(cells), key=lambda value: (len(value), value))
        self.literals |= {value: f"{stem}{number}" for number, value in enumerate(in_order)}

    def __call__(self, value: str) -> str:
        name = self.classes.get(value, value)
        if name not in self.names:
            self.names[name] = self.literals.get(name) or f"{self.stem}{next(self.numbers)}"
        return self.names[name]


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
    for effect in run.effects:
        if isinstance(letter := effect.event.edge.letter, Compute):
            functions.setdefault(letter.function, {})[tuple(map(element, effect.operands))] = element(effect.result)
    sorts: dict[str, list[str]] = {}
    for kind, values in (read_fact(fact) for fact in sorted(state) if fact.startswith("element_of(")):
        sorts.setdefault(str(kind.arguments[0]), []).append(element(term_text(values)))
    elements = tuple(e for e in element.names.values() if e not in TRUTH_NAMES.values()) or (f"{element.stem}0",)
    for law, symbol, _ in program.module.axioms:
        # Unlisted entries have one default, which satisfies every axiom but these two.
        for e in elements if not program.module.laws else ():
            if law == "idempotent":
                functions.setdefault(symbol, {}).setdefault((e,) * signature.functions[symbol], e)
            elif law == "reflexive":
                relations.setdefault(symbol, {}).setdefault((e, e), True)
    order = {name: index for index, name in enumerate(elements)}

    def in_order(row: tuple[tuple[str, ...], object]) -> list[int]:
        return [order.get(argument, -1) for argument in row[0]]

    origins = (effect.event.edge.origin for effect in run.effects)
    return Model(
        elements,
        FrozenMap(start),
        FrozenMap({name: FrozenMap(sorted(table.items(), key=in_order)) for name, table in sorted(functions.items())}),
        FrozenMap({name: FrozenMap(sorted(table.items(), key=in_order)) for name, table in relations.items()}),
        tuple(havocs),
        tuple(choice for effect in run.effects if (choice := effect.event.edge.choice) is not None),
        tuple(map(FrozenMap, locals_)),
        next((call.procedure for call in origins if isinstance(call, ast.Call) and call.is_entry), None),
        FrozenMap({sort: tuple(members) for sort, members in sorts.items()}) if len(sorts) > 1 else None,
    )


def _choices(program: Program, run: Run, element: Elements) -> tuple[dict[str, str], list[dict[str, str]], list[str]]:
    """The start values that the run reads, of the main program and of each call, and its havoc values."""
    signature = program.graph.signature
    used = {value for effect in run.effects for value in effect.operands}
    used.update(value for e in run.effects if e.event.kind == RETURN for _, value in e.written if value)
    read = {name for effect in run.effects if effect.event.edge.letter for name in reads(effect.event.edge.letter)}
    shown = read.union(signature.distinct, signature.constants if program.module.laws or not run.effects else ())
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
