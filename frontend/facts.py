"""A program as ASP facts. Its names are always strings there, never identifiers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from . import letters
from .cfg import Graph
from .program import Program


def quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def nested(values: Sequence[str]) -> str:
    """A list in the form that the rules take apart: (), a, (a,b), (a,(b,c)) and so on."""
    if len(values) < 2:
        return values[0] if values else "()"
    return "".join(f"({value}," for value in values[:-1]) + values[-1] + ")" * (len(values) - 1)


def routine_name(name: str) -> str:
    """The main program is the identifier `main`, so it differs from a procedure "main"."""
    return quoted(name) if name else "main"


def signature_facts(program: Program) -> Iterator[str]:
    signature = program.graph.signature
    variables = {name: None for routine in program.graph.routines.values() for name in routine.variables}
    yield from (f"variable({quoted(name)})." for name in variables)
    yield from (f"constant({quoted(name)})." for name in signature.constants)
    yield from (f"distinct({quoted(name)})." for name in signature.distinct)
    yield from (f"arity({quoted(name)},{n})." for name, n in (signature.functions | signature.relations).items())
    yield from (f"axiom({law_term(axiom.law)},{quoted(axiom.symbol)})." for axiom in program.module.axioms)
    if forest := program.module.forest:
        yield f"null({quoted(forest.null.name)})."
        yield from (f"pointer({quoted(name)})." for name, _ in forest.pointers)


def law_term(law: str) -> str:
    """The name of a law is an identifier, if ASP can spell it as one."""
    return law if re.fullmatch(r"_*[a-z][A-Za-z0-9_']*", law) and law != "not" else quoted(law)


def access_term(letter: letters.Access, results: Iterable[str], operands: Iterable[str]) -> str:
    return f"{letter.verb}({','.join([*results, *([quoted(letter.field)] if letter.field else []), *operands])})"


def letter_term(letter: letters.Letter | None) -> str:
    def names(items: Sequence[str]) -> str:
        return nested([quoted(item) for item in items])

    match letter:
        case letters.Copy(target, source):
            return f"copy({quoted(target)},{quoted(source)})"
        case letters.Compute(target, function, arguments):
            return f"compute({quoted(target)},{quoted(function)},{names(arguments)})"
        case letters.Havoc(target):
            return f"havoc({quoted(target)})"
        case letters.Drop(temporaries):
            return f"drop({names(temporaries)})"
        case letters.Compare(left, right, equal):
            return f"{'equal' if equal else 'differ'}({quoted(left)},{quoted(right)})"
        case letters.Test(relation, arguments, holds):
            return f"test({quoted(relation)},{names(arguments)},{str(holds).lower()})"
        case letters.Call():
            targets, procedure, arguments, _, _ = letter.as_written()
            return f"call({names(targets)},{quoted(procedure)},{names(arguments)})"
        case letters.Invoke(targets, procedure, arguments):
            return f"invoke({names(targets)},{quoted(procedure)},{names(arguments)})"
        case letters.Access():
            return access_term(letter, map(quoted, letter.targets), map(quoted, letter.arguments))
        case letters.End():
            return "end"
    return "skip"


def graph_facts(graph: Graph) -> Iterator[str]:
    shared = graph.signature.globals
    yield from (f"global({quoted(name)})." for name in shared)
    for routine in graph.routines.values():
        name = routine_name(routine.name)
        yield f"procedure({name},{routine.entry},{routine.exit})."
        yield from (f"local({name},{quoted(variable)})." for variable in routine.variables)
        for role, names in (("parameter", routine.parameters), ("result", routine.results)):
            yield from (f"{role}({name},{i},{quoted(x)})." for i, x in enumerate(names, 1) if x not in shared)
    yield from (f"node({node},{routine_name(owner)})." for node, owner in enumerate(graph.owner))
    yield from (f"edge({edge.source},{letter_term(edge.letter)},{edge.target})." for edge in graph.edges())
    for node, origin in sorted(graph.starts.items()):
        yield f"position({node},{origin.position.line},{origin.position.column})."
    yield from (f"loop_head({node})." for node in graph.loop_heads)
    yield from (f"assertion({a.statement.position.line},{a.node},{a.failure})." for a in graph.assertions)
