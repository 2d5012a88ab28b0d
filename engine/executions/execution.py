"""One execution: its events, and the values that it creates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...frontend.cfg import Edge, Graph, Routine
from ...frontend.errors import Position
from ...frontend.facts import quoted
from ...frontend.letters import Access, Call, Compare, Compute, Copy, Drop, End, Havoc, Invoke, Test, reads
from ..automaton.actions import Actions, assumption, computation, invocation, joined
from ..automaton.plan import Move
from ..automaton.search import Point

EDGE, CALL, RETURN, FOLDED = "edge", "call", "return", "folded"

MAX_UNFOLDED_EVENTS = 200_000
"""An execution that calls make longer than this is never written out."""

_SHORT_CALL = 100


class Event(NamedTuple):
    """A call edge occurs twice, as CALL and as RETURN, or once as FOLDED, which stands for `length` events."""

    kind: str
    edge: Edge
    length: int = 1


Execution = Sequence[Event]


def full_length(point: Point) -> int:
    length = point.length
    while point.context.callers:
        point = point.context.callers[0][0]
        length += point.length + 1
    return length


def execution_to(point: Point) -> list[Event]:
    """The execution that the search followed to `point`. If it is too long, its longer calls are folded."""
    fold = full_length(point) > MAX_UNFOLDED_EVENTS
    backwards: list[Event] = []
    open_calls: list[tuple[Point, Move]] = []
    while True:
        parent, last, callee = point.parent, point.move, point.callee
        if parent is None or last is None:
            if not open_calls and not point.context.callers:
                return backwards[::-1]
            point, move = open_calls.pop() if open_calls else point.context.callers[0]
            backwards.append(Event(CALL, move.edges[0]))
            continue
        backwards += [Event(EDGE, edge) for edge in reversed(last.edges[1:] if callee else last.edges)]
        if callee is None:
            point = parent
        elif fold and callee.length > _SHORT_CALL:
            backwards.append(Event(FOLDED, last.edges[0], callee.length + 2))
            point = parent
        else:
            backwards.append(Event(RETURN, last.edges[0]))
            open_calls.append((parent, last))
            point = callee


def finished_steps(execution: Execution) -> list[tuple[Position, str]]:
    """Each source step that it completes, with its outcome."""
    ended = (edge for kind, edge, _ in execution if kind != CALL)
    return [(edge.origin.position, edge.ends) for edge in ended if edge.origin and edge.ends is not None]


def last_position(execution: Execution) -> Position:
    return next((edge.origin.position for _, edge, _ in reversed(execution) if edge.origin), Position(1, 1))


def is_folded(execution: Execution) -> bool:
    return any(event.kind == FOLDED for event in execution)


class Effect(NamedTuple):
    """What one event did, in terms of values. `frame` has the variables of a procedure that it started or resumed."""

    event: Event
    operands: tuple[str, ...] = ()
    written: tuple[tuple[str, str | None], ...] = ()
    frame: dict[str, str] | None = None

    @property
    def result(self) -> str:
        return self.written[0][1] or ""

    def knowledge(self) -> Actions:
        """What it says about values."""
        letter = self.event.edge.letter
        if isinstance(letter, Compare | Test):
            return assumption(letter, self.operands)
        if isinstance(letter, Invoke | Access):
            return invocation(letter, self.operands, [value or "" for _, value in self.written])
        if isinstance(letter, End):
            return "end"
        return computation(self.result, letter, self.operands) if isinstance(letter, Compute) else ""

    def actions(self, graph: Graph) -> Actions:
        """That, and what it does to variables."""
        writes = [f"write({quoted(x)},{value})" if value else f"clear({quoted(x)})" for x, value in self.written]
        letter = self.event.edge.letter
        if self.frame is None or not isinstance(letter, Call):
            return joined(self.knowledge(), *writes)
        restores = [f"restore({quoted(x)},{value})" for x, value in self.frame.items()]
        parameters = graph.routines[letter.procedure].parameters
        written = letter.as_written()
        passed = zip(parameters[: len(written.arguments)], self.operands, strict=False)
        passes = [f"pass({quoted(x)},{value})" for x, value in passed]
        writes = writes[: len(written.targets)] if self.event.kind == RETURN else []
        return joined(f"{self.event.kind}({quoted(letter.procedure)})", "switch", *passes, *restores, *writes)


class _Caller(NamedTuple):
    frame: dict[str, str]
    edge: Edge
    below: _Caller | None


class Unfolding:
    """Follows an execution, and names each value that it creates `value(N)`. A constant is named as in the rules."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.created = 0
        self.caller: _Caller | None = None
        self.frame = self._new_frame(graph.main)
        self.first_frame = dict(self.frame)

    def fork(self) -> Unfolding:
        twin = Unfolding.__new__(Unfolding)
        vars(twin).update(vars(self), frame=dict(self.frame))
        return twin

    def opening(self) -> Actions:
        return joined("start", *(f"write({quoted(x)},{value})" for x, value in self.first_frame.items()))

    def follow(self, events: Iterable[Event]) -> list[Effect]:
        return [self.apply(event) for event in events]

    def apply(self, event: Event) -> Effect:
        letter = event.edge.letter
        if letter is None:
            return Effect(event)
        if isinstance(letter, Invoke | Access) or (isinstance(letter, Call) and event.kind == FOLDED):
            # Nothing is known of a folded call's results, which can only make the execution look more feasible.
            operands = self._values(letter.arguments)
            results = tuple((target, self._new_value()) for target in letter.targets)
            self.frame.update(results)
            return Effect(event, operands, results)
        if isinstance(letter, Call):
            return self._enter(event, letter) if event.kind == CALL else self._leave(event, letter)
        operands = self._values(reads(letter))
        if isinstance(letter, Drop):
            for temporary in letter.temporaries:
                del self.frame[temporary]
            return Effect(event, (), tuple((temporary, None) for temporary in letter.temporaries))
        if isinstance(letter, Copy | Compute | Havoc):
            value = self.frame[letter.target] = operands[0] if isinstance(letter, Copy) else self._new_value()
            return Effect(event, operands, ((letter.target, value),))
        return Effect(event, operands)

    def _values(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple([self.frame.get(name) or quoted(name) for name in names])

    def _new_value(self) -> str:
        self.created += 1
        return f"value({self.created})"

    def _new_frame(self, routine: Routine) -> dict[str, str]:
        return {variable: self._new_value() for variable in self.graph.signature.variables[routine.name]}

    def _enter(self, event: Event, call: Call) -> Effect:
        callee, operands = self.graph.routines[call.procedure], self._values(call.arguments)
        passed = tuple(zip(callee.parameters, operands, strict=True))
        self.caller = _Caller(self.frame, event.edge, self.caller)
        self.frame = self._new_frame(callee) | dict(passed)
        return Effect(event, operands, passed, dict(self.frame))

    def _leave(self, event: Event, call: Call) -> Effect:
        assert self.caller is not None
        returned = tuple(zip(call.targets, self._values(self.graph.routines[call.procedure].results), strict=True))
        self.frame, self.caller = dict(self.caller.frame), self.caller.below
        operands = self._values(call.arguments)
        self.frame.update(returned)
        return Effect(event, operands, returned, dict(self.frame))
