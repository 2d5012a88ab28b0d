"""A proof of safety as one SMT-LIB script, which is unsatisfiable exactly when all its obligations hold.

The obligations are over the whole program, with no statement left out. Only the invariants come from the search.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..engine.asp.terms import Function, Term, leaves, read_term
from ..engine.automaton.plan import SUMMARY, call_on
from ..engine.automaton.search import Context
from ..engine.automaton.steps import State
from ..engine.executions.execution import CALL, RETURN, Execution, Unfolding
from ..engine.safety.evidence import Aligned, Enumeration, Finding, Invariants
from ..frontend.cfg import Edge, Graph, Routine
from ..frontend.letters import Call, Compare, Compute, Copy, Havoc, Invoke, Letter, Test, reads
from ..frontend.plain_laws import bounding_variables
from ..frontend.program import Program
from .notation import Literal, literals, pairs_of
from .smt import apply, comment, conjunction, disjunction, law_text, literal, symbol

_HEADER = """\
; Each obligation is true for all values of its constants. The script denies that, so a solver must answer unsat.
; v. is a variable, c. a constant, f. a function or relation, and old. the value of a parameter on entry."""


_ALIGNED = """\
; The next obligations are those of a program in which calls are written out, and independent parts may take turns.
; That it reaches a failure whenever the program does is not checked here."""


def certificate(program: Program, findings: Mapping[int, Finding]) -> str:
    script = _Script(program)
    script.prove(program, findings)
    return script.text()


class _Script:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.graph = program.graph
        self.constants = set(self.graph.signature.constants)
        self.free: dict[str, str | None] = {}
        self.laws = program.all_laws()
        # A law that can bound the size of one sort must not be applied to the others.
        self.has_sorts = len(program.sorts()) > 1 and any(map(bounding_variables, self.laws))
        self.sorts = program.sorts_of_names() if self.has_sorts else {}
        self.lines: list[str] = []
        self.obligations = self.inductions = 0
        self.functions: dict[str, int] = {}

    def prove(self, program: Program, findings: Mapping[int, Finding]) -> None:
        self.functions |= program.graph.signature.functions
        self.sorts |= program.sorts_of_names() if self.has_sorts else {}
        for proof in {id(finding.proof): finding.proof for finding in findings.values()}.values():
            if isinstance(proof, Invariants):
                self.inductions += 1
                goals = {goal for goal, finding in findings.items() if finding.proof is proof}
                _Induction(self, program.graph, proof, goals).write()
            elif isinstance(proof, Aligned):
                self.lines.append(_ALIGNED)
                self.prove(proof.product.program, proof.findings)
            elif isinstance(proof, Enumeration):
                self.lines.append("; Every execution that does not start with one of these ends without failure.")
                for execution in proof.infeasible:
                    self.infeasible(execution)

    def any(self, role: str, name: object, like: str | None = None) -> str:
        """An arbitrary value, of the sort of the variable `like`, or else of `name`."""
        text, sort = symbol(role, name), self.sorts.get(like or str(name))
        self.free[text] = sort if self.free.get(text, sort) == sort else None
        return text

    def name(self, name: str) -> str:
        return self.any("c" if name in self.constants else "v", name)

    def havoc(self, number: int, variable: str) -> str:
        return self.any("havoc", f"{number}_{variable}", variable)

    def oblige(self, what: str, formula: str) -> None:
        self.obligations += 1
        self.lines += [comment(what), f"(define-fun obligation.{self.obligations} () Bool\n  {formula})"]

    def after(self, letters: Iterable[Letter], claim: str) -> str:
        """That the claim holds after the letters. An assignment is a `let`, so this reads like the program."""
        openings = []
        for number, letter in enumerate(letters):
            operands = [self.name(name) for name in reads(letter)]
            if isinstance(letter, Compare | Test):
                openings.append(f"(=> {_assumption(letter, operands)}")
            elif isinstance(letter, Compute):
                openings.append(f"(let (({self.name(letter.target)} {apply(symbol('f', letter.function), operands)}))")
            elif isinstance(letter, Copy | Havoc):
                openings.append(
                    f"(let (({self.name(letter.target)} {(operands or [self.havoc(number, letter.target)])[0]}))"
                )
            elif isinstance(letter, Invoke):
                openings += [f"(let (({self.name(x)} {self.havoc(number, x)}))" for x in letter.targets]
        return "\n  ".join([*openings, claim]) + ")" * len(openings)

    def infeasible(self, execution: Execution) -> None:
        def value(text: str) -> str:
            term = read_term(text)
            if not isinstance(term, Function):
                return self.name(str(term))
            holder = holders.get(text, "")
            return self.any("value", f"{term.arguments[0]}{'_' * bool(self.sorts)}{self.sorts.get(holder, '')}", holder)

        unfolding, facts = Unfolding(self.graph), []
        holders = {text: variable for variable, text in unfolding.first_frame.items()}
        for effect in unfolding.follow(execution):
            for variable, text in (*effect.written, *(effect.frame or {}).items()):
                holders.setdefault(text or "", variable)
            letter, operands = effect.event.edge.letter, [value(operand) for operand in effect.operands]
            if isinstance(letter, Compare | Test):
                facts.append(_assumption(letter, operands))
            elif isinstance(letter, Compute):
                facts.append(f"(= {value(effect.result)} {apply(symbol('f', letter.function), operands)})")
        edges = [edge for kind, edge, _ in execution if kind not in (CALL, RETURN)]
        self.oblige(f"No model runs {_lines(edges)}.", f"(not {conjunction(facts)})")

    def sort_facts(self) -> Iterator[str]:
        yield from (f"(declare-fun {symbol('is', sort)} (U) Bool)" for sort in self.program.sorts())
        yield from (f"(assert ({symbol('is', sort)} {name}))" for name, sort in self.free.items() if sort)
        for function, arity in self.functions.items():
            arguments = [f"a{index}" for index in range(arity)]
            fact = apply(symbol("is", self.sorts[function]), [apply(symbol("f", function), arguments)])
            bound = " ".join(f"({argument} U)" for argument in arguments)
            yield f"(assert (forall ({bound}) {fact}))" if arity else f"(assert {fact})"

    def text(self) -> str:
        signature = self.graph.signature
        axioms = [law_text(law, self.name, bounding_variables(law) if self.has_sorts else ()) for law in self.laws]
        distinct = [self.name(name) for name in signature.distinct]
        head = [comment(f"A certificate that {self.program.name} is safe."), _HEADER]
        head += [f"(set-logic {'UF' if axioms else 'QF_UF'})", "(declare-sort U 0)"]
        for result, arities in (("U", self.functions), ("Bool", signature.relations)):
            head += [f"(declare-fun {symbol('f', f)} ({' '.join('U' * n)}) {result})" for f, n in arities.items()]
        head += [f"(declare-const {name} U)" for name in self.free]
        head += [f"(assert {apply('distinct', distinct)})"] if len(distinct) > 1 else []
        head += self.sort_facts() if self.has_sorts else []
        head += [f"(assert {law})" for law in axioms]
        everything = conjunction(f"obligation.{number + 1}" for number in range(self.obligations))
        return "\n".join([*head, "", *self.lines, "", f"(assert (not {everything}))", "(check-sat)", ""])


def _assumption(letter: Compare | Test, operands: Sequence[str]) -> str:
    if isinstance(letter, Compare):
        return literal(apply("=", operands), letter.equal)
    return literal(apply(symbol("f", letter.relation), operands), letter.holds)


def _lines(edges: Iterable[Edge]) -> str:
    lines = list(dict.fromkeys(str(edge.origin.position.line) for edge in edges if edge.origin))
    return f"the path through line{'s' * (len(lines) > 1)} {', '.join(lines)}" if lines else "an empty path"


class _Induction:
    """One proof by invariants. In a procedure they say, for each entry state that fits, which states can follow."""

    def __init__(self, script: _Script, graph: Graph, proof: Invariants, goals: set[int]) -> None:
        self.script = script
        self.graph = graph
        self.proof = proof
        self.paths = proof.paths
        self.goals = goals
        self.number = script.inductions
        self.contexts: dict[int, list[Context]] = {}
        for context in proof.search.contexts.values():
            self.contexts.setdefault(context.entry, []).append(context)
        self.mentioned: dict[str, None] = {}
        self.parameters: dict[str, list[str]] = {}

    def write(self) -> None:
        for node in self.paths:
            if node != self.graph.main.exit and (node in self.goals or not self._is_failure(node)):
                self._define(self._invariant(node), self.graph.routine_at(node), node)
        for routine in self.graph.routines.values():
            if routine is not self.graph.main:
                self._define(self._summary(routine), routine, SUMMARY)
                results = {f"result.{i}": self.script.name(x) for i, x in enumerate(routine.results, 1)}
                claim = f"(=> {self._use(self._invariant(routine.exit))} {self._use(self._summary(routine), results)})"
                self.script.oblige(f"The summary of {routine.name} holds on exit.", claim)
        self.script.oblige(
            "The start satisfies the first invariant.", self._use(self._invariant(self.graph.main.entry))
        )
        for paths in self.paths.values():
            for path in paths:
                self._preserve(path)
        for assertion in self.graph.assertions:
            if assertion.failure in self.goals:
                line = assertion.statement.position.line
                what = f"The assertion on line {line} cannot fail." if line else "This way is never taken."
                self.script.oblige(what, f"(not {self._use(self._invariant(assertion.failure))})")

    def _is_failure(self, node: int) -> bool:
        return not self.graph.outgoing[node] and node != self.graph.routine_at(node).exit

    def _invariant(self, node: int) -> str:
        return f"invariant.{self.number}.{node}"

    def _summary(self, routine: Routine) -> str:
        return symbol(f"summary.{self.number}", routine.name)

    def _use(self, predicate: str, instead: Mapping[str, str] | None = None) -> str:
        """A predicate that was not defined is at a node where nothing is claimed."""
        if predicate not in self.parameters:
            return "true"
        return apply(predicate, [(instead or {}).get(name, name) for name in self.parameters[predicate]])

    def _define(self, predicate: str, routine: Routine, node: int) -> None:
        self.mentioned = {}
        entries, cases = [], []
        for context in self.contexts.get(routine.entry, ()):
            entries.append(self._state(context.state, on_entry=True))
            reached = disjunction((self._state(state) for state in context.reached.get(node, ())), "\n    ")
            cases.append(reached if entries[-1] == "true" else f"(=> {entries[-1]} {reached})")
        body = conjunction([disjunction(entries), *cases], "\n  ")
        if self.proof.is_backward:
            body = literal(disjunction(map(self._state, self.proof.states_at(node)), "\n    "), False)
        self.parameters[predicate] = sorted(self.mentioned)
        declared = " ".join(f"({name} U)" for name in self.parameters[predicate])
        self.script.lines.append(f"(define-fun {predicate} ({declared}) Bool\n  {body})")

    def _state(self, state: State, on_entry: bool = False) -> str:
        return conjunction(self._literal(item, on_entry) for item in literals(state))

    def _literal(self, item: Literal, on_entry: bool) -> str:
        def equality(left: Term, right: Term) -> str:
            if right == Function("true"):
                return "false"
            sides = self._value(left, on_entry), self._value(right, on_entry)
            return "true" if sides[0] == sides[1] else apply("=", sides)

        if item.kind in ("equal", "differ"):
            return literal(equality(*item.values), item.kind == "equal")
        if item.kind == "implies":
            *premises, conclusion = [equality(*pair) for pair in pairs_of(item)]
            return f"(=> {conjunction(premises)} {conclusion})"
        if item.kind == "row":
            return equality(item.values[0], Function("term", (item.symbol, Function("", item.values[1:]))))
        return literal(apply(symbol("f", item.symbol), [self._value(v, on_entry) for v in item.values]), item.holds)

    def _value(self, value: Term, on_entry: bool) -> str:
        if not isinstance(value, Function):
            if value in self.script.constants:
                return self.script.name(str(value))
            name = self.script.any("old" if on_entry else "v", value)
        elif value.name == "term":
            arguments = [self._value(argument, on_entry) for argument in leaves(value.arguments[1])]
            return apply(symbol("f", value.arguments[0]), arguments)
        else:
            name = self.script.any("result" if value.name == "result" else "old", value.arguments[0])
        self.mentioned[name] = None
        return name

    def _preserve(self, path: Sequence[Edge]) -> None:
        source, target = self._use(self._invariant(path[0].source)), self._invariant(path[-1].target)
        call = call_on(path[0])
        if call:
            self._call(call, source, target, _lines(path))
        elif target in self.parameters:
            claim = self.script.after([edge.letter for edge in path if edge.letter], self._use(target))
            self.script.oblige(f"The invariants are kept along {_lines(path)}.", f"(=> {source}\n  {claim})")

    def _call(self, call: Call, source: str, target: str, where: str) -> None:
        callee, script = self.graph.routines[call.procedure], self.script
        passed = list(zip(callee.parameters, map(script.name, call.arguments), strict=True))
        old = {symbol("old", parameter): argument for parameter, argument in passed}
        entry = {symbol("v", x): script.any("local", x) for x in callee.variables}
        entry |= old | {symbol("v", parameter): argument for parameter, argument in passed}
        entered = self._use(self._invariant(callee.entry), entry)
        script.oblige(f"The call on {where} enters {callee.name} within its invariant.", f"(=> {source} {entered})")
        results = {script.name(x): script.any("result", i) for i, x in enumerate(call.targets, 1)}
        known = conjunction([source, self._use(self._summary(callee), old)])
        script.oblige(f"The summary of {callee.name} suffices after it.", f"(=> {known} {self._use(target, results)})")
