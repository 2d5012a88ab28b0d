"""Writing ghost assignments into a program. The result is always in the .up language."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, count

from . import letters
from . import syntax as ast
from .cfg import Site
from .errors import Position
from .printer import Printer
from .program import Program

_KEYWORDS = re.compile("skip|havoc|assume|assert|if|then|else|while|proc|returns|const|axiom|true|false|not|and|or")
_IN_A_CONDITION = ("atom", "True", "False")
_NOWHERE = Position(0, 0)
_EITHER_WAY = ast.Truth(None, _NOWHERE)
_FALSE = ast.Truth(False, _NOWHERE)


def with_ghosts(program: Program, placement: Mapping[Site, Sequence[tuple[int, str]]]) -> str:
    """`placement` gives, for each site, ghost numbers and the variables that they copy there."""
    rewriter = _Rewriter(program, placement)
    procedures = tuple(map(rewriter.procedure, program.module.procedures))
    return Printer(rename=rewriter.spelling).module(program.module._replace(procedures=procedures))


def copies_of(program: Program, site: Site) -> int:
    """How often an assignment at this site is written. Taking a condition apart repeats its first letters."""
    if site.where not in _IN_A_CONDITION:
        return 1
    rewriter = _Rewriter(program, {site: [(1, "")]})
    for procedure in program.module.procedures:
        rewriter.procedure(procedure)
    return rewriter.written


def _names(names: Sequence[str]) -> tuple[ast.Name, ...]:
    return tuple(ast.Name(name, _NOWHERE) for name in names)


def _either(first: ast.Block, second: ast.Block) -> ast.If:
    return ast.If((ast.Arm(_EITHER_WAY, first, _NOWHERE),), second, _NOWHERE)


class _Rewriter:
    """A statement with a site inside it is taken apart into its letters, which keeps its executions."""

    def __init__(self, program: Program, placement: Mapping[Site, Sequence[tuple[int, str]]]) -> None:
        self.program = program
        self.placement = placement
        self.opened = {site.position for site in placement if site.where == "inside"}
        self.opened_atoms = {site.position for site in placement if site.where in _IN_A_CONDITION}
        self.ghosts = sorted({f"%g{number}" for copies in placement.values() for number, _ in copies})
        self.taken = program.graph.names()
        self.spellings: dict[str, str] = {}
        self.written = 0

    def spelling(self, name: str) -> str:
        """A fresh name for a ghost, a temporary, or a Boogie name that .up cannot spell."""
        is_ours = letters.is_temporary(name)
        if not is_ours and (self.program.language == "up" or not (re.search(r"\W", name) or _KEYWORDS.fullmatch(name))):
            return name
        if name not in self.spellings:
            stem = re.sub(r"\W", "_", name) + "_"
            if is_ours:
                stem = f"t{name[1:]}" if name[1:].isdigit() else "g" if len(self.ghosts) == 1 else name[1:]
            self.spellings[name] = next(fresh for n in count() if (fresh := stem + "_" * n) not in self.taken)
            self.taken.add(self.spellings[name])
        return self.spellings[name]

    def procedure(self, procedure: ast.Procedure) -> ast.Procedure:
        if procedure.body is None:
            return procedure
        if procedure.name != ast.MAIN:
            body = self.block(procedure.body, Site(procedure.position, "end"))
            return procedure._replace(parameters=procedure.parameters + _names(self.ghosts), body=body)
        pairs = combinations(_names(self.program.module.unique), 2)
        unique = [ast.Assume(ast.Equality(left, right, False, _NOWHERE), _NOWHERE) for left, right in pairs]
        body = (*unique, *self.block(procedure.body, Site(procedure.position, "last")))
        # @post moves to the end when it is read, so only the last statement may stay one.
        plain = [item._replace(is_post=False) if isinstance(item, ast.Assert) else item for item in body[:-1]]
        return procedure._replace(body=(*plain, *body[-1:]))

    def copies(self, site: Site) -> Iterator[ast.Statement]:
        for number, variable in self.placement.get(site, ()):
            self.written += 1
            yield self.letter(letters.Copy(f"%g{number}", variable))

    def block(self, block: ast.Block, end: Site) -> ast.Block:
        result: list[ast.Statement] = []
        for statement in block:
            result += [*self.copies(Site(statement.position, "before")), *self.statement(statement)]
        return (*result, *self.copies(end))

    def statement(self, statement: ast.Statement) -> Iterator[ast.Statement]:
        match statement:
            case ast.Assign() | ast.Havoc() | ast.Call():
                yield from self.simple(statement)
            case ast.Assume(condition) if self.is_opened(condition):
                yield from self.ways(condition, True)
            case ast.Assert(condition, position) if self.is_opened(condition):
                failure = ast.Assert(_FALSE, position), ast.Assume(_FALSE, position)
                yield _either((*self.ways(condition, False), *failure), ())
            case ast.While(condition, body, position):
                body = self.block(body, Site(position, "end"))
                if self.is_opened(condition):
                    yield ast.While(_EITHER_WAY, (*self.ways(condition, True), *body), position)
                    yield from self.ways(condition, False)
                else:
                    yield ast.While(condition, body, position)
            case ast.If():
                yield self.branch(statement)
            case _:
                yield statement

    def simple(self, statement: ast.Assign | ast.Havoc | ast.Call) -> Iterator[ast.Statement]:
        if statement.position in self.opened or (isinstance(statement, ast.Assign) and len(statement.targets) > 1):
            yield from self.spelled_out(letters.statement_letters(statement), statement.position, "inside")
        elif isinstance(statement, ast.Call) and statement.has_body:
            yield statement._replace(arguments=statement.arguments + _names(self.ghosts))
        else:
            yield statement

    def branch(self, statement: ast.If) -> ast.If:
        result = ast.If((), self.block(statement.otherwise, Site(statement.position, "else")), statement.position)
        for condition, body, position in reversed(statement.arms):
            body = self.block(body, Site(position, "end"))
            if self.is_opened(condition):
                rest = (result,) if result.arms else result.otherwise
                result = _either((*self.ways(condition, True), *body), (*self.ways(condition, False), *rest))
            else:
                result = result._replace(arms=(ast.Arm(condition, body, position), *result.arms))
        return result

    def is_opened(self, condition: ast.Condition) -> bool:
        if isinstance(condition, ast.Junction):
            return any(map(self.is_opened, condition.operands))
        if isinstance(condition, ast.Not):
            return self.is_opened(condition.operand)
        return condition.position in self.opened_atoms

    def ways(self, condition: ast.Condition, outcome: bool) -> ast.Block:
        """Statements with the executions on which the condition has this outcome."""
        if not self.is_opened(condition) or isinstance(condition, ast.Truth):
            return (ast.Assume(condition if outcome else ast.Not(condition, _NOWHERE), _NOWHERE),)
        if isinstance(condition, ast.Not):
            return self.ways(condition.operand, not outcome)
        if isinstance(condition, ast.Junction):
            decisive, result = condition.short_circuits()
            block = self.ways(condition.operands[-1], outcome)
            for operand in reversed(condition.operands[:-1]):
                block = (*self.ways(operand, not decisive), *block)
                block = (_either(self.ways(operand, decisive), block),) if result == outcome else block
            return block
        operands, endings = letters.atom_letters(condition)
        test, *drop = map(self.letter, endings[outcome])
        after_test = self.copies(Site(condition.position, str(outcome)))
        return (*self.spelled_out(operands, condition.position, "atom"), test, *after_test, *drop)

    def spelled_out(self, sequence: list[letters.Letter], position: Position, where: str) -> Iterator[ast.Statement]:
        for index, letter in enumerate(sequence, 1):
            yield self.letter(letter)
            yield from self.copies(Site(position, where, index))

    def letter(self, letter: letters.Letter) -> ast.Statement:
        targets, operands = _names(letters.writes(letter)), _names(letters.reads(letter))
        match letter:
            case letters.Copy():
                return ast.Assign(targets, operands, _NOWHERE)
            case letters.Compute(_, function):
                return ast.Assign(targets, (ast.Apply(function, operands, _NOWHERE),), _NOWHERE)
            case letters.Compare(_, _, equal):
                return ast.Assume(ast.Equality(operands[0], operands[1], equal, _NOWHERE), _NOWHERE)
            case letters.Test(relation, _, holds):
                atom = ast.Relation(relation, operands, _NOWHERE)
                return ast.Assume(atom if holds else ast.Not(atom, _NOWHERE), _NOWHERE)
            case letters.Call(_, procedure):
                return ast.Call(targets, procedure, operands + _names(self.ghosts), _NOWHERE)
            case letters.Invoke(_, procedure):
                return ast.Call(targets, procedure, operands, _NOWHERE, has_body=False)
        return ast.Havoc(targets, _NOWHERE)
