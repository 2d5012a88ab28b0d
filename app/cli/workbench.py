"""The commands that look inside: trace, states, query, graph and export."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable

from ...engine.budget import Budget, LimitReached
from ...engine.coherence.decision import find_violation, refuse_axioms
from ...engine.coherence.placement import place_in_execution
from ...engine.executions.branch_decisions import execution_along
from ...engine.executions.execution import Execution, is_folded
from ...engine.executions.replay import Replayer
from ...engine.rulebook.rulebook import Rulebook
from ...engine.safety.verification import first_counterexample
from ...engine.workbench import queries
from ...engine.workbench.answering import Facts
from ...engine.workbench.exploration import explore
from ...engine.workbench.tracing import follow
from ...frontend.errors import InputError, counted
from ...frontend.letters import Copy
from ...frontend.source import from_path
from ...report import pictures
from ...report.chc import horn_clauses
from ...report.layout import indented, under
from ...report.results.base import NO, YES
from ...report.serialise import plain
from ...report.traces import row_json, trace_lines, trace_rows
from ..answers import answers
from ..options import Options
from ..state_space import State, program_facts, state_space
from .output import Output, encoded
from .rule_files import compare


def _chosen_execution(
    arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget
) -> tuple[str, Execution]:
    """What the execution is, in words, and the execution."""
    program = rulebook.program
    if arguments.ghosts or arguments.of == "violation":
        refuse_axioms(rulebook)
    if arguments.path is not None:
        return f"the path `{arguments.path}`", execution_along(program.graph, arguments.path)
    defaults = ["counterexample"] * (not arguments.ghosts) + ["violation"] * (
        not program.all_laws() and not rulebook.has_heap
    )
    for witness in [arguments.of] if arguments.of else defaults:
        try:
            execution = _witness(witness, rulebook, options, budget)
        except LimitReached as limit:
            why = f"could not tell whether there is a {witness}: {limit}"
            raise LimitReached(f"{why}; choose an execution with --path or --of") from None
        if is_folded(execution):
            raise InputError(f"the {witness} is too long to write out", program.name)
        if execution:
            return "a counterexample" if witness == "counterexample" else "a violation of coherence", execution
    if arguments.of:
        raise InputError(f"the program has no {arguments.of}", program.name, hint="choose an execution with --path")
    return "the shortest path", execution_along(program.graph, "")


def _witness(witness: str, rulebook: Rulebook, options: Options, budget: Budget) -> Execution:
    """Empty if there is none."""
    if witness == "counterexample":
        return first_counterexample(rulebook, budget, options.max_ghosts)
    found = find_violation(rulebook, budget)
    return found[1] if found else ()


def _trace(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    program = rulebook.program
    what, execution = _chosen_execution(arguments, rulebook, options, budget)
    copies, status = {}, YES
    if arguments.ghosts:
        replayer = Replayer(rulebook, budget)
        placed = place_in_execution(replayer, replayer.unfold(execution), options.max_ghosts)
        stem = program.graph.unused_stem("g")
        copies = {event: [Copy(f"{stem}{ghost}", x) for ghost, x in pairs] for event, pairs in (placed or {}).items()}
        if placed is None:
            what, status = f"{what}, which {counted(options.max_ghosts, 'ghost')} cannot make coherent", NO
        else:
            what += f", with {counted(sum(map(len, placed.values())), 'ghost assignment')}"
    rows = trace_rows(program, execution, follow(rulebook, budget, execution, copies, arguments.show or ()))
    text = "\n".join([f"{program.name}: {what}{under(rulebook.names)}", *indented(trace_lines(rows))])
    data = {"file": program.name, "execution": what, "trace": list(map(row_json, rows)), "variants": rulebook.names}
    return Output(status, text, data)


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
    text = [f"{program.name}: {counted(len(states), 'state')}{under(space.variants)}"]
    for key, group in groups.items():
        text.append(f"{titles.get(key, key)}  ({counted(len(group), 'state') if group else 'unreachable'})")
        text += [] if arguments.count else [f"  {state.number:>4}  {state}" for state in group]
    return Output(YES, "\n".join(text))


def _state_json(state: State) -> dict[str, object]:
    where = {key: getattr(state, key) for key in ("procedure", "line", "column", "place")}
    return {"state": state.number, **where, "components": plain(state.components)}


def _query(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    program = rulebook.program
    asked = [_prepared(body, arguments.query_rules) for body in arguments.bodies or [None]]
    facts = Facts(program, explore(rulebook, budget), rulebook.text("vocabulary"))
    with budget.phase("query"):
        results = [answers(facts, query) for query in asked]
    data = {"file": program.name, "answers": plain(list(results[0])), "variants": rulebook.names}
    texts = list(map(repr, results))
    if len(results) > 1:
        pairs = list(zip(arguments.bodies, results, strict=True))
        data["queries"] = [{"query": body, "answers": plain(list(found))} for body, found in pairs]
        texts = [f"?- {body}\n{found!r}" for body, found in pairs]
    remarks = dict.fromkeys(f"warning: {warning}" for found in results for warning in found.warnings)
    text = "\n\n".join(texts) + (f"\n{under(rulebook.names).strip()}" if rulebook.names else "")
    return Output(YES if all(results) else NO, text, data, tuple(remarks))


def _prepared(body: str | None, path: str | None) -> queries.Query:
    if body and not path and (body.endswith(".lp") or os.path.isfile(body)):
        body, path = None, body
    return queries.prepare(body, from_path(path) if path else None)


def _graph(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    program = rulebook.program
    suffix = os.path.splitext(arguments.output or "")[1][1:].lower()
    form = arguments.format or {"": "dot", "gv": "dot"}.get(suffix, suffix)
    if form not in ("dot", "svg", "png"):
        raise InputError(f"cannot draw a .{form} file", hint="use .dot, .svg or .png, or give --format")
    if arguments.kind == "terms":
        what, execution = _chosen_execution(arguments, rulebook, options, budget)
        dot = pictures.term_graph(Replayer(rulebook, budget).unfold(execution), what)
    elif arguments.kind == "automaton":
        dot = pictures.product_automaton(program, explore(rulebook, budget), rulebook.names)
    else:
        dot = pictures.control_flow(program)
    return _written(arguments, pictures.rendered(dot, form))


def _export(arguments: Namespace, rulebook: Rulebook, options: Options, budget: Budget) -> Output:
    program = rulebook.program
    if arguments.to == "states":
        return _written(arguments, encoded(state_space(rulebook, options, budget).to_asp()))
    if arguments.to == "chc" and options.rules:
        raise InputError("rule variants cannot be written as Horn clauses")
    text = horn_clauses(program) if arguments.to == "chc" else "\n".join([*program_facts(program), ""])
    return _written(arguments, encoded(text))


def _written(arguments: Namespace, content: bytes) -> Output:
    return Output(YES, files=((arguments.output, content),)) if arguments.output else Output(YES, content)


COMMANDS: dict[str, Callable[[Namespace, Rulebook, Options, Budget], Output]] = {
    "trace": _trace,
    "states": _states,
    "query": _query,
    "graph": _graph,
    "export": _export,
    "rules": compare,
}
