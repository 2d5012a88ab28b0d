"""Guessing which tests a proof will need: those of flags that decide what happens to the goals' variables.

A flag is a variable that is only ever given constants, such as a program counter or a valid bit. Finding its tests one
false alarm at a time would take a search for each.
"""

from __future__ import annotations

from collections.abc import Collection

from ...frontend.cfg import Edge
from ...frontend.letters import Call, Compare, Copy, Drop, is_temporary, reads, writes
from ...frontend.program import Program
from ...frontend.walks import guards

Variable = tuple[str, object]
"""A procedure, and a name. For a temporary it is the statement, since the name is used again and again."""


def flag_tests(program: Program, goal_tests: Collection[int]) -> tuple[set[int], int]:
    """The nodes of those tests, and the number of flags in them."""
    graph, constants = program.graph, set(program.graph.signature.constants)
    edges = [edge for edge in graph.edges() if edge.letter]
    if not any(isinstance(edge.letter, Copy) and edge.letter.source in constants for edge in edges):
        return set(), 0

    def variables(edge: Edge, names: Collection[str], owner: str | None = None) -> list[Variable]:
        owner = graph.owner[edge.source] if owner is None else owner
        return [(owner, (id(edge.origin), x) if is_temporary(x) else x) for x in names if x not in constants]

    sources: dict[Variable, list[tuple[Edge, list[Variable]]]] = {}
    tests: dict[int, list[tuple[Edge, list[Variable]]]] = {}
    others: set[Variable] = set()
    for edge in edges:
        letter = edge.letter
        assert letter is not None
        if isinstance(letter, Call):
            callee = graph.routines[letter.procedure]
            flows = [
                (variables(edge, [p], callee.name), variables(edge, [x]))
                for p, x in zip(callee.parameters, letter.arguments, strict=True)
            ]
            flows += [
                (variables(edge, [x]), variables(edge, [r], callee.name))
                for x, r in zip(letter.targets, callee.results, strict=True)
            ]
        else:
            flows = [(variables(edge, writes(letter)), variables(edge, reads(letter)))]
            others.update(flows[0][0] if not isinstance(letter, Copy | Drop) else ())
        for targets, read in flows:
            for target in targets:
                sources.setdefault(target, []).append((edge, read))
        if isinstance(letter, Compare):
            tests.setdefault(id(edge.origin), []).append((edge, variables(edge, reads(letter))))
    flags = _flags(sources, others)
    enclosing = {
        inner: outer for procedure in program.module.procedures for inner, outer in guards(procedure.body or (), None)
    }
    found: set[int] = set()
    tested: set[Variable] = set()
    pending = [
        (edge, variables(edge, reads(edge.letter))) for edge in edges if edge.source in goal_tests and edge.letter
    ]
    seen: set[object] = set()
    for edge, read in pending:
        for variable in (variable for variable in read if variable not in seen):
            seen.add(variable)
            pending += sources.get(variable, ())
        guard = enclosing.get(id(edge.origin))
        while guard is not None and guard not in seen:
            seen.add(guard)
            for test, compared in tests.get(guard, ()):
                if compared and flags.issuperset(compared):
                    found.add(test.source)
                    tested.update(compared)
                    pending.append((test, compared))
            guard = enclosing.get(guard)
    return found, len(tested)


def _flags(sources: dict[Variable, list[tuple[Edge, list[Variable]]]], others: set[Variable]) -> set[Variable]:
    """The variables that some constant flows into, and nothing that is computed or arbitrary."""
    copies: dict[Variable, list[Variable]] = {}
    for target, flows in sources.items():
        for source in (source for _, read in flows for source in read):
            copies.setdefault(source, []).append(target)

    def downstream(start: Collection[Variable]) -> set[Variable]:
        reached, pending = set(start), list(start)
        for variable in pending:
            pending += [target for target in copies.get(variable, ()) if target not in reached]
            reached.update(copies.get(variable, ()))
        return reached

    set_to_a_constant = [
        x for x, flows in sources.items() if any(not read and not isinstance(e.letter, Drop) for e, read in flows)
    ]
    return downstream(set_to_a_constant) - downstream(others)
