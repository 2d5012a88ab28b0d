"""Writing ghost assignments into a program. The result is always in the .up language."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from . import letters
from . import syntax as ast
from .cfg import Site
from .errors import NOWHERE, Position
from .flat_writer import FALSE, as_names, as_statement, flat_module, up_text
from .program import Program
from .walks import expressions_in, statements_in, statements_of, subexpressions

_IN_A_CONDITION = ("atom", "True", "False")
_EITHER_WAY = ast.Truth(None, NOWHERE)
_TRUE = ast.Truth(True, NOWHERE)


def with_ghosts(program: Program, placement: Mapping[Site, Sequence[tuple[int, str]]]) -> str:
    """`placement` gives, for each site, ghost numbers and the variables that they copy there.

    Where the source has no place for one, or .up cannot say what the source does, the graph is written out instead.
    """
    rewriter = _Rewriter(program, placement)
    is_flat = any(site.where == "node" for site in placement) or not _is_spellable(program)
    if is_flat:
        copies = {site: [letters.Copy(f"%g{number}", x) for number, x in pairs] for site, pairs in placement.items()}
        inserted = {node: copies[site] for node, site in program.graph.sites.items() if site in copies}
        module = flat_module(program, inserted, rewriter.ghosts)
    else:
        module = program.module._replace(procedures=tuple(map(rewriter.procedure, program.module.procedures)))
    return up_text(program, module, rewriter.ghosts, is_flat)


def _is_spellable(program: Program) -> bool:
    module, signature = program.module, program.graph.signature
    if program.language == "up":
        return program.entry is None
    statements = [statement for procedure in module.procedures for statement in statements_of(procedure)]
    parts = (part for statement in statements for whole in expressions_in(statement) for part in subexpressions(whole))
    return not (
        module.definitions
        or ast.TRUTH_NAMES[True] in signature.constants
        or any(
            procedure.name and (procedure.requires or procedure.ensures or procedure.modifies)
            for procedure in module.procedures
        )
        or any(
            isinstance(s, ast.Entries | ast.Goto | ast.Return) or (isinstance(s, ast.While) and s.invariants)
            for s in statements
        )
        or any(
            isinstance(part, ast.Conditional) or (isinstance(part, ast.Equality) and part.of_truths) for part in parts
        )
        or any(map(ast.original, signature.variables[ast.MAIN]))
    )


def copies_of(program: Program, site: Site) -> int:
    """How often an assignment at this site is written. Taking a condition apart repeats its first letters."""
    if site.where not in _IN_A_CONDITION:
        return 1
    rewriter = _Rewriter(program, {site: [(1, "")]})
    for procedure in program.module.procedures:
        rewriter.procedure(procedure)
    return rewriter.written


def _either(first: ast.Block, second: ast.Block) -> ast.If:
    return ast.If((ast.Arm(_EITHER_WAY, first, NOWHERE),), second, NOWHERE)


class _Rewriter:
    """A statement with a site inside it is taken apart into its letters, which keeps its executions."""

    def __init__(self, program: Program, placement: Mapping[Site, Sequence[tuple[int, str]]]) -> None:
        self.program = program
        self.placement = placement
        self.opened = {site.position for site in placement if site.where == "inside"}
        self.opened_atoms = {site.position for site in placement if site.where in _IN_A_CONDITION}
        self.ghosts = sorted({f"%g{number}" for copies in placement.values() for number, _ in copies})
        self.written = 0

    def procedure(self, procedure: ast.Procedure) -> ast.Procedure:
        if procedure.body is None:
            return procedure
        body = self.block(procedure.body, Site(procedure.position, "end"))
        if procedure.name != ast.MAIN:
            return procedure._replace(parameters=procedure.parameters + as_names(self.ghosts), body=body)
        if self.program.language == "up" and not any(self.is_opened(clause.condition) for clause in procedure.ensures):
            return procedure._replace(body=body)
        last = [statement for clause in procedure.ensures for statement in self.statement(clause)]
        return procedure._replace(body=(*body, *last), ensures=())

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
                failure = ast.Assert(FALSE, position), ast.Assume(FALSE, position)
                yield _either((*self.ways(condition, False), *failure), ())
            case ast.Assume(condition, position) | ast.Assert(condition, position):
                yield type(statement)(condition, position)
            case ast.While(condition, body, position):
                body = self.block(body, Site(position, "end"))
                if self.is_opened(condition) and any(isinstance(inner, ast.Jump) for inner in statements_in(body)):
                    leaving = (*self.ways(condition, False), ast.Jump("break", position))
                    yield ast.While(_TRUE, (_either(leaving, self.ways(condition, True)), *body), position)
                elif self.is_opened(condition):
                    yield ast.While(_EITHER_WAY, (*self.ways(condition, True), *body), position)
                    yield from self.ways(condition, False)
                else:
                    yield ast.While(condition, body, position)
            case ast.If():
                yield self.branch(statement)
            case _:
                yield statement

    def simple(self, statement: ast.Assign | ast.Havoc | ast.Call) -> Iterator[ast.Statement]:
        if statement.position in self.opened:
            yield from self.spelled_out(statement.position, "inside")
        elif isinstance(statement, ast.Call) and statement.procedure in self.program.graph.routines:
            yield statement._replace(arguments=statement.arguments + as_names(self.ghosts))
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
        return isinstance(condition, ast.Equality | ast.Relation) and condition.position in self.opened_atoms

    def ways(self, condition: ast.Condition, outcome: bool) -> ast.Block:
        """Statements with the executions on which the condition has this outcome."""
        if not self.is_opened(condition) or isinstance(condition, ast.Truth):
            return (ast.Assume(condition if outcome else ast.Not(condition, NOWHERE), NOWHERE),)
        if isinstance(condition, ast.Not):
            return self.ways(condition.operand, not outcome)
        if isinstance(condition, ast.Junction):
            decisive, result = condition.short_circuits()
            block = self.ways(condition.operands[-1], outcome)
            for operand in reversed(condition.operands[:-1]):
                block = (*self.ways(operand, not decisive), *block)
                block = (_either(self.ways(operand, decisive), block),) if result == outcome else block
            return block
        test, *drop = map(self.letter, self.program.graph.letters[Site(condition.position, str(outcome))])
        after_test = self.copies(Site(condition.position, str(outcome)))
        return (*self.spelled_out(condition.position, "atom"), test, *after_test, *drop)

    def spelled_out(self, position: Position, where: str) -> Iterator[ast.Statement]:
        for index, letter in enumerate(self.program.graph.letters.get(Site(position, where), ()), 1):
            yield self.letter(letter)
            yield from self.copies(Site(position, where, index))

    def letter(self, letter: letters.Letter) -> ast.Statement:
        return as_statement(letter, self.ghosts)
