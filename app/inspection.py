"""Looking inside a program: traces, pictures and exports. Both the API and the command line come through here."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..engine.budget import Budget, LimitReached
from ..engine.coherence.decision import find_violation, refuse_axioms
from ..engine.coherence.placement import place_in_execution
from ..engine.executions.branch_decisions import execution_along
from ..engine.executions.execution import Execution, is_folded
from ..engine.executions.replay import Replayer
from ..engine.rulebook.rulebook import Rulebook
from ..engine.safety.confirmation import Confirmer
from ..engine.safety.evidence import Finding
from ..engine.safety.verification import first_counterexample
from ..engine.workbench import queries
from ..engine.workbench.answering import Facts, answer
from ..engine.workbench.exploration import StateGraph
from ..engine.workbench.tracing import follow
from ..frontend.errors import InputError, counted
from ..frontend.letters import Copy
from ..report.chc import horn_clauses
from ..report.counterexamples import story
from ..report.pictures.automaton import View, product_automaton
from ..report.pictures.control_flow import control_flow
from ..report.pictures.dot import Picture
from ..report.pictures.heaps import heap_steps
from ..report.pictures.terms import term_graph
from ..report.results.trace import Trace
from ..report.traces import trace_rows
from .options import Options
from .state_space import program_facts, state_graph, state_space

WITNESSES = ("counterexample", "violation")
PICTURES = ("cfg", "automaton", "terms", "heap")
EXPORTS = ("facts", "states", "chc")


class Wanted(NamedTuple):
    """Which execution: the one along a `path` of decisions, or that `of` a witness, or else the first there is."""

    path: str | None = None
    of: str | None = None


def _one_of(word: str, words: Sequence[str], what: str) -> None:
    if word not in words:
        raise InputError(f"`{word}` is no {what}", hint=f"choose from {', '.join(words)}")


def _execution(
    rulebook: Rulebook, options: Options, budget: Budget, wanted: Wanted, ghosts: bool = False
) -> tuple[str, Execution]:
    """What it is, in words, and the execution."""
    program, (path, of) = rulebook.program, wanted
    _one_of(of or WITNESSES[0], WITNESSES, "kind of witness")
    if ghosts or of == "violation":
        refuse_axioms(rulebook)
    if path is not None:
        return f"the path `{path}`", execution_along(program.graph, path)
    has_coherence = not program.all_laws() and not rulebook.has_heap
    for witness in [of] if of else ["counterexample"] * (not ghosts) + ["violation"] * has_coherence:
        try:
            execution = _witness(witness, rulebook, options, budget)
        except LimitReached as limit:
            why = f"could not tell whether there is a {witness}: {limit}"
            raise LimitReached(f"{why}; choose an execution with --path or --of") from None
        if is_folded(execution):
            raise InputError(f"the {witness} is too long to write out", program.name)
        if execution:
            return "a counterexample" if witness == "counterexample" else "a violation of coherence", execution
    if of:
        raise InputError(f"the program has no {of}", program.name, hint="choose an execution with --path")
    return "the shortest path", execution_along(program.graph, "")


def _witness(witness: str, rulebook: Rulebook, options: Options, budget: Budget) -> Execution:
    """Empty if there is none."""
    if witness == "counterexample":
        return first_counterexample(rulebook, budget, options.max_ghosts)
    found = find_violation(rulebook, budget)
    return found[1] if found else ()


def trace(
    rulebook: Rulebook, options: Options, budget: Budget, wanted: Wanted, ghosts: bool, show: Sequence[str]
) -> Trace:
    program, copies, lacks_ghosts = rulebook.program, {}, False
    what, execution = _execution(rulebook, options, budget, wanted, ghosts)
    if ghosts:
        replayer, stem = Replayer(rulebook, budget), program.graph.unused_stem("g")
        placed = place_in_execution(replayer, replayer.unfold(execution), options.max_ghosts)
        copies = {event: [Copy(f"{stem}{ghost}", x) for ghost, x in pairs] for event, pairs in (placed or {}).items()}
        if placed is None:
            what, lacks_ghosts = f"{what}, which {counted(options.max_ghosts, 'ghost')} cannot make coherent", True
        else:
            what += f", with {counted(sum(map(len, placed.values())), 'ghost assignment')}"
    rows = tuple(trace_rows(program, execution, follow(rulebook, budget, execution, copies, show)))
    return Trace(file=program.name, variants=rulebook.names, execution=what, trace=rows, lacks_ghosts=lacks_ghosts)


def picture(
    rulebook: Rulebook, options: Options, budget: Budget, kind: str | None, wanted: Wanted, view: View
) -> Picture:
    """Without a `kind` it is the control-flow graph, or the automaton if states are chosen."""
    program, is_about_states = rulebook.program, view != View() or options.proof
    kind = kind or ("automaton" if is_about_states else "cfg")
    _one_of(kind, PICTURES, "kind of picture")
    if is_about_states and kind != "automaton":
        raise InputError("only a picture of the automaton has states to choose from", hint="use --kind automaton")
    if kind == "cfg":
        return control_flow(program)
    if kind == "automaton":
        states = state_graph(rulebook, options, budget)
        return product_automaton(program, states, view, _selected(rulebook, states, view.where), rulebook.names)
    if kind == "terms":
        program.refuse_heap("a graph of terms", "use --kind heap")
    elif not rulebook.has_heap:
        raise InputError("this program has no heap", program.name, hint="a `forest` declaration gives it one")
    what, execution = _execution(rulebook, options, budget, wanted)
    replayer = Replayer(rulebook, budget)
    if kind == "terms":
        return term_graph(replayer.unfold(execution), what)
    finding = Confirmer(replayer, "").with_model(program.graph.main.exit, execution)
    told = story(rulebook, finding) if isinstance(finding, Finding) else None
    if told is None:
        raise InputError(f"no heap runs {what}", program.name, hint="choose another execution with --path")
    return heap_steps(told.told.steps, what)


def _selected(rulebook: Rulebook, states: StateGraph, body: str | None) -> set[int] | None:
    if body is None:
        return None
    query = queries.prepare(body, None)
    if "S" not in query.columns:
        raise InputError("this query does not say which states to draw", hint='call the state S, as in `eq(S,"x","y")`')
    rows = answer(Facts(rulebook.program, states, rulebook.text("vocabulary")), query)
    return {state for row in rows if isinstance(state := row[query.columns.index("S")], int)}


def export(rulebook: Rulebook, options: Options, budget: Budget, to: str) -> str:
    _one_of(to, EXPORTS, "kind of export")
    if to == "states":
        return state_space(rulebook, options, budget).to_asp()
    if to == "chc" and options.rules:
        raise InputError("rule variants cannot be written as Horn clauses")
    return horn_clauses(rulebook.program) if to == "chc" else "\n".join([*program_facts(rulebook.program), ""])
