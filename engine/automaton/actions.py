"""Letters as the actions that step.lp reads: each value gets a name, and reads are resolved to those names."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from ...frontend.cfg import Routine
from ...frontend.facts import access_term, nested, quoted
from ...frontend.letters import Access, Call, Compare, Compute, Copy, Drop, End, Invoke, Letter, Test, reads

Actions = str
"""Actions joined by semicolons, ready to be an ASP pool. The empty text does nothing."""

Field = tuple[str, str]
"""A field's name, and the variable that holds its cell."""


def joined(*parts: Actions) -> Actions:
    return ";".join(filter(None, parts))


def assumption(letter: Compare | Test, operands: Sequence[str]) -> Actions:
    if isinstance(letter, Compare):
        return f"{'equal' if letter.equal else 'differ'}({operands[0]},{operands[1]})"
    return f"test({quoted(letter.relation)},{nested(operands)},{'true' if letter.holds else 'false'})"


def computation(value: str, letter: Compute, operands: Sequence[str]) -> Actions:
    return f"compute({value},{quoted(letter.function)},{nested(operands)})"


def invocation(letter: Invoke | Access, operands: Sequence[str], results: Sequence[str]) -> Actions:
    if isinstance(letter, Access):
        return access_term(letter, results, operands)
    return f"invoke({quoted(letter.procedure)},{nested(operands)},{nested(results)})"


def block_actions(letters: Iterable[Letter], dying: Collection[str] = (), dead: Collection[Field] = ()) -> Actions:
    """A run of letters without calls, after which the variables `dying` and the fields `dead` are of no interest."""
    actions: list[str] = []
    values: dict[str, str | None] = {}
    for number, letter in enumerate(letters, 1):
        operands = [values.get(name) or quoted(name) for name in reads(letter)]
        if isinstance(letter, Compare | Test):
            actions.append(assumption(letter, operands))
        elif isinstance(letter, Drop):
            values.update(dict.fromkeys(letter.temporaries))
        elif isinstance(letter, Invoke | Access):
            results = [f"new({number},{index})" for index in range(1, len(letter.targets) + 1)]
            values.update(zip(letter.targets, results, strict=True))
            actions.append(invocation(letter, operands, results))
        elif isinstance(letter, End):
            actions.append("end")
        elif not isinstance(letter, Call):
            value = values[letter.target] = operands[0] if isinstance(letter, Copy) else f"new({number})"
            if isinstance(letter, Compute):
                actions.append(computation(value, letter, operands))
    actions += [f"abandon({quoted(field)},{values.get(cell) or quoted(cell)})" for field, cell in sorted(dead)]
    values.update(dict.fromkeys(sorted(dying)))
    actions += [f"write({quoted(x)},{value})" if value else f"clear({quoted(x)})" for x, value in values.items()]
    return ";".join(actions)


def start_actions(main: Routine) -> Actions:
    return joined("start", *(f"write({quoted(x)},new({i}))" for i, x in enumerate(main.variables, 1)))


def passing(call: Call, callee: Routine, ignored: Collection[str] = ()) -> Actions:
    def action(index: int, parameter: str, argument: str) -> Actions:
        if parameter in callee.locations:
            return f"lend({quoted(parameter)},{quoted(argument)})"
        is_declared = index < len(call.arguments) - call.shared
        return f"pass({quoted(parameter)},{quoted(argument)})" if is_declared else f"share({quoted(argument)})"

    pairs = enumerate(zip(callee.parameters, call.arguments, strict=True))
    return ";".join(action(index, *pair) for index, pair in pairs if pair[0] not in ignored)


def survivors(call: Call, caller: Routine, live: Collection[str]) -> Actions:
    """The locations that the caller needs after the call."""
    return ";".join(f"survives({quoted(x)})" for x in sorted(caller.locations) if x in live and x not in call.targets)


def call_actions(call: Call, callee: Routine, ignored: Collection[str] = ()) -> Actions:
    """`ignored` parameters are not passed."""
    return joined(f"call({quoted(callee.name)})", passing(call, callee, ignored))


def exit_actions(routine: Routine, ignored: Collection[str] = ()) -> Actions:
    results = [f"write(result({i}),{quoted(x)})" for i, x in enumerate(routine.results, 1) if x not in ignored]
    return joined("exit", *results)


def return_actions(call: Call, callee: Routine, ignored: Collection[str] = (), dying: Collection[str] = ()) -> Actions:
    verbs = ["write"] * (len(call.targets) - call.changed) + ["update"] * call.changed
    writes = [f"{verbs[i]}({quoted(x)},result({i + 1}))" for i, x in enumerate(call.targets) if x not in dying]
    return joined(f"return({quoted(callee.name)})", passing(call, callee, ignored), *writes, block_actions((), dying))
