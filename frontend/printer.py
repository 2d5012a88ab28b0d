"""Syntax trees and letters as text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from . import letters
from . import syntax as ast
from .cfg import Origin

_PRECEDENCE = {"<=>": 1, "=>": 2, "||": 3, "&&": 4}
_BETWEEN_JUNCTIONS, _OPERAND = 4, 5
_INDENT = "  "
_ACCESSES = {
    letters.ROOT: "{0} is a root",
    letters.ALLOCATE: "{0} := alloc()",
    letters.LOAD: "{0} := {field}({1})",
    letters.STORE: "{field}({0}) := {1}",
    letters.FREE: "free({0})",
    letters.MISUSE: "{0} is null or freed",
}


class Printer:
    """Writes .up syntax, or with `boogie` that language's operators. `rename` maps each name on the way out."""

    def __init__(self, boogie: bool = False, rename: Callable[[str], str] = str) -> None:
        self.signs = {"=": "==", "=>": "==>", "<=>": "<==>"} if boogie else {}
        self.rename = rename

    def terms(self, terms: Iterable[ast.Expression]) -> str:
        return ", ".join([self.condition(term) for term in terms])

    def condition(self, expression: ast.Expression, context: int = 0) -> str:
        """Any expression. It gets brackets if it binds no tighter than `context`."""
        match expression:
            case ast.Name(name) | ast.Flag(name):
                return self.rename(name)
            case ast.Apply(symbol, arguments) | ast.Relation(symbol, arguments):
                return f"{self.rename(symbol)}({self.terms(arguments)})"
            case ast.Truth(value):
                return "*" if value is None else ast.TRUTH_NAMES[value]
            case ast.Equality(left, right, equal):
                sign = self.signs.get("=", "=") if equal else "!="
                text, level = f"{self.condition(left, _OPERAND)} {sign} {self.condition(right, _OPERAND)}", _OPERAND
            case ast.Not(operand):
                text = f"!{self.condition(operand, 0 if isinstance(operand, ast.Not) else _OPERAND)}"
                level = _OPERAND
            case ast.Conditional(test, then, otherwise):
                text, level = "if {} then {} else {}".format(*map(self.condition, (test, then, otherwise))), 1
            case ast.Junction(operator, operands):
                level = _PRECEDENCE[operator]
                # Boogie does not let && and || mix without brackets, and they read better with them.
                inner = _BETWEEN_JUNCTIONS if operator in ("&&", "||") else _PRECEDENCE["=>"]
                text = f" {self.signs.get(operator, operator)} ".join([self.condition(o, inner) for o in operands])
        return f"({text})" if level <= context else text

    def step(self, origin: Origin) -> str:
        """A simple statement, or the head of a compound one."""
        match origin:
            case ast.Assign(targets, values):
                return f"{self.terms(targets)} := {self.terms(values)}"
            case ast.Call(_, procedure, _, _, True):
                return f"{self.rename(procedure)} starts"
            case ast.Call(targets, procedure, arguments):
                call = f"{self.rename(procedure)}({self.terms(arguments)})"
                return f"{self.terms(targets)} := {call}" if targets else call
            case ast.Havoc(targets):
                return f"havoc {self.terms(targets)}"
            case ast.Store(target, value):
                return f"{self.condition(target)} := {self.condition(value)}"
            case ast.Free(cell):
                return f"free({self.condition(cell)})"
            case ast.Assert(accessed, _, ast.READ | ast.WRITE as keyword):
                return f"{keyword} {self.condition(accessed)}"
            case ast.Assume(condition, _, keyword) | ast.Assert(condition, _, keyword):
                is_bracketed = keyword in ("assume", "assert") or (not self.signs and keyword != "@post:")
                return (
                    f"{keyword}({self.condition(condition)})"
                    if is_bracketed
                    else f"{keyword} {self.condition(condition)}"
                )
            case ast.Arm(condition):
                return f"if ({self.condition(condition)})"
            case ast.While(condition):
                return f"while ({self.condition(condition)})"
            case ast.Jump(keyword):
                return keyword
            case ast.Return(values):
                return f"return {self.terms(values)}".rstrip()
            case ast.Label(name):
                return f"{self.rename(name)}:"
            case ast.Goto(labels, _, text):
                return text or f"goto {self.terms(labels)}"
            case ast.End():
                return "the program ends"
        return "skip"

    def law(self, law: ast.Law) -> str:
        return f"axiom {f'forall {self.terms(law.variables)} :: ' * bool(law.variables)}{self.condition(law.body)}"

    def block(self, block: ast.Block, indent: str) -> Iterator[str]:
        for statement in block:
            if isinstance(statement, ast.If):
                for index, arm in enumerate(statement.arms):
                    yield f"{indent}{'} else ' if index else ''}{self.step(arm)} {{"
                    yield from self.block(arm.body, indent + _INDENT)
                if statement.otherwise:
                    yield f"{indent}}} else {{"
                    yield from self.block(statement.otherwise, indent + _INDENT)
                yield f"{indent}}}"
            elif isinstance(statement, ast.While):
                yield f"{indent}{self.step(statement)} {{"
                yield from self.block(statement.body, indent + _INDENT)
                yield f"{indent}}}"
            else:
                yield f"{indent}{self.step(statement)}{';' * (not isinstance(statement, ast.Label))}"

    def module(self, module: ast.Module) -> str:
        unique = [name for name in module.constants if name.name in module.unique]
        others = [name for name in module.constants if name.name not in module.unique]
        groups = {"const": others, "const unique": unique, "global": list(module.globals)}
        lines = [f"{keyword} {self.terms(names)};" for keyword, names in groups.items() if names]
        if forest := module.forest:
            roots = f"{self.terms(forest.roots)} " if forest.roots else ""
            lines.append(f"forest {roots}via {self.terms(forest.pointers)} until {self.terms([forest.null])};")
        lines += [f"axiom {axiom.law}({self.rename(axiom.symbol)});" for axiom in module.axioms]
        lines += [f"{self.law(law)};" for law in module.laws]
        *procedures, main = module.procedures
        for name, parameters, results, body, _, requires, ensures, _ in procedures:
            returns = f" returns ({self.terms(results)})" if results else ""
            contract = "".join(f" {self.step(clause)}" for clause in (*requires, *ensures))
            head = f"proc {self.rename(name)}({self.terms(parameters)}){returns}{contract}"
            lines += [f"{head};"] if body is None else [f"{head} {{", *self.block(body, _INDENT), "}", ""]
        return "".join(f"{line}\n" for line in [*lines, *self.block((*(main.body or ()), *main.ensures), "")])


def letter_text(letter: letters.Letter) -> str:
    match letter:
        case letters.Copy(target, source):
            return f"{target} := {source}"
        case letters.Compute(target, function, arguments):
            return f"{target} := {function}({', '.join(arguments)})"
        case letters.Havoc(target):
            return f"havoc {target}"
        case letters.Drop(temporaries):
            return f"drop {', '.join(temporaries)}"
        case letters.Compare(left, right, equal):
            return f"assume({left} {'=' if equal else '!='} {right})"
        case letters.Test(relation, arguments, holds):
            return f"assume({'' if holds else '!'}{relation}({', '.join(arguments)}))"
        case letters.Access(verb, targets, field, arguments):
            return _ACCESSES[verb].format(*targets, *arguments, field=field)
        case letters.End():
            return "end"
    letter = letter.as_written() if isinstance(letter, letters.Call) else letter
    call = f"{letter.procedure}({', '.join(letter.arguments)})"
    return f"{', '.join(letter.targets)} := {call}" if letter.targets else call
