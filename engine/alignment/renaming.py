"""Giving a variable a new name wherever it starts a new life, so that reusing a name ties no two parts together."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...frontend.letters import TEMPORARY_PREFIX, Copy, is_temporary, reads, writes
from .flow import START, Arc, Flow, renamed
from .regions import Part

_Lives = dict[str, int]
"""For each variable, the number of the assignment that gave it its value, or of one that flows together with it."""


def copy_before_overwriting(flow: Flow, parts: Sequence[Part]) -> None:
    """A part that changes what an earlier one only reads works on a copy, and so need not wait for it."""
    only_read: set[str] = set()
    for part in parts:
        if part.has_forks:
            [seam] = flow.arcs[part.before]
            copies = [Copy(name, name) for name in sorted(part.written & part.read & only_read)]
            flow.arcs[part.before] = [Arc(first := flow.node())]
            flow.join(flow.chain(first, copies), seam.target)
            only_read |= part.read
        only_read -= part.written


def rename_lives(flow: Flow) -> None:
    live, sources = flow.live_variables(), flow.predecessors()
    variables = sorted(live[START].intersection(flow.sorts))
    leaders = list(range(len(variables)))

    def leader(life: int) -> int:
        while leaders[life] != life:
            leaders[life] = life = leaders[leaders[life]]
        return life

    at_joins: dict[int, _Lives] = {}
    uses: list[tuple[int, int, _Lives, int]] = []
    pending = [(START, {name: life for life, name in enumerate(variables)})]
    while pending:
        node, lives = pending.pop()
        if node in at_joins:
            for name in live[node].intersection(lives):
                first, second = sorted((leader(lives[name]), leader(at_joins[node][name])))
                leaders[second] = first
            continue
        if len(sources[node]) > 1:
            at_joins[node] = dict(lives)
        for index, (target, letter, _) in enumerate(flow.arcs[node]):
            after = dict(lives) if flow.is_fork(node) else lives
            if letter:
                uses.append((node, index, {x: lives[x] for x in reads(letter) if x in lives}, len(leaders)))
                for name in writes(letter):
                    after[name] = len(leaders)
                    leaders.append(len(leaders))
                    variables.append(name)
            pending.append((target, after))
    names = _names(flow, {leader(life): name for life, name in enumerate(variables)})
    for node, index, read, written in uses:
        arc, operands = flow.arcs[node][index], {name: names[leader(life)] for name, life in read.items()}
        assert arc.letter is not None
        letter = renamed(arc.letter, operands, lambda _: names[leader(written)])  # noqa: B023
        flow.arcs[node][index] = arc._replace(letter=letter)


def _names(flow: Flow, lives: dict[int, str]) -> dict[int, str]:
    """A variable's last life keeps its name, since that is the one that a loop or the goal speaks of."""
    last = {name: life for life, name in lives.items()}
    return {
        life: name
        if last[name] == life
        else flow.fresh(TEMPORARY_PREFIX if is_temporary(name) else re.sub(r"'\d+$", "", name), flow.sorts[name])
        for life, name in lives.items()
    }
