"""The heap of a counterexample: the forest that it starts with, and the heap after each event."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from ...frontend.letters import ALLOCATE, FREE, LOAD, ROOT, STORE, Access, Call
from ...frontend.program import Program
from ...frontend.syntax import original
from .execution import CALL
from .frozen import FrozenMap
from .replay import Run
from .witness import Heap, Model


def with_forest(model: Model, program: Program, run: Run, element: Callable[[str], str]) -> Model:
    """A field held at first what the run finds there before it stores anything."""
    assert program.module.forest is not None
    null, pointers = program.module.forest.null.name, dict(program.module.forest.pointers)
    start, tables = dict(model.start), {name: dict(rows) for name, rows in model.functions.items()}
    cells, allocations, touched = [], [], set[tuple[str | None, str]]()
    for effect in run.effects:
        if not isinstance(letter := effect.event.edge.letter, Access):
            continue
        found = element(effect.result) if letter.targets else ""
        place = letter.field, element(effect.operands[0]) if effect.operands else found
        if letter.verb == ALLOCATE:
            allocations.append(found)
            touched.update((pointer, found) for pointer in pointers)
        elif letter.verb == ROOT:
            start[letter.targets[0]] = found
            cells.append(found)
        elif letter.verb == LOAD and letter.field and place not in touched:
            tables.setdefault(letter.field, {})[place[1:]] = found
            cells += [found] if letter.field in pointers else []
        touched.add(place)
    locations = {null, *cells, *allocations}
    return replace(
        model,
        elements=tuple(e for e in model.elements if e not in locations) or (f"{program.graph.unused_stem('e')}0",),
        start=FrozenMap({name: value for name, value in start.items() if name != null}),
        functions=FrozenMap({name: FrozenMap(rows) for name, rows in sorted(tables.items())}),
        cells=tuple(cell for cell in cells if cell != null),
        allocations=tuple(allocations),
    )


def heaps(program: Program, run: Run, model: Model, element: Callable[[str], str]) -> Iterator[Heap]:
    """After each event. A data field is listed from the start, if the run reads it."""
    forest, graph = program.module.forest, program.graph
    assert forest is not None

    def first_fields(cell: str) -> FrozenMap[str, str]:
        listed = {name: rows[cell,] for name, rows in model.functions.items() if (cell,) in rows}
        return FrozenMap({name: forest.null.name for name, _ in forest.pointers} | listed)

    cells, freed, routines = {cell: first_fields(cell) for cell in model.cells or ()}, list[str](), [graph.main]
    heap = Heap({}, FrozenMap(cells), ())
    for effect, frame in zip(run.effects, islice(run.frames(), 1, None), strict=True):
        kind, (_, _, letter, origin, *_), _ = effect.event
        if isinstance(letter, Call):
            routines = [*routines, graph.routines[letter.procedure]] if kind == CALL else routines[:-1]
        if isinstance(letter, Access) and letter.verb in (ALLOCATE, STORE, FREE):
            cell = element(effect.operands[0] if effect.operands else effect.result)
            if letter.verb == ALLOCATE:
                cells[cell] = first_fields(cell)
            elif letter.field:
                cells[cell] = FrozenMap({**cells[cell], letter.field: element(effect.operands[1])})
            else:
                del cells[cell]
                freed.append(cell)
            heap = Heap(heap.variables, FrozenMap(cells), tuple(freed))
        # An edge with no origin is still giving the variables their first values.
        if origin is not None and kind != CALL:
            names = [x for x in routines[-1].variables if x in routines[-1].locations and not original(x)]
            heap = replace(heap, variables=FrozenMap({x: element(frame[x]) for x in names}))
        yield heap
