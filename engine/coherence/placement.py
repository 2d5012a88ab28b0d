"""Where to assign ghosts: clingo chooses against the incoherent executions seen so far, and the automaton checks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from ...frontend.cfg import Site
from ...frontend.facts import quoted
from ...frontend.ghost_writer import copies_of
from ...frontend.letters import TEMPORARY_PREFIX, Copy
from ..asp import solver
from ..asp.terms import read_function
from ..automaton.actions import block_actions
from ..automaton.plan import letter_plan, with_detours
from ..automaton.search import Plain
from ..automaton.steps import Automaton
from ..budget import Budget, LimitReached
from ..executions.execution import RETURN, execution_to, is_folded
from ..executions.replay import Replayer, Run
from ..rulebook.rulebook import Rulebook
from .decision import first_incoherent
from .dropped_terms import Need, all_needs, ghost_lineage

Assignments = list[tuple[int, str]]
"""Ghost number, counted from 1, and the variable that it copies."""

_BETWEEN_STATEMENTS = ("before", "end", "else")


def place_in_program(rulebook: Rulebook, budget: Budget, ghosts: int) -> dict[Site, Assignments] | None:
    """The fewest assignments that make the program coherent, or None if no fixed placement does."""
    graph, replayer = rulebook.program.graph, Replayer(rulebook, budget)
    names = [f"{TEMPORARY_PREFIX}ghost{number}" for number in range(1, ghosts + 1)]
    sites = list(dict.fromkeys(graph.sites.values()))
    numbers = {site: number for number, site in enumerate(sites)}
    machine = Plain(Automaton(rulebook, budget, "forgetting", "coherence").with_variables(names))
    facts = [f"awkward({number})." for site, number in numbers.items() if site.where not in _BETWEEN_STATEMENTS]
    chosen: dict[int, Assignments] | None = {}
    copies = cache(partial(copies_of, rulebook.program))
    tried = []
    while chosen is not None:
        placed = {node: chosen[numbers[site]] for node, site in graph.sites.items() if numbers[site] in chosen}
        detours = [(node, [block_actions(Copy(names[g - 1], x) for g, x in pairs)]) for node, pairs in placed.items()]
        plan = with_detours(letter_plan(graph, rulebook.has_user_rules, placed, names), detours)
        transition = first_incoherent(plan, machine, budget)
        if transition is None:
            return {sites[number]: pairs for number, pairs in chosen.items()}
        execution = execution_to(transition.arrival)
        if is_folded(execution) or chosen in tried:
            raise LimitReached("an incoherent execution could not be replayed to place ghosts in it")
        tried.append(chosen)
        run = replayer.unfold(execution)
        at = [None if kind == RETURN else graph.sites.get(edge.source) for kind, edge, _ in execution]
        site_numbers = [None if site is None else numbers[site] for site in at]
        facts += [f"copies({numbers[site]},{copies(site)})." for site in dict.fromkeys(filter(None, at))]
        facts += _execution_facts(len(tried), run, all_needs(replayer, run), site_numbers.__getitem__)
        chosen = _choose(rulebook, budget, ghosts, facts)
    return None


def place_in_execution(replayer: Replayer, run: Run, max_ghosts: int) -> dict[int, Assignments] | None:
    """The assignments before each event that make one execution coherent, on the fewest ghosts."""
    events = [effect.event for effect in run.effects]

    def site(moment: int) -> int | None:
        return moment if events[moment].edge.letter and events[moment].kind != RETURN else None

    facts = [f"copies(0..{len(events)},1).", *_execution_facts(0, run, all_needs(replayer, run), site)]
    for ghosts in range(max_ghosts + 1):
        chosen = _choose(replayer.rulebook, replayer.budget, ghosts, facts)
        if chosen is not None:
            return chosen
    return None


def _execution_facts(label: int, run: Run, needs: Sequence[Need], site: Callable[[int], int | None]) -> Iterator[str]:
    wanted = frozenset().union(*(need.values for need in needs))
    for moment, (frame, earlier) in enumerate(zip(run.frames(), ghost_lineage(run)[:-1], strict=False)):
        if earlier is not None:
            yield f"follows(({label},{moment}),({label},{earlier}))."
        if site(moment) is not None:
            yield f"at(({label},{moment}),{site(moment)})."
            yield from (f"offers(({label},{moment}),{quoted(x)},{v})." for x, v in frame.items() if v in wanted)
    for number, need in enumerate(needs):
        yield f"need(({label},{number}),({label},{need.moment}))."
        yield from (f"accepts(({label},{number}),{value})." for value in sorted(need.values))


def _choose(rulebook: Rulebook, budget: Budget, ghosts: int, facts: list[str]) -> dict[int, Assignments] | None:
    answer = solver.choose([rulebook.text("placement"), f"ghost(1..{ghosts}).", "".join(facts)], budget)
    if answer is None:
        return None
    chosen: dict[int, Assignments] = {}
    for atom in sorted(answer):
        site, ghost, variable = map(str, read_function(atom).arguments)
        chosen.setdefault(int(site), []).append((int(ghost), variable))
    return chosen
