"""Lowering terms and conditions to letters: left to right, innermost first, and only as far as needed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from .. import syntax as ast
from ..cfg import Assertion, Edge, Graph, Origin, Site
from ..letters import (
    ALLOCATE,
    LOAD,
    MISUSE,
    TEMPORARY_PREFIX,
    Access,
    Call,
    Compare,
    Compute,
    Copy,
    Drop,
    Havoc,
    Letter,
    Test,
)
from ..limits import MAX_EDGES
from ..source import Source

Targets = dict[bool, int]
"""The node that each outcome of a condition leads to. An outcome with no target has no path."""


class Scope(NamedTuple):
    """`names` says what the parameters of a definition or a contract stand for.

    `site` is the statement or atom that the letters belong to, if a ghost assignment could be written among them.
    Without `checks_memory`, another path checks the same accesses to the heap.
    """

    origin: Origin
    site: Site | None = None
    names: Mapping[str, str] = MappingProxyType({})
    checks_memory: bool = True

    def name(self, name: str) -> str:
        return self.names.get(name, name)


class Expressions:
    """Adds nodes and edges to one procedure. `held` has the temporaries in use, which form a stack."""

    def __init__(self, graph: Graph, module: ast.Module, owner: str, source: Source) -> None:
        self.graph = graph
        self.definitions = module.definitions
        self.forest, self.sort = module.forest, module.sort
        self.fields = module.forest.fields if module.forest else frozenset()
        self.owner = owner
        self.source = source
        self.temporaries: dict[str, None] = {}
        self.held: list[str] = []
        self.last_edge: Edge | None = None

    def node(self) -> int:
        self.graph.outgoing.append([])
        self.graph.owner.append(self.owner)
        return len(self.graph.owner) - 1

    def join(self, source: int, target: int) -> None:
        self.graph.outgoing[source].append(Edge(source, target, None, None))

    def edge(self, source: int, letter: Letter | None, origin: Origin | None, ends: str | None = None) -> int:
        """Add an edge to a new node, and return that node."""
        if isinstance(letter, Call):
            # A call gets a node of its own, so that there is always an ordinary edge to put a case split on.
            source = self.edge(source, None, origin)
        target = self.node()
        if target > MAX_EDGES and origin:
            raise self.source.error(f"the program has more than the limit of {MAX_EDGES:,} steps", origin.position)
        self.last_edge = Edge(source, target, letter, origin, ends)
        self.graph.outgoing[source].append(self.last_edge)
        return target

    def letter(self, node: int, letter: Letter, scope: Scope) -> int:
        node = self.edge(node, letter, scope.origin)
        if scope.site:
            letters = self.graph.letters.setdefault(scope.site, [])
            letters.append(letter)
            self.graph.sites[node] = Site(scope.site.position, scope.site.where, len(letters))
        else:
            self.graph.sites[node] = Site(scope.origin.position, "node", node)
        return node

    def access(self, node: int, letter: Access, check: ast.Assert, scope: Scope) -> int:
        """A side branch fails if the letter's cell is null or freed."""
        if scope.checks_memory:
            fork = self.edge(node, None, scope.origin)
            node = self.edge(fork, None, scope.origin)
            failure = self.edge(fork, Access(MISUSE, (), None, letter.arguments[:1]), check, "fails")
            self.graph.assertions.append(Assertion(check, fork, failure))
        return self.letter(node, letter, scope)

    def load(self, term: ast.Apply | ast.Relation, target: str | None, node: int, scope: Scope) -> tuple[str, int]:
        cell, node = self.operands(term.arguments, node, scope)
        target = target or self.temporary()
        check = ast.Assert(term, term.position, ast.READ)
        return target, self.access(node, Access(LOAD, (target,), term[0], cell), check, scope)

    def temporary(self) -> str:
        name = f"{TEMPORARY_PREFIX}{len(self.held) + 1}"
        self.held.append(name)
        self.temporaries[name] = None
        return name

    def release(self, kept: int) -> list[Letter]:
        """The letter that drops all but the first `kept` temporaries, if there are others."""
        dropped, self.held = tuple(self.held[kept:]), self.held[:kept]
        return [Drop(dropped)] if dropped else []

    def chain(self, node: int, letters: Sequence[Letter], scope: Scope) -> int:
        for letter in letters:
            node = self.letter(node, letter, scope)
        return node

    def is_simple(self, terms: Sequence[ast.Expression]) -> bool:
        """Whether their letters are a straight line that statements can spell."""
        return all(
            isinstance(term, ast.Name)
            or (
                isinstance(term, ast.Apply) and term.function not in self.definitions and self.is_simple(term.arguments)
            )
            for term in terms
        )

    def operands(
        self, terms: Sequence[ast.Expression], node: int, scope: Scope, applied: bool = True
    ) -> tuple[tuple[str, ...], int]:
        """Names that hold the terms' values. A Boolean that a function is `applied` to is tested, so it has two."""
        names = []
        for term in terms:
            if isinstance(term, ast.Name) or (isinstance(term, ast.Flag) and not applied):
                names.append(scope.name(term.name))
            elif isinstance(term, ast.Truth) and term.value is not None:
                names.append(ast.TRUTH_NAMES[term.value])
            else:
                name, node = self.value(term, None, node, scope, applied)
                names.append(name)
        return tuple(names), node

    def value(
        self, term: ast.Expression, target: str | None, node: int, scope: Scope, applied: bool = False
    ) -> tuple[str, int]:
        """Put the term's value in `target`, or else in a new temporary. Returns that name, and the node after."""
        if isinstance(term, ast.Apply) and term.function in self.definitions:
            inner, node = self._entered(term, node, scope)
            return self.value(self.definitions[term.function].body, target, node, inner, applied)
        if isinstance(term, ast.Apply) and term.function in self.fields:
            return self.load(term, target, node, scope)
        if isinstance(term, ast.Apply):
            arguments, node = self.operands(term.arguments, node, scope)
            target = target or self.temporary()
            if self.forest and term.function == ast.ALLOC:
                return target, self.letter(node, Access(ALLOCATE, (target,), None, ()), scope)
            return target, self.letter(node, Compute(target, term.function, arguments), scope)
        target = target or self.temporary()
        if isinstance(term, ast.Truth) and term.value is None and not applied:
            return target, self.letter(node, Havoc(target), scope)
        is_known = isinstance(term, ast.Truth) and term.value is not None
        if is_known or isinstance(term, ast.Name) or (isinstance(term, ast.Flag) and not applied):
            [source], node = self.operands([term], node, scope, applied)
            return target, self.letter(node, Copy(target, source), scope)
        if not isinstance(term, ast.Conditional):
            term = ast.Conditional(term, ast.Truth(True, term.position), ast.Truth(False, term.position), term.position)
        ways, after = {True: self.node(), False: self.node()}, self.node()
        self.condition(term.condition, node, ways, scope)
        for branch, start in zip((term.then, term.otherwise), ways.values(), strict=True):
            kept = len(self.held)
            _, end = self.value(branch, target, start, scope, applied)
            self.join(self.chain(end, self.release(kept), scope), after)
        return target, after

    def _entered(self, use: ast.Apply | ast.Relation, node: int, scope: Scope) -> tuple[Scope, int]:
        arguments, node = self.operands(use.arguments, node, scope, applied=False)
        return Scope(scope.origin, None, dict(zip(self.definitions[use[0]].parameters, arguments, strict=True))), node

    def condition(self, condition: ast.Condition, node: int, targets: Targets, scope: Scope) -> None:
        """Lead from `node` to the target of each outcome. With a site in `scope`, its atoms get sites of their own."""
        match condition:
            case ast.Truth(value):
                for outcome, target in targets.items():
                    if value is None or value == outcome:
                        choice = outcome if value is None else None
                        self.graph.outgoing[node].append(Edge(node, target, None, scope.origin, None, choice))
            case ast.Not(operand):
                self.condition(operand, node, _negated(targets), scope)
            case ast.Flag(name):
                for outcome in sorted(targets, reverse=True):
                    test = Compare(scope.name(name), ast.TRUTH_NAMES[outcome], True)
                    self.join(self.edge(node, test, scope.origin), targets[outcome])
            case ast.Junction("<=>", (left, right)):
                self._equivalence(left, right, node, targets, scope)
            case ast.Equality(left, right, equal, _, True):
                self._equivalence(left, right, node, targets if equal else _negated(targets), scope)
            case ast.Junction(_, operands):
                decisive, result = condition.short_circuits()
                for operand in operands[:-1]:
                    ways = {not decisive: self.node()} | ({decisive: targets[result]} if result in targets else {})
                    self.condition(operand, node, ways, scope)
                    node = ways[not decisive]
                self.condition(operands[-1], node, targets, scope)
            case ast.Conditional(test, then, otherwise):
                self._by_cases(test, then, otherwise, node, targets, scope)
            case ast.Relation(relation) if relation in self.definitions or relation in self.fields:
                self._defined(condition, node, targets, scope)
            case ast.Equality() | ast.Relation():
                self._atom(condition, node, targets, scope)

    def _equivalence(
        self, left: ast.Condition, right: ast.Condition, node: int, targets: Targets, scope: Scope
    ) -> None:
        if isinstance(right, ast.Truth) and right.value is not None:
            self.condition(left, node, targets if right.value else _negated(targets), scope._replace(site=None))
        else:
            self._by_cases(left, right, ast.Not(right, right.position), node, targets, scope)

    def _by_cases(
        self, test: ast.Condition, then: ast.Condition, otherwise: ast.Condition, node: int, to: Targets, scope: Scope
    ) -> None:
        ways, scope = {True: self.node(), False: self.node()}, scope._replace(site=None)
        self.condition(test, node, ways, scope)
        self.condition(then, ways[True], to, scope)
        self.condition(otherwise, ways[False], to, scope)

    def _defined(self, relation: ast.Relation, node: int, targets: Targets, scope: Scope) -> None:
        """A relation with a body, or a Boolean field."""
        kept, inner = len(self.held), scope._replace(site=None)
        if relation.relation in self.fields:
            flag, node = self.load(relation, None, node, inner)
            body: ast.Condition = ast.Flag(flag, relation.position)
        else:
            (inner, node), body = self._entered(relation, node, inner), self.definitions[relation.relation].body
        ways = {outcome: self.node() for outcome in targets}
        self.condition(body, node, ways, inner)
        drop = self.release(kept)
        for outcome, way in ways.items():
            self.join(self.chain(way, drop, inner), targets[outcome])

    def _atom(self, atom: ast.Equality | ast.Relation, node: int, targets: Targets, scope: Scope) -> None:
        terms, kept = (atom.left, atom.right) if isinstance(atom, ast.Equality) else atom.arguments, len(self.held)
        has_sites = scope.site is not None and self.is_simple(terms)
        operands, node = self.operands(
            terms, node, scope._replace(site=Site(atom.position, "atom") if has_sites else None)
        )
        drop = self.release(kept)
        first = terms[0] if self.forest and isinstance(atom, ast.Equality) else None
        if isinstance(first, ast.Name | ast.Apply) and self.sort(self.owner, first[0]) == ast.LOCATION:
            self.graph.location_tests.add(node)
        for outcome in sorted(targets, reverse=True):
            if isinstance(atom, ast.Equality):
                test: Letter = Compare(operands[0], operands[1], atom.equal == outcome)
            else:
                test = Test(atom.relation, operands, outcome)
            after = self.edge(node, test, scope.origin)
            site = Site(atom.position, str(outcome)) if has_sites else Site(atom.position, "node", after)
            self.graph.sites[after], self.graph.letters[site] = site, [test, *drop]
            self.join(self.edge(after, drop[0], scope.origin) if drop else after, targets[outcome])


def _negated(targets: Targets) -> Targets:
    return {not outcome: target for outcome, target in targets.items()}
