"""The commands that look inside: trace, states, query, graph, export and rules compare."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable

from ...engine.budget import Budget
from ...engine.rulebook.rulebook import Rulebook
from ...engine.workbench import queries
from ...engine.workbench.answering import Facts
from ...frontend.errors import InputError, counted
from ...frontend.source import from_path
from ...report.layout import under
from ...report.pictures.automaton import View
from ...report.pictures.dot import format_of
from ...report.results.base import NO, YES
from ...report.serialise import plain
from .. import inspection
from ..answers import answers
from ..comparing import comparison
from ..options import Options
from ..state_space import State, state_graph, state_space
from .output import Output, encoded


def _trace(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    wanted = inspection.Wanted(arguments.path, arguments.of)
    trace = inspection.trace(rulebook, options, budget, wanted, arguments.ghosts, arguments.show or ())
    return Output(trace.status, str(trace), trace.to_json())


def _states(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    program = rulebook.program
    origins = sorted(program.graph.starts.values(), key=lambda origin: origin.position)
    origins = [origin for origin in origins if arguments.line in (None, origin.position.line)]
    if arguments.line and not origins:
        raise InputError("no statement starts on this line", program.name, arguments.line)
    space = state_space(rulebook, options, budget)
    states = space.at(arguments.line) if arguments.line else space.states
    if arguments.json:
        data = {"file": program.name, "count": len(states), "variants": space.variants}
        return Output(YES, "", data if arguments.count else data | {"states": list(map(_state_json, states))})
    titles: dict[object, str] = {o.position: f"line {o.position.line}: {program.printer().step(o)}" for o in origins}
    groups: dict[object, list[State]] = {position: [] for position in titles}
    for state in states:
        if not state.place.startswith("within"):
            groups.setdefault((state.line, state.column) if state.line else state.place, []).append(state)
    doubtful = 0 if options.proof else sum(not state.certain for state in states)
    text = [f"{program.name}: {counted(len(states), 'state')}{' of a proof' * options.proof}{under(space.variants)}"]
    for key, group in groups.items():
        text.append(f"{titles.get(key, key)}  ({counted(len(group), 'state') if group else 'unreachable'})")
        for state in () if arguments.count else group:
            text.append(f"  {state.number:>4}{'?' if doubtful and not state.certain else ' '} {state}")
    warning = f"{program.name}: warning: {doubtful:,} of these states may be spurious; they are marked with ?"
    return Output(YES, "\n".join(text), remarks=(warning,) if doubtful else ())


def _state_json(state: State) -> dict[str, object]:
    known = {key: getattr(state, key) for key in ("procedure", "line", "column", "place", "certain")}
    return {"state": state.number, **known, "components": plain(state.components)}


def _query(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    program = rulebook.program
    asked = [_prepared(body, arguments.query_rules) for body in arguments.bodies or [None]]
    facts = Facts(program, state_graph(rulebook, options, budget), rulebook.text("vocabulary"))
    with budget.phase("query"):
        results = [answers(facts, query, checks_certainty=not options.proof) for query in asked]
    warnings = list(dict.fromkeys(warning for found in results for warning in found.warnings))
    data = {"file": program.name, "answers": plain(list(results[0])), "warnings": warnings, "variants": rulebook.names}
    texts = list(map(repr, results))
    if len(results) > 1:
        pairs = list(zip(arguments.bodies, results, strict=True))
        data["queries"] = [{"query": body, "answers": plain(list(found))} for body, found in pairs]
        texts = [f"?- {body}\n{found!r}" for body, found in pairs]
    text = "\n\n".join(texts) + (f"\n{under(rulebook.names).strip()}" if rulebook.names else "")
    return Output(YES if all(results) else NO, text, data, tuple(f"warning: {warning}" for warning in warnings))


def _prepared(body: str | None, path: str | None) -> queries.Query:
    if body and not path and (body.endswith(".lp") or os.path.isfile(body)):
        body, path = None, body
    return queries.prepare(body, from_path(path) if path else None)


def _graph(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    form = arguments.format or format_of(arguments.output or "")
    view = View(tuple(line for lines in arguments.lines or () for line in lines), arguments.where, arguments.collapse)
    wanted = inspection.Wanted(arguments.path, arguments.of)
    return _written(arguments, inspection.picture(rulebook, options, budget, arguments.kind, wanted, view).render(form))


def _export(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    return _written(arguments, encoded(inspection.export(rulebook, options, budget, arguments.to)))


def _written(arguments: Namespace, content: bytes) -> Output:
    return Output(YES, files=((arguments.output, content),)) if arguments.output else Output(YES, content)


def _compare(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    rule_sets = [
        [label] if os.path.isfile(label) else label.split(",") for label in (arguments.first, arguments.second)
    ]
    result = comparison(rulebook, options, budget, rule_sets)
    remarks = tuple(f"{result.file}: warning: {text}" for text in result.warnings)
    return Output(result.status, str(result), result.to_json(), remarks)


COMMANDS: dict[str, Callable[[Namespace, Rulebook, Options, Budget], Output]] = {
    "trace": _trace,
    "states": _states,
    "query": _query,
    "graph": _graph,
    "export": _export,
    "rules": _compare,
}
