"""Writing a control-flow graph as a .up program with the same letters: one statement for each, joined by `goto`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from . import letters
from . import syntax as ast
from .cfg import Edge, Routine
from .errors import NOWHERE
from .printer import Printer
from .program import Program

_KEYWORDS = re.compile("skip|havoc|assume|assert|if|then|else|while|proc|returns|const|axiom|true|false|not|and|or")
_MAX_NESTING = 8
FALSE = ast.Truth(False, NOWHERE)


def as_names(names: Sequence[str]) -> tuple[ast.Name, ...]:
    return tuple(ast.Name(name, NOWHERE) for name in names)


def as_statement(letter: letters.Letter, ghosts: Sequence[str] = ()) -> ast.Statement:
    """A call also passes the `ghosts`."""
    letter = letter.as_written() if isinstance(letter, letters.Call) else letter
    targets, operands = as_names(letters.writes(letter)), as_names(letters.reads(letter))
    match letter:
        case letters.Copy():
            return ast.Assign(targets, operands, NOWHERE)
        case letters.Compute(_, function):
            return ast.Assign(targets, (ast.Apply(function, operands, NOWHERE),), NOWHERE)
        case letters.Compare(_, _, equal):
            return ast.Assume(ast.Equality(operands[0], operands[1], equal, NOWHERE), NOWHERE)
        case letters.Test(relation, _, holds):
            atom = ast.Relation(relation, operands, NOWHERE)
            return ast.Assume(atom if holds else ast.Not(atom, NOWHERE), NOWHERE)
        case letters.Call(_, procedure):
            return ast.Call(targets, procedure, operands + as_names(ghosts), NOWHERE)
        case letters.Invoke(_, procedure):
            return ast.Call(targets, procedure, operands, NOWHERE)
    return ast.Havoc(targets, NOWHERE) if targets else ast.Skip(NOWHERE)


def flat_module(
    program: Program, inserted: Mapping[int, Sequence[letters.Letter]], ghosts: Sequence[str]
) -> ast.Module:
    """With the letters `inserted` on leaving some nodes, and with `ghosts` as extra parameters."""
    procedures = []
    for procedure in program.module.procedures:
        bare = procedure._replace(requires=(), ensures=(), modifies=())
        if routine := program.graph.routines.get(procedure.name):
            parameters = procedure.parameters + as_names(ghosts if procedure.name else ())
            bare = bare._replace(parameters=parameters, body=tuple(_Walk(program, routine, inserted, ghosts).run()))
        procedures.append(bare)
    return program.module._replace(procedures=tuple(procedures), laws=tuple(program.own_laws()))


class _Walk:
    """A node that several edges enter gets a label. The others are written where their one edge leads to them."""

    def __init__(
        self,
        program: Program,
        routine: Routine,
        inserted: Mapping[int, Sequence[letters.Letter]],
        ghosts: Sequence[str],
    ) -> None:
        self.graph, self.routine, self.inserted, self.ghosts = program.graph, routine, inserted, ghosts
        self.failures = {assertion.failure for assertion in self.graph.assertions}
        self.entering = Counter([routine.entry])
        pending = [routine.entry]
        for node in pending:
            targets = [edge.target for edge in self.graph.outgoing[node]]
            pending += [target for target in dict.fromkeys(targets) if target not in self.entering]
            self.entering.update(targets)
        self.labels: dict[int, ast.Name] = {}
        self.waiting: list[int] = []

    def run(self) -> Iterator[ast.Statement]:
        statements = self.straight(self.routine.entry)
        for node in self.waiting:
            if statements[-1:] == [ast.Goto((self.labels[node],), NOWHERE)]:
                statements.pop()
            statements += [ast.Label(self.labels[node].name, NOWHERE), *self.straight(node)]
        return iter(statements[:-1] if isinstance(statements[-1], ast.Return) else statements)

    def goto(self, node: int) -> ast.Goto:
        if node not in self.labels:
            self.labels[node] = ast.Name(f"L{len(self.labels) + 1}", NOWHERE)
            self.waiting.append(node)
        return ast.Goto((self.labels[node],), NOWHERE)

    def written(self, edge: Edge) -> list[ast.Statement]:
        return [as_statement(edge.letter, self.ghosts)] if edge.letter else []

    def straight(self, node: int, depth: int = 0) -> list[ast.Statement]:
        """From `node` to the next label. At a fork, each way but the last is an `if` that does not fall through."""
        statements: list[ast.Statement] = []
        while True:
            statements += map(as_statement, self.inserted.get(node, ()))
            if not self.graph.outgoing[node]:
                failure = [ast.Assert(FALSE, NOWHERE)] if node in self.failures else []
                end = ast.Return((), NOWHERE) if node == self.routine.exit else ast.Assume(FALSE, NOWHERE)
                return [*statements, *failure, end]
            *others, last = sorted(self.graph.outgoing[node], key=lambda edge: bool(self.graph.outgoing[edge.target]))
            if len(others) == 1 and _are_opposite(others[0].letter, last.letter):
                statements += self.either(others[0], last, depth)
            else:
                ways = [[*self.written(edge), *self.onward(edge.target, depth)] for edge in others]
                statements += [*(_when(ast.Truth(None, NOWHERE), way) for way in ways), *self.written(last)]
            node = last.target
            if self.entering[node] > 1:
                return [*statements, self.goto(node)]

    def either(self, first: Edge, last: Edge, depth: int) -> list[ast.Statement]:
        [test], [opposite] = self.written(first), self.written(last)
        assert isinstance(test, ast.Assume) and isinstance(opposite, ast.Assume)
        if first.target in self.failures and first.target not in self.inserted:
            return [ast.Assert(opposite.condition, NOWHERE), opposite]
        return [_when(test.condition, self.onward(first.target, depth))]

    def onward(self, node: int, depth: int) -> list[ast.Statement]:
        is_shared = self.entering[node] > 1 or depth >= _MAX_NESTING
        return [self.goto(node)] if is_shared else self.straight(node, depth + 1)


def _when(condition: ast.Condition, body: Sequence[ast.Statement]) -> ast.If:
    return ast.If((ast.Arm(condition, tuple(body), NOWHERE),), (), NOWHERE)


def _are_opposite(letter: letters.Letter | None, other: letters.Letter | None) -> bool:
    if not isinstance(letter, letters.Compare | letters.Test) or type(other) is not type(letter):
        return False
    return other == (*letter[:2], not letter[2])


def up_text(program: Program, module: ast.Module, ghosts: Sequence[str], is_flat: bool) -> str:
    """`module` is made from the program's. In a flat one, `true` and `false` are constants like any other."""
    respelling = _Respelling(program, ghosts, is_flat)
    literals = [name for name in program.graph.signature.constants if ast.is_literal(name) and respelling(name) != name]
    module = module._replace(constants=module.constants + as_names(literals), unique=(*module.unique, *literals))
    return Printer(rename=respelling).module(module)


class _Respelling:
    """Gives a fresh name to a ghost, a temporary, and whatever else .up cannot spell."""

    def __init__(self, program: Program, ghosts: Sequence[str], is_flat: bool) -> None:
        self.ghosts = ghosts
        self.keeps_names = program.language == "up" and not is_flat
        self.taken = program.graph.names()
        self.spellings: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        is_ours = letters.is_temporary(name)
        if not is_ours and (self.keeps_names or not (re.search(r"[^\w']|^'", name) or _KEYWORDS.fullmatch(name))):
            return name
        if name not in self.spellings:
            stem = re.sub(r"[^\w']|^'", "_", name.replace("-", "minus_")) + "_" * name.isalpha()
            if is_ours:
                stem = f"t{name[1:]}" if name[1:].isdigit() else "g" if len(self.ghosts) == 1 else name[1:]
            self.spellings[name] = next(fresh for n in count() if (fresh := stem + "_" * n) not in self.taken)
            self.taken.add(self.spellings[name])
        return self.spellings[name]
