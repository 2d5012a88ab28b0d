"""Where the values of an execution come from: the term that each is, and the events that brought it to its variable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ...frontend.letters import FREE, LOAD, STORE, Access, Call, Compute, Copy, is_temporary, reads
from ...frontend.program import Program
from ...frontend.syntax import ALLOC
from .execution import CALL, RETURN, Effect
from .replay import Run

_MAX_TERM_LENGTH = 90
_MAX_TERM_DEPTH = 40
_MAX_SEARCHED = 200


class Origin:
    """A value in a variable. `event` put it there, from `sources`. It is None for a start value or a constant.

    A computed one has its function as `symbol`. A copy has no symbol, and one source. Any other has its name.
    """

    __slots__ = ("event", "is_computed", "sources", "symbol", "value", "variable")

    def __init__(
        self, variable: str, value: str, event: int | None, symbol: str | None, sources: tuple[Origin, ...] | None
    ) -> None:
        self.variable, self.value, self.event, self.symbol = variable, value, event, symbol
        self.sources = sources or ()
        self.is_computed = symbol is not None and sources is not None

    def made(self) -> Origin:
        """Back through the copies. The copy of a constant counts as making it."""
        origin = self
        while origin.symbol is None:
            [source] = origin.sources
            if source.event is None and source.value.startswith('"'):
                return Origin(origin.variable, origin.value, origin.event, source.symbol, None)
            origin = source
        return origin


class Parting(NamedTuple):
    """The first two terms that make two values differ."""

    left: Origin
    right: Origin


class Provenance:
    """`read` has the operands of each event, and `frame` the variables at the end.

    `fields` has what each field of each cell holds, and `freed` the event that freed a cell. Cells go by `element`.
    """

    def __init__(
        self, program: Program, run: Run, element: Callable[[str], str], line_of: Callable[[int], int] = int
    ) -> None:
        self.program, self.element, self.line_of = program, element, line_of
        self.fields: dict[tuple[str | None, str], Origin] = {}
        self.freed: dict[str, int] = {}
        self.uses: Counter[str] = Counter()
        self.frame = {x: Origin(x, value, None, f"{program.spelling(x)}₀", None) for x, value in run.start.items()}
        self.callers: list[dict[str, Origin]] = []
        self.read = [self._apply(index, effect) for index, effect in enumerate(run.effects)]

    def _apply(self, index: int, effect: Effect) -> tuple[Origin, ...]:
        kind, edge, _ = effect.event
        letter = edge.letter
        if letter is None:
            return ()
        names = self.program.graph.routines[letter.procedure].results if isinstance(letter, Call) else ()
        pairs = zip(names, [v or "" for _, v in effect.written], strict=True) if kind == RETURN else None
        operands = tuple(self._origin(*pair) for pair in pairs or zip(reads(letter), effect.operands, strict=True))
        if isinstance(letter, Access):
            self._access(index, effect, letter, operands)
            return operands
        if kind == CALL:
            self.callers.append(self.frame)
            unset = (effect.frame or {}).items() - effect.written
            self.frame = {x: self._arbitrary(x, value, None, "₀") for x, value in sorted(unset)}
        elif kind == RETURN:
            self.frame = self.callers.pop()
        for place, (variable, value) in enumerate(effect.written):
            if value and isinstance(letter, Compute):
                self.frame[variable] = Origin(variable, value, index, self.program.spelling(letter.function), operands)
            elif value and (isinstance(letter, Copy) or kind in (CALL, RETURN)):
                self.frame[variable] = Origin(variable, value, index, None, (operands[place],))
            elif value:
                line = self.line_of(edge.origin.position.line) if edge.origin else 0
                self.frame[variable] = self._arbitrary(variable, value, index, f"@{line}")
        return operands

    def _access(self, index: int, effect: Effect, letter: Access, operands: tuple[Origin, ...]) -> None:
        place = letter.field, self.element(operands[0].value) if operands else ""
        if letter.verb == STORE:
            self.fields[place] = Origin(letter.field or "", operands[1].value, index, None, operands[1:])
        elif letter.verb == FREE:
            self.freed[place[1]] = index
        for target in letter.targets:
            origin = effect.event.edge.origin
            if letter.verb != LOAD:
                stem, mark = (ALLOC, f"@{origin.position.line}") if origin else (target, "₀")
                self.frame[target] = self._arbitrary(stem, effect.result, index if origin else None, mark)
            elif place in self.fields:
                self.frame[target] = Origin(target, effect.result, index, None, (self.fields[place],))
            else:
                self.frame[target] = Origin(target, effect.result, index, letter.field, operands)

    def _origin(self, name: str, value: str) -> Origin:
        return self.frame.get(name) or Origin(name, value, None, self.program.spelling(name), None)

    def _arbitrary(self, variable: str, value: str, event: int | None, mark: str) -> Origin:
        """A name that recurs gets a number, as in x@7 and x@7#2."""
        name = ("*" if is_temporary(variable) else self.program.spelling(variable)) + mark
        self.uses[name] += 1
        return Origin(variable, value, event, name + f"#{self.uses[name]}" * (self.uses[name] > 1), None)


def term_text(origin: Origin) -> str:
    """As deep as fits a line, with … for the rest."""

    def spelled(origin: Origin, depth: int) -> str:
        made = origin.made()
        if not made.is_computed:
            return made.symbol or ""
        return f"{made.symbol}({', '.join(spelled(source, depth - 1) for source in made.sources)})" if depth else "…"

    text = spelled(origin, 1)
    for depth in range(2, _MAX_TERM_DEPTH):
        if "…" not in text or len(deeper := spelled(origin, depth)) > _MAX_TERM_LENGTH:
            break
        text = deeper
    return text


def parting(left: Origin, right: Origin, element: Callable[[str], str]) -> Parting:
    """Of two values that differ: two functions that differ, or else one function that is given different arguments."""
    found = Parting(left.made(), right.made())
    while unequal := _unequal_arguments(found, element):
        inner = Parting(*(origin.made() for origin in unequal[0]))
        is_computed = inner.left.is_computed and inner.right.is_computed
        if not is_computed or _builds_on(*inner) or _builds_on(inner.right, inner.left):
            break
        found = inner
    return found


def _unequal_arguments(terms: Parting, element: Callable[[str], str]) -> list[tuple[Origin, Origin]]:
    left, right = terms
    are_alike = left.is_computed and right.is_computed and left.symbol == right.symbol
    pairs = zip(left.sources, right.sources, strict=True) if are_alike else ()
    return [(a, b) for a, b in pairs if element(a.value) != element(b.value)]


def parting_text(terms: Parting, own: Origin, element: Callable[[str], str]) -> str:
    """One of the two terms. An argument that both have is given as its element, so that the difference stands out."""
    unequal = [origin for pair in _unequal_arguments(terms, element) for origin in pair]
    if not unequal:
        return term_text(own)
    return f"{own.symbol}({', '.join(term_text(a) if a in unequal else element(a.value) for a in own.sources)})"


def _builds_on(larger: Origin, smaller: Origin) -> bool:
    pending, wanted = list(larger.sources), term_text(smaller)
    for _, origin in zip(range(_MAX_SEARCHED), pending, strict=False):
        made = origin.made()
        if made.symbol == smaller.symbol and term_text(made) == wanted:
            return True
        pending += made.sources
    return False
