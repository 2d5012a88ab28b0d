"""Syntax trees and letters as text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from . import letters
from . import syntax as ast
from .cfg import Origin

_PRECEDENCE = {"=>": 1, "||": 2, "&&": 3}
_INDENT = "  "


class Printer:
    """Writes .up syntax, or with `boogie` that language's operators. `rename` maps each name on the way out."""

    def __init__(self, boogie: bool = False, rename: Callable[[str], str] = str) -> None:
        self.equal = "==" if boogie else "="
        self.implies = "==>" if boogie else "=>"
        self.rename = rename

    def terms(self, terms: Iterable[ast.Term]) -> str:
        return ", ".join([self.term(term) for term in terms])

    def term(self, term: ast.Term) -> str:
        if isinstance(term, ast.Name):
            return self.rename(term.name)
        return f"{self.rename(term.function)}({self.terms(term.arguments)})"

    def condition(self, condition: ast.Condition, context: int = 0) -> str:
        match condition:
            case ast.Truth(value):
                return "*" if value is None else str(value).lower()
            case ast.Relation(relation, arguments):
                return f"{self.rename(relation)}({self.terms(arguments)})"
            case ast.Equality(left, right, equal):
                return f"{self.term(left)} {self.equal if equal else '!='} {self.term(right)}"
            case ast.Not(operand):
                inner = self.condition(operand)
                return f"!({inner})" if isinstance(operand, ast.Equality | ast.Junction) else f"!{inner}"
        level = _PRECEDENCE[condition.operator]
        sign = self.implies if condition.operator == "=>" else condition.operator
        # Boogie does not let && and || mix without brackets, and they read better with them.
        text = f" {sign} ".join([self.condition(operand, 3 if level > 1 else 1) for operand in condition.operands])
        return f"({text})" if level <= context else text

    def step(self, origin: Origin) -> str:
        """A simple statement, or the head of a compound one."""
        match origin:
            case ast.Assign(targets, values):
                return f"{self.terms(targets)} := {self.terms(values)}"
            case ast.Call(targets, procedure, arguments):
                call = f"{self.rename(procedure)}({self.terms(arguments)})"
                return f"{self.terms(targets)} := {call}" if targets else call
            case ast.Havoc(targets):
                return f"havoc {self.terms(targets)}"
            case ast.Assume(condition):
                return f"assume({self.condition(condition)})"
            case ast.Assert(condition, _, is_post):
                if is_post:
                    return f"{'@post:' if self.equal == '=' else 'ensures'} {self.condition(condition)}"
                return f"assert({self.condition(condition)})"
            case ast.Arm(condition):
                return f"if ({self.condition(condition)})"
            case ast.While(condition):
                return f"while ({self.condition(condition)})"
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
                yield f"{indent}{self.step(statement)};"

    def module(self, module: ast.Module) -> str:
        lines = [f"const {self.terms(module.constants)};"] if module.constants else []
        lines += [f"axiom {axiom.law}({self.rename(axiom.symbol)});" for axiom in module.axioms]
        lines += [f"{self.law(law)};" for law in module.laws]
        *procedures, main = module.procedures
        for name, parameters, results, body, _ in procedures:
            returns = f" returns ({self.terms(results)})" if results else ""
            head = f"proc {self.rename(name)}({self.terms(parameters)}){returns}"
            lines += [f"{head};"] if body is None else [f"{head} {{", *self.block(body, _INDENT), "}", ""]
        return "".join(f"{line}\n" for line in [*lines, *self.block(main.body or (), "")])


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
        case letters.End():
            return "end"
    call = f"{letter.procedure}({', '.join(letter.arguments)})"
    return f"{', '.join(letter.targets)} := {call}" if letter.targets else call
