"""Which procedures of two versions are compared, and whether the two files fit together."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from .. import syntax as ast
from ..errors import InputError, Position, counted, suggestion
from ..program import Program
from ..source import Source
from ..walks import statements_of
from .harness import HARNESS, Harness, Pair
from .sides import Side


class Versions:
    def __init__(self, old: Program, new: Program) -> None:
        for program in (old, new):
            program.refuse_heap("`equiv`")
        if old.language != new.language:
            raise InputError(f"this is not in the language of {old.name}", new.name)
        self.old, self.new = self.sides = Side("old", old, 0), Side("new", new, old.text.count("\n") + 1)
        self.is_boogie = old.language == "boogie"
        if self.is_boogie:
            self.old.applied_names = self.new.applied_names = self.old.symbols.keys() | self.new.symbols.keys()
        self.source = _Both(self)
        self._require_one_meaning()

    def side_at(self, line: int) -> Side:
        return self.sides[line > self.new.offset]

    def own_line(self, line: int) -> int:
        return line - self.side_at(line).offset

    def _require_one_meaning(self) -> None:
        """A function that the files share must be the same in both."""
        for side, other in (self.sides, self.sides[::-1]):
            for name in map(side.spelled, side.module.definitions):
                if name in other.symbols:
                    raise InputError(f"`{name}` has a body in {side.program.name} only", other.program.name)
            for text, law in side.laws().items():
                if law.defines and side.spelled(law.defines) in other.symbols and text not in other.laws():
                    message = f"the recursive function `{side.spelled(law.defines)}` is not the same in both files"
                    raise self.source.error(message, law.position, "give one of them another name")
        sorts = self.old.sorts()
        for key, sort in self.new.sorts().items() if self.is_boogie else ():
            if sorts.get(key, sort) != sort:
                message = f"`{key[1]}` is of sort {sort} here, but {sorts[key]} in {self.old.program.name}"
                raise InputError(message, self.new.program.name)

    def warnings(self) -> Iterator[str]:
        for side, other in (self.sides, self.sides[::-1]):
            file = side.program.name
            yield from (f"{file}:{self.own_line(at.line)}: {text}" for at, text in side.module.warnings)
            for text in sorted(side.laws().keys() - other.laws().keys()):
                yield f"only {file} has `{text}`, and it is taken to hold for both"
            for name in sorted(side.globals.keys() - other.globals.keys()):
                yield f"only {file} has the global `{name}`, so it is not compared"
            bodies = (
                statement for p in side.procedures.values() for statement in statements_of(p._replace(requires=()))
            )
            if any(isinstance(statement, ast.Assert) for statement in bodies):
                yield f"the assertions of {file} are not checked here, and are not assumed"

    def pairs(self, procedures: Sequence[str], on: Sequence[str]) -> list[Pair]:
        if on:
            return [self._mains(on), *(self.pairs(procedures, ()) if procedures else ())]
        common = [name for name in self.old.procedures if name and name in self.new.procedures]
        if not procedures and not common:
            hint = "name two with --proc OLD=NEW, or compare the main programs' variables with --on"
            raise InputError("no procedure has a body in both files", self.new.program.name, hint=hint)
        found = [self._procedures(name) for name in dict.fromkeys(procedures or common)]
        if mismatch := next((pair.mismatch for pair in found if procedures and pair.mismatch), None):
            raise InputError(mismatch, self.new.program.name)
        return found

    def _procedures(self, name: str) -> Pair:
        first, _, second = name.partition("=")
        old, new = _named(self.old, first), _named(self.new, second or first)
        for what, olds, news in (("parameter", old.parameters, new.parameters), ("result", old.results, new.results)):
            if len(olds) != len(news):
                return Pair(name, None, {}, f"`{first}` had {counted(len(olds), what)}, and now has {len(news)}")
            before = [self.old.module.sort(old.name, name) for name, _ in olds]
            if self.is_boogie and before != [self.new.module.sort(new.name, name) for name, _ in news]:
                return Pair(name, None, {}, f"the {what}s of `{first}` have other sorts now")
        inputs = [self.old.spelled(parameter) for parameter, _ in old.parameters]
        shared = [name for name in self.old.globals if name in self.new.globals]
        return Harness(self.sides, (old, new), (inputs, inputs), shared).pair(name, self.source)

    def _mains(self, on: Sequence[str]) -> Pair:
        """Every variable is an input, and those of one name start equal."""
        if self.is_boogie:
            raise InputError("a Boogie file has no main program to compare with --on", hint="use --proc")
        mains, inputs = [], []
        for side in self.sides:
            variables = side.signature.variables[ast.MAIN]
            for name in (name for name in on if name not in variables):
                message = f"the main program has no variable `{name}`"
                raise InputError(message, side.program.name, hint=suggestion(name, variables))
            inputs.append([name for name in variables if name not in side.globals])
            parameters = tuple(ast.Name(name, HARNESS) for name in inputs[-1])
            results = tuple(ast.Name(name, HARNESS) for name in dict.fromkeys(on))
            mains.append(side.procedures[ast.MAIN]._replace(parameters=parameters, results=results))
        return Harness(self.sides, mains, inputs, []).pair("main program", self.source)


def without_sides(text: str) -> str:
    """With names as the two files spell them."""
    return re.sub(r"\b(old|new|input|result)::\.?", "", text)


def _named(side: Side, name: str) -> ast.Procedure:
    if not name or name not in side.procedures:
        message = f"there is no procedure `{name}` with a body"
        raise InputError(message, side.program.name, hint=suggestion(name, filter(None, side.procedures)))
    return side.procedures[name]


class _Both(Source):
    """The two texts as one. An error names the file that it is in, with that file's own lines."""

    versions: Versions

    def __new__(cls, versions: Versions) -> _Both:
        old, new = (side.program for side in versions.sides)
        both = super().__new__(cls, f"{old.name}, {new.name}", f"{old.text}\n{new.text}")
        both.versions = versions
        return both

    def error(self, message: str, position: Position, hint: str | None = None) -> InputError:
        def place(found: re.Match[str]) -> str:
            line = int(found[1])
            return f"line {self.versions.own_line(line)} of {self.versions.side_at(line).program.name}"

        program = self.versions.side_at(position.line).program
        message = re.sub(r"line (\d+)", place, without_sides(message))
        if position == HARNESS:
            return InputError(message, self.name, hint=hint)
        position = Position(self.versions.own_line(position.line), position.column)
        return Source(program.name, program.text).error(message, position, hint)
