"""The program that runs two procedures from one input, and asserts that they agree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .. import syntax as ast
from ..checks import check
from ..entries import called
from ..errors import Position
from ..lowering.statements import lower
from ..printer import Printer
from ..program import Program
from ..source import Source
from ..walks import renamed
from .sides import Side

HARNESS = Position(0, 0)
"""The position of what is in neither file."""

INPUT = "input::"


class Pair(NamedTuple):
    """`outputs` has the two variables for each result or global. With no `program`, `mismatch` says why not."""

    name: str
    program: Program | None
    outputs: dict[str, tuple[str, str]]
    mismatch: str | None = None


class Harness:
    """The main program. `inputs` names what each side's parameters get, and `compared` the globals that count."""

    def __init__(
        self,
        sides: tuple[Side, Side],
        entries: Sequence[ast.Procedure],
        inputs: Sequence[Sequence[str]],
        compared: Sequence[str],
    ) -> None:
        self.sides, self.entries, self.inputs, self.compared = sides, entries, inputs, compared
        self.sorts = sides[0].sorts() | sides[1].sorts()
        self.spellings = sides[0].spellings() | sides[1].spellings()
        self.outputs: dict[str, list[ast.Expression]] = {}
        # In Boogie a parameter or a result may have the name of a global.
        self.hidden = {sides[0].spelled(x) for x, _ in (*entries[0].parameters, *entries[0].results) if entries[0].name}

    def variable(self, name: str, spelling: str, sort: str) -> ast.Name | ast.Flag:
        self.sorts[ast.MAIN, name], self.spellings[name] = sort, spelling
        return (ast.Flag if sort == ast.BOOL else ast.Name)(name, HARNESS)

    def input(self, name: str, sort: str) -> ast.Expression:
        return self.variable(f"{INPUT}{name}", name.removeprefix("global::"), sort)

    def opening(self, side: Side, entry: ast.Procedure, inputs: Sequence[str]) -> Iterator[ast.Statement]:
        for spelling, name in side.globals.items():
            start = self.input("global::" * (spelling in self.hidden) + spelling, side.module.sort(None, name))
            yield ast.Assign((ast.Name(side.own(name), HARNESS),), (start,), HARNESS)
        passed = {side.own(name): f"{INPUT}{given}" for (name, _), given in zip(entry.parameters, inputs, strict=True)}
        declared = side.procedures[ast.MAIN].body if side.program.language == "boogie" else ()
        for clause in (*(declared or ()), *entry.requires):
            assert isinstance(clause, ast.Assume | ast.Assert)
            condition = renamed(side.expression(clause.condition), lambda name: passed.get(name, name))
            yield ast.Assume(condition, clause.position, clause.keyword)

    def call(self, side: Side, entry: ast.Procedure, callee: str, inputs: Sequence[str]) -> ast.Call:
        sort, targets = side.module.sort, []
        arguments = [self.input(x, sort(entry.name, p)) for (p, _), x in zip(entry.parameters, inputs, strict=True)]
        for (name, _), (shown, _) in zip(entry.results, self.entries[0].results, strict=True):
            shown = self.sides[0].spelled(shown)
            if name in side.globals.values():
                self.compare_global(side, shown)
                continue
            result = self.variable(f"{side.label}::result::{name}", shown, sort(entry.name, name))
            self.outputs.setdefault(shown, []).append(result)
            targets.append(ast.Name(result.name, HARNESS))
        for name in self.compared:
            self.compare_global(side, name, "global " * (name in self.hidden))
        return ast.Call(tuple(targets), callee, tuple(arguments), entry.position, is_entry=True)

    def compare_global(self, side: Side, name: str, role: str = "") -> None:
        read = ast.Flag if side.module.sort(None, side.globals[name]) == ast.BOOL else ast.Name
        self.outputs.setdefault(role + name, []).append(read(side.own(side.globals[name]), HARNESS))

    def procedures(self, side: Side, entry: ast.Procedure) -> list[ast.Procedure]:
        """Those that the entry may run. The first is the entry, which is named after its side unless it is called."""
        by_name = {procedure.name: procedure for procedure in side.module.procedures}
        results = tuple(name for name in entry.results if name.name not in side.globals.values())
        needed, pending = {entry.name: entry._replace(results=results)}, [entry]
        for caller in pending:
            callees = [by_name[name] for name in sorted(called([caller]) - needed.keys())]
            needed |= {callee.name: callee for callee in callees}
            pending += callees
        first, *others = map(side.procedure, needed.values())
        if entry.name not in called(pending):
            first = first._replace(name=side.own(ast.MAIN))
            self.spellings[first.name] = side.spelled(entry.name) or "the program"
            owned = {x: sort for (owner, x), sort in self.sorts.items() if owner == side.own(entry.name)}
            self.sorts |= {(first.name, x): sort for x, sort in owned.items()}
        return [first, *others]

    def pair(self, name: str, source: Source) -> Pair:
        procedures: list[ast.Procedure] = []
        opening: list[ast.Statement] = []
        calls = []
        for side, entry, inputs in zip(self.sides, self.entries, self.inputs, strict=True):
            own = self.procedures(side, entry)
            procedures += own
            opening += self.opening(side, entry, inputs)
            calls.append(self.call(side, entry, own[0].name, inputs))
        same = [ast.Equality(a, b, True, HARNESS, ast.Flag in (type(a), type(b))) for a, b in self.outputs.values()]
        claim = ast.Assert(ast.Junction("&&", (*same, ast.Truth(True, HARNESS)), HARNESS), HARNESS)
        procedures.append(ast.Procedure(ast.MAIN, (), (), (*opening, *calls, claim), HARNESS))
        language = self.sides[0].program.language
        module, signature = check(self.module(procedures, language), source)
        program = Program(source.name, source.text, language, module, lower(module, signature, source))
        text = Printer().condition
        return Pair(name, program, {shown: (text(old), text(new)) for shown, (old, new) in self.outputs.items()})

    def module(self, procedures: Sequence[ast.Procedure], language: str) -> ast.Module:
        old, new = self.sides
        constants = {s.constant(x): ast.Name(s.constant(x), at) for s in (new, old) for x, at in s.module.constants}
        return ast.Module(
            constants=tuple(constants.values()),
            unique=tuple(dict.fromkeys(side.constant(name) for side in self.sides for name in side.module.unique)),
            axioms=tuple({axiom[:2]: axiom for side in (new, old) for axiom in side.module.axioms}.values()),
            procedures=tuple(procedures),
            laws=tuple((new.laws() | old.laws()).values()),
            globals=(*old.names(old.module.globals), *new.names(new.module.globals)),
            definitions=old.definitions() | new.definitions(),
            sorts=self.sorts if language == "boogie" else None,
            spellings=self.spellings,
        )
