"""Lowering procedures and statements. Globals become extra parameters and results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .. import syntax as ast
from ..cfg import Assertion, Edge, Graph, Routine, Site
from ..checks import Signature
from ..letters import FREE, ROOT, STORE, Access, Call, Copy, Havoc, Invoke
from ..source import Source
from ..walks import names_in, parts, reads_a_field, statements_in
from .expressions import Expressions, Scope


def lower(module: ast.Module, signature: Signature, source: Source) -> Graph:
    graph, changed = Graph(signature), changed_globals(module, signature.globals)
    procedures = {procedure.name: procedure for procedure in module.procedures}
    graph.has_heap = module.forest is not None
    for procedure in module.procedures:
        if procedure.body is not None:
            _Lowering(graph, module, procedures, procedure.name, changed, source).run()
    graph.assertions.sort(key=lambda assertion: assertion.statement.position)
    return graph


def changed_globals(module: ast.Module, names: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """For each procedure, the globals that it or one of its callees assigns."""
    changed = {procedure.name: {name for name, _ in procedure.modifies} for procedure in module.procedures}
    callers: dict[str, set[str]] = {}
    for procedure in module.procedures if names else ():
        for statement in statements_in(procedure.body):
            if isinstance(statement, ast.Assign | ast.Havoc | ast.Call):
                changed[procedure.name].update(name for name, _ in statement.targets if name in names)
            if isinstance(statement, ast.Call):
                callers.setdefault(statement.procedure, set()).add(procedure.name)
    pending = list(callers)
    for callee in pending:
        for caller in callers.get(callee, ()):
            if not changed[callee] <= changed[caller]:
                changed[caller] |= changed[callee]
                pending.append(caller)
    return {procedure: tuple(name for name in names if name in found) for procedure, found in changed.items()}


class _Lowering(Expressions):
    """`ways_out` has the targets of `break` and `continue` for each open loop."""

    def __init__(
        self,
        graph: Graph,
        module: ast.Module,
        procedures: Mapping[str, ast.Procedure],
        name: str,
        changed: Mapping[str, tuple[str, ...]],
        source: Source,
    ) -> None:
        super().__init__(graph, module, name, source)
        self.procedures = procedures
        self.locations = [x for x in graph.signature.variables[name] if module.sort(name, x) == ast.LOCATION]
        self.procedure = procedures[name]
        self.changed = changed
        self.ways_out: list[dict[str, list[int]]] = []
        self.returns: list[int] = []
        self.labels: dict[str, int] = {}
        self.placed: dict[str, ast.Label] = {}

    def run(self) -> None:
        procedure, name, signature = self.procedure, self.owner, self.graph.signature
        entry, last = self.node(), self.node()
        node = self.first_locations(self.forest, entry) if self.forest else entry
        for variable in signature.variables[name]:
            if original := ast.original(variable):
                node = self.edge(node, Copy(variable, original), None)
        node = self.clauses(procedure.requires, node)
        node = self.block(procedure.body or (), node, Site(procedure.position, "end"))
        self.join(self.clauses(procedure.ensures, self.merged([node, *self.returns])), last)
        shared, changed = (signature.globals, self.changed[name]) if name else ((), ())
        parameters = (*(parameter.name for parameter in procedure.parameters), *shared)
        results = (*(result.name for result in procedure.results), *changed)
        variables = (*signature.variables[name], *self.temporaries)
        self.graph.routines[name] = Routine(
            name, parameters, results, variables, entry, last, frozenset(self.locations)
        )

    def first_locations(self, forest: ast.Forest, node: int) -> int:
        """A location variable starts as a root, or else as null."""
        given = {
            *(name for name, _ in self.procedure.parameters),
            *(self.graph.signature.globals if self.owner else ()),
        }
        roots = () if self.owner else [name for name, _ in forest.roots]
        for name in (name for name in self.locations if name not in given and not ast.original(name)):
            node = self.edge(
                node, Access(ROOT, (name,), None, ()) if name in roots else Copy(name, forest.null.name), None
            )
        return node

    def merged(self, nodes: Sequence[int]) -> int:
        if len(nodes) == 1:
            return nodes[0]
        after = self.node()
        for node in nodes:
            self.join(node, after)
        return after

    def block(self, block: ast.Block, node: int, end: Site) -> int:
        for statement in block:
            self.graph.sites[node] = Site(statement.position, "before")
            node = self.statement(statement, node)
        self.graph.sites[node] = end
        return node

    def clauses(self, clauses: Sequence[ast.Clause], node: int) -> int:
        for clause in clauses:
            # A last assertion of the main program can also be written as a statement.
            can_be_taken_apart = self.owner == ast.MAIN and clause in self.procedure.ensures and not self.returns
            node = self.clause(
                clause, node, Scope(clause, Site(clause.position, "atom") if can_be_taken_apart else None)
            )
        return node

    def statement(self, statement: ast.Statement, node: int) -> int:
        match statement:
            case ast.If():
                return self.branch(statement, node)
            case ast.While():
                return self.loop(statement, node)
            case ast.Assume() | ast.Assert():
                return self.clause(statement, node, Scope(statement, Site(statement.position, "atom")))
            case ast.Label(name):
                self.placed[name] = statement
                self.join(node, self.label(name))
                self.join(self.label(name), after := self.node())
                return after
            case ast.Entries(blocks):
                return self.entries(blocks, node)
        self.graph.starts[node] = statement
        match statement:
            case ast.Assign(targets, values):
                return self.assignment(targets, values, node, statement)
            case ast.Havoc(targets):
                scope = Scope(statement, Site(statement.position, "inside"))
                return self.finished(self.chain(node, [Havoc(name) for name, _ in targets], scope), scope)
            case ast.Call():
                return self.call(statement, node)
            case ast.Store() | ast.Free():
                return self.update(statement, node)
            case ast.Return(values) if values:
                self.returns.append(self.assignment(self.procedure.results, values, node, statement))
            case ast.Return():
                self.returns.append(self.edge(node, None, statement, ""))
            case ast.Jump(keyword):
                self.ways_out[-1][keyword].append(self.edge(node, None, statement, ""))
            case ast.Goto():
                self.goto(statement, node)
            case _:
                return self.edge(node, None, statement, "")
        return self.node()

    def finished(self, node: int, scope: Scope, ends: str | None = "") -> int:
        """Drop the statement's temporaries, and mark its last edge."""
        node = self.chain(node, self.release(0), scope)
        last = self.last_edge
        if last is None or last.target != node or last.letter is None or last.origin is not scope.origin:
            return self.edge(node, None, scope.origin, ends)
        self.graph.outgoing[last.source][-1] = last._replace(ends=ends)
        self.graph.sites.pop(node, None)
        return node

    def assignment(
        self, targets: Sequence[ast.Name], values: Sequence[ast.Expression], node: int, origin: ast.Assign | ast.Return
    ) -> int:
        has_sites = isinstance(origin, ast.Assign) and self.is_simple(values)
        scope = Scope(origin, Site(origin.position, "inside") if has_sites else None)
        if len(targets) == 1:
            return self.finished(self.value(values[0], targets[0].name, node, scope)[1], scope)
        copies = []
        for target, value in zip(targets, values, strict=True):
            temporary, node = self.value(value, None, node, scope)
            copies.append(Copy(target.name, temporary))
        return self.finished(self.chain(node, copies, scope), scope)

    def update(self, statement: ast.Store | ast.Free, node: int) -> int:
        scope = Scope(statement)
        if isinstance(statement, ast.Free):
            cell, node = self.operands([statement.cell], node, scope)
            letter, check = Access(FREE, (), None, cell), ast.Assert(statement.cell, statement.position, ast.FREE)
        else:
            target, value, position = statement
            operands, node = self.operands([*parts(target), value], node, scope, applied=False)
            letter, check = Access(STORE, (), str(target[0]), operands), ast.Assert(target, position, ast.WRITE)
        return self.finished(self.access(node, letter, check, scope), scope)

    def call(self, call: ast.Call, node: int) -> int:
        callee, targets = self.procedures[call.procedure], tuple(target.name for target in call.targets)
        changed, shared = self.changed[callee.name], self.graph.signature.globals
        has_contract = callee.body is None and bool(callee.requires or callee.ensures or changed)
        has_sites = self.is_simple(call.arguments) and not has_contract and set(targets).isdisjoint(changed)
        scope = Scope(call, Site(call.position, "inside") if has_sites and not call.is_entry else None)
        arguments, node = self.operands(call.arguments, node, scope, applied=False)
        if has_contract:
            node = self.by_contract(call, callee, arguments, node)
        elif callee.body is None:
            node = self.letter(node, Invoke(targets, callee.name, arguments), scope)
        else:
            # A result that is assigned to a global wins over the callee's own assignments to it.
            taken = tuple(self.temporary() if name in targets else name for name in changed)
            node = self.letter(
                node, Call(targets + taken, callee.name, arguments + shared, len(shared), len(taken)), scope
            )
        return self.finished(node, scope, None if call.is_entry else "")

    def by_contract(self, call: ast.Call, callee: ast.Procedure, arguments: Sequence[str], node: int) -> int:
        """A call of a procedure with no body: check `requires`, take any results, and assume `ensures`."""
        scope, changed = Scope(call), self.changed[callee.name]
        names = dict(zip([parameter.name for parameter in callee.parameters], arguments, strict=True))
        for condition, _, keyword in (clause for clause in callee.requires if isinstance(clause, ast.Assert)):
            check = ast.Assert(condition, call.position, f"{callee.name} {keyword}")
            node = self.clause(check, self.edge(node, None, call), Scope(check, None, names))
        names |= {ast.old(name): value for name, value in names.items()}
        names |= {ast.old(name): name for name in self.graph.signature.globals}
        mentioned = {name for clause in callee.ensures for name in names_in(clause.condition)}
        for name in sorted(name for name in mentioned if names.get(name) in changed):
            names[name], node = self.value(ast.Name(names[name], call.position), None, node, scope)
        results = {result.name: self.temporary() for result in callee.results}
        node = self.letter(node, Invoke(tuple(results.values()), callee.name, tuple(arguments)), scope)
        node = self.chain(node, [Havoc(name) for name in changed], scope)
        for clause in callee.ensures:
            start, node = node, self.node()
            self.condition(clause.condition, start, {True: node}, Scope(call, None, names | results))
        copies = [Copy(target.name, result) for target, result in zip(call.targets, results.values(), strict=True)]
        return self.chain(node, copies, scope)

    def clause(self, clause: ast.Clause, node: int, scope: Scope) -> int:
        self.graph.starts[node] = clause
        if isinstance(clause, ast.Assume):
            holds = self.node()
            self.condition(clause.condition, node, {True: holds}, scope)
            return self.edge(holds, None, clause, "")
        if reads_a_field(clause.condition, self.forest):
            # An access that fails ends the execution, so the main path evaluates the condition too.
            evaluated = self.node()
            self.condition(
                clause.condition, self.edge(node, None, clause), dict.fromkeys((True, False), evaluated), scope
            )
            after = self.edge(evaluated, None, clause, "")
        else:
            after = self.edge(node, None, clause, "")
        violated = self.node()
        self.condition(
            clause.condition, self.edge(node, None, clause), {False: violated}, scope._replace(checks_memory=False)
        )
        self.graph.assertions.append(Assertion(clause, node, self.edge(violated, None, clause, "fails")))
        return after

    def fork(self, origin: ast.Arm | ast.While, node: int) -> tuple[int, int]:
        """The nodes after the condition of `origin` came out true, and false."""
        self.graph.starts[node] = origin
        yes, no = self.node(), self.node()
        self.condition(origin.condition, node, {True: yes, False: no}, Scope(origin, Site(origin.position, "atom")))
        return self.edge(yes, None, origin, "true"), self.edge(no, None, origin, "false")

    def branch(self, statement: ast.If, node: int) -> int:
        after = self.node()
        for arm in statement.arms:
            taken, node = self.fork(arm, node)
            self.join(self.block(arm.body, taken, Site(arm.position, "end")), after)
        self.join(self.block(statement.otherwise, node, Site(statement.position, "else")), after)
        return after

    def loop(self, statement: ast.While, node: int) -> int:
        head = self.node()
        self.join(node, head)
        self.graph.loop_heads[head] += 1
        self.graph.starts[head] = statement
        test = self.clauses(statement.invariants, self.edge(head, None, None)) if statement.invariants else head
        taken, after = self.fork(statement, test)
        self.ways_out.append({"break": [], "continue": []})
        end = self.block(statement.body, taken, Site(statement.position, "end"))
        ways_out = self.ways_out.pop()
        self.join(self.merged([end, *ways_out["continue"]]), head)
        return self.merged([after, *ways_out["break"]])

    def label(self, name: str) -> int:
        if name not in self.labels:
            self.labels[name] = self.node()
        return self.labels[name]

    def goto(self, statement: ast.Goto, node: int) -> None:
        """Each label but the last is a `*` of its own: this one, or a later one."""
        for index, (name, _) in enumerate(statement.labels, 1):
            taken = node
            if index < len(statement.labels):
                taken, later = self.node(), self.node()
                self.condition(ast.Truth(None, statement.position), node, {True: taken, False: later}, Scope(statement))
                node = later
            self.join(self.edge(taken, None, statement, name if len(statement.labels) > 1 else ""), self.label(name))
            if name in self.placed:
                self.graph.loop_heads[self.labels[name]] += 1
                self.graph.starts[self.labels[name]] = self.placed[name]

    def entries(self, blocks: Sequence[ast.Block], node: int) -> int:
        ends = []
        for index, block in enumerate(blocks, 1):
            ways = [self.node() for _ in range(1 + (index < len(blocks)))]
            self.graph.outgoing[node] += [Edge(node, way, None, None) for way in ways]
            end, node = ways[0], ways[-1]
            for statement in block:
                end = self.statement(statement, end)
            ends.append(end)
        return self.merged(ends)
