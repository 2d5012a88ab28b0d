"""Scalable programs. Each is safe, and has a twin with one fault.

python benchmarks/families.py NAME SIZE [--faulty] prints one.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable


def rounds(size: int, fault: bool) -> list[str]:
    """A cipher's rounds, unrolled and run on two equal blocks: the cost of length."""
    body = [f"left := round{i % 4}(left, key); right := round{i % 4}(right, key);" for i in range(size)]
    return ["right := left;", *body, f"assert(last(left, key) = last(right, {'left' if fault else 'key'}));"]


def options(size: int, fault: bool) -> list[str]:
    """A loop that tests many options, none of which matters to the claim: the cost of branches."""
    tests = [
        f"if (option{i}(config)) {{ log := note{i}(log); sum := add(sum); copy := add(copy); }}" for i in range(size)
    ]
    late = ["if (option0(config) && option1(config)) { copy := add(copy); }"] * fault
    return ["copy := sum;", "while (*) {", *tests, *late, "}", "assert(copy = sum);"]


def registers(size: int, fault: bool) -> list[str]:
    """Two shift registers fed alike: the cost of many variables. The fault takes `size` rounds to come out."""
    start = [f"q{i} := p{i};" for i in range(size)]
    shift = [f"{r}{i} := mix({r}{i - 1}, clock);" for i in range(size - 1, 0, -1) for r in "pq"]
    feed = f"p0 := read(clock); q0 := {'peek' if fault else 'read'}(clock); clock := tick(clock);"
    return [*start, "while (*) {", *shift, feed, "}", f"assert(p{size - 1} = q{size - 1});"]


def window(size: int, fault: bool) -> list[str]:
    """A sliding window whose inner elements are in no variable: the cost of incoherence."""
    end = "next(" * (size + fault) + "back" + ")" * (size + fault)
    slide = "while (!done(front)) { front := next(front); back := next(back); }"
    return ["front := back;", *["front := next(front);"] * size, slide, f"assert(front = {end});"]


def protocol(size: int, fault: bool) -> list[str]:
    """A state machine that takes and releases a lock by turns: the cost of facts that all matter."""
    arms = [f"if (mode = {i}) {{ mode := {(i + 1) % (2 * size)}; lock := {1 - i % 2}; }}" for i in range(2 * size)]
    arms[-1] = arms[-1].replace("lock := 0;", "") if fault else arms[-1]
    return ["mode := 0; lock := 0;", "while (*) {", " else ".join(arms), "}", "assert(mode = 0 => lock = 0);"]


def layers(size: int, fault: bool) -> list[str]:
    """Layers of procedures that each may retry the next: the cost of calls."""
    call = "a, b := layer{}(a, b);"
    upper = [
        f"proc layer{i}(a, b) returns (a, b) {{ {call.format(i + 1)} while (retry{i}(a)) {{ {call.format(i + 1)} }} }}"
        for i in range(size)
    ]
    lowest = f"proc layer{size}(a, b) returns (a, b) {{ a := send(a); b := {'drop' if fault else 'send'}(b); }}"
    return [*upper, lowest, "a, b := layer0(message, message);", "assert(a = b);"]


def checks(size: int, fault: bool) -> list[str]:
    """Settings that each have an assertion of their own: the cost of independent goals."""
    settings = [
        f"if (given{i}(input)) {{ value{i} := parse(input); }} else {{ value{i} := preset; }}" for i in range(size)
    ]
    claims = [f"assert(given{i + (fault and i == size - 1)}(input) || value{i} = preset);" for i in range(size)]
    return [*settings, *claims]


def fixpoint(size: int, fault: bool) -> list[str]:
    """Loops whose step turns out to do nothing: the cost of equalities that come late."""
    loops = [f"while (*) {{ now := step{i}(now); }}" for i in range(size)]
    stuck = " && ".join(f"step{i}(start) = start" for i in range(fault, size))
    return ["now := start;", *loops, f"assert({stuck} => now = start);"]


def tokens(size: int, fault: bool) -> list[str]:
    """Tokens that are passed round a ring, or swapped: the cost of facts that no proof needs."""
    ring = ", ".join(f"seat{i}" for i in range(size))
    passed = ", ".join(f"seat{(i + 1) % size}" for i in range(size))
    swap = f"seat0, seat1 := seat1, seat{int(fault)};"
    start = f"{ring} := {', '.join(map(str, range(size)))};"
    return [start, f"while (*) {{ if (*) {{ {swap} }} else {{ {ring} := {passed}; }} }}", "assert(seat0 != seat1);"]


def mutex(size: int, fault: bool) -> list[str]:
    """Threads that take a lock in two steps, and then update a shared value: the cost of flags that interplay."""

    def thread(i: int) -> str:
        take = f"if (lock = 0) {{ lock := {int(not fault or i > 0)}; at{i} := 1; }}"
        write = f"shared := add{i}(copy{i}); model := add{i}(model); lock := 0; at{i} := 0;"
        read = f"copy{i} := shared; at{i} := 2;"
        return f"if (*) {{ if (at{i} = 0) {{ {take} }} else if (at{i} = 1) {{ {read} }} else {{ {write} }} }}"

    start = [f"at{i} := 0;" for i in range(size)]
    return [
        *start,
        "lock := 0; model := shared;",
        "while (*) {",
        " else ".join(map(thread, range(size))),
        "}",
        "assert(shared = model);",
    ]


def chain(size: int, fault: bool) -> list[str]:
    """A sorted run under a transitive order: the cost of long chains under axioms."""
    pairs = ["next, last" if fault and i == 1 else "last, next" for i in range(size)]
    links = [f"havoc next; assume(before({pair})); last := next;" for pair in pairs]
    return ["axiom transitive(before);", "last := first;", *links, "assert(before(first, last));"]


def passes(size: int, fault: bool) -> list[str]:
    """A loop for each total against one loop for all: the cost of comparing two computations."""
    separate = [
        f"p := head; a{i} := zero; while (more(p)) {{ a{i} := add{i}(a{i}, p); p := next(p); }}" for i in range(size)
    ]
    sums = " ".join(f"b{i} := add{i}(b{i - (fault and i == 1)}, q);" for i in range(size))
    fused = [*(f"b{i} := zero;" for i in range(size)), f"q := head; while (more(q)) {{ {sums} q := next(q); }}"]
    return [*separate, *fused, f"assert({' && '.join(f'a{i} = b{i}' for i in range(size))});"]


FAMILIES: dict[str, tuple[Callable[[int, bool], list[str]], int]] = {
    "rounds": (rounds, 1000),
    "options": (options, 40),
    "registers": (registers, 24),
    "window": (window, 8),
    "protocol": (protocol, 10),
    "layers": (layers, 20),
    "checks": (checks, 16),
    "fixpoint": (fixpoint, 3),
    "tokens": (tokens, 8),
    "mutex": (mutex, 4),
    "chain": (chain, 30),
    "passes": (passes, 4),
}
"""Each family, and the size at which the comparison runs it."""


def program(name: str, size: int, fault: bool = False) -> str:
    return "\n".join(FAMILIES[name][0](size, fault)) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=FAMILIES)
    parser.add_argument("size", type=int)
    parser.add_argument("--faulty", action="store_true")
    arguments = parser.parse_args()
    print(program(arguments.name, arguments.size, arguments.faulty), end="")
