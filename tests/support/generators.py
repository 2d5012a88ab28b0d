"""Random programs. Statements often come as twins on mirrored variables, or little would ever be equal."""

import re

from hypothesis import strategies as st

MIRROR = {"x": "y", "y": "x", "a": "b", "b": "a", "u": "v", "v": "u"}
FUNCTIONS = {"e": 0, "f": 1, "g": 1, "h": 2, "t": 3}
RELATIONS = {"P": 1, "R": 2, "T": 3}


def mirrored(text):
    return re.sub(r"\b[xyabuv]\b", lambda found: MIRROR[found[0]], text)


class Generator:
    def __init__(self, random, arity=None, sugar=False, branches=False, loops=False, calls=False, recursion=False):
        self.random = random
        arity = arity or random.choice([1, 1, 2, 2, 3])
        self.functions = [name for name, n in FUNCTIONS.items() if n <= arity and (n or random.random() < 0.1)]
        self.functions += [name for name, n in FUNCTIONS.items() if n == arity]
        self.relations = [name for name, n in RELATIONS.items() if n == arity]
        self.variables = random.choice(["xyac", "xyabc", "xyabuvc"])
        self.constants = random.choice([[], [], ["nil"], ["0", "1"]])
        self.sugar, self.branches, self.loops, self.recursion = sugar, branches, loops, recursion
        self.procedures = ["p", "q"][: random.randint(1, 2)] if calls or recursion else []
        self.callable = []
        self.forks_left = 4

    def variable(self):
        return self.random.choice(self.variables)

    def term(self):
        if self.sugar and self.random.random() < 0.2:
            return self.application(FUNCTIONS, self.functions)
        return self.random.choice([*self.variables, *self.constants])

    def application(self, arities, names):
        name = self.random.choice(names)
        sugar, self.sugar = self.sugar, self.sugar and self.random.random() < 0.5
        text = f"{name}({', '.join(self.term() for _ in range(arities[name]))})"
        self.sugar = sugar
        return text

    def atom(self):
        roll, left = self.random.random(), self.term()
        if roll < 0.15:
            return self.random.choice(["", "!"]) + self.application(RELATIONS, self.relations)
        return f"{left} {self.random.choice(['=', '=', '!='])} {mirrored(left) if roll < 0.6 else self.term()}"

    def condition(self):
        if not self.sugar or self.random.random() < 0.7:
            return self.atom()
        text = f"{self.atom()} {self.random.choice(['&&', '||', '=>'])} {self.random.choice([self.atom()] * 5 + ['*'])}"
        return self.random.choice([text, f"!({text})"])

    def statement(self):
        roll = self.random.random()
        if roll < 0.2 and self.forks_left and (self.branches or self.loops):
            self.forks_left -= 1
            guard = self.random.choice([self.condition(), "*"])
            if self.loops and roll < 0.1:
                return f"while ({guard}) {{ {self.block(2)} }}"
            return f"if ({guard}) {{ {self.block(2)} }} else {{ {self.block(1)} }}"
        roll = self.random.random()
        if roll < 0.25 and self.callable:
            return self.call()
        if roll < 0.6:
            text = f"{self.variable()} := {self.application(FUNCTIONS, self.functions)};"
        elif roll < 0.68:
            text = f"{self.variable()} := {self.random.choice([*self.variables, *self.constants])};"
        elif roll < 0.78:
            text = f"havoc {self.variable()};"
        elif roll < 0.83:
            test = self.application(RELATIONS, self.relations)
            return f"assume({test}); assume(!{mirrored(test)});"
        else:
            return f"assume({self.condition()});"
        return f"{text} {mirrored(text)}" if self.random.random() < 0.6 else text

    def call(self):
        first, target = self.term(), self.random.choice("xyab")
        second = self.random.choice([mirrored(first), self.term()])
        return f"{target}, {MIRROR[target]} := {self.random.choice(self.callable)}({first}, {second}, {self.term()});"

    def block(self, most):
        return " ".join(self.statement() for _ in range(self.random.randint(1, most)))

    def assertion(self):
        return f"assert({self.random.choice(['x = y', 'x = y', 'a != b', self.condition()])});"

    def program(self, size):
        lines = ["const nil;"] * ("nil" in self.constants)
        for name in self.procedures:
            body = self.block(3) + (f" {self.assertion()}" if self.random.random() < 0.2 else "")
            self.callable, earlier = self.procedures, self.callable
            body += f" if ({self.condition()}) {{ {self.call()} }}" if self.recursion else ""
            self.callable = [*earlier, name]
            lines.append(f"proc {name}(x, y, c) returns ({self.random.choice(['x, y', 'a, b', 'c, x'])}) {{ {body} }}")
        lines += [text for text in ("x := y;", "a := b;") if self.random.random() < 0.5]
        statements = [self.statement() for _ in range(self.random.randint(2, size))]
        if self.procedures:
            statements.insert(self.random.randint(0, len(statements)), self.call())
        return "\n".join([*lines, *statements, self.assertion(), ""])


class RichGenerator(Generator):
    """Also jumps, Booleans, globals, parallel assignments and contracts. `done` and the global `ok` are Boolean."""

    def __init__(self, random, **features):
        super().__init__(random, random.choice([1, 1, 2]), sugar=True, branches=True, **features)
        self.variables, self.in_loop, self.labels = "xyabuvc", False, []

    def flag(self):
        return self.random.choice(["done", "ok"])

    def atom(self):
        if self.random.random() < 0.25:
            return self.random.choice(
                [self.flag(), f"!{self.flag()}", "done = ok", f"ok != ({super().atom()})", "B(ok)"]
            )
        return super().atom()

    def statement(self):
        choose, x = self.random.choice, self.variable()
        if self.random.random() < 0.55 or not self.forks_left:
            return super().statement() if self.loops is False or self.random.random() < 0.8 else self.loop()
        self.forks_left -= self.random.random() < 0.5
        jumps = ["return;", *(f"goto {label};" for label in self.labels), *["break;", "continue;"] * 2 * self.in_loop]
        return choose(
            [
                f"{self.flag()} := {choose(['true', 'false', '*', self.flag(), self.condition()])};",
                f"{x}, {MIRROR.get(x, 'x')} := {choose([self.term(), '*'])}, {self.term()};",
                f"if ({self.condition()}) {{ {choose(jumps)} }}",
                f"{x} := pick({self.flag()});",
            ]
        )

    def loop(self):
        if not self.forks_left:
            return "skip;"
        self.forks_left -= 1
        outer, self.in_loop = self.in_loop, True
        text = f"while ({self.random.choice([self.condition(), 'true'])}) {{ {self.block(3)} }}"
        self.in_loop = outer
        return text

    def program(self, size):
        choose, lines = self.random.choice, ["global u, v, ok;", *["const nil;"] * ("nil" in self.constants)]
        for name in self.procedures:
            contract = choose(["", "requires(x = y)", "ensures(u = old(u))", "ensures(old(x = y) => a = b)"])
            ending = choose(["", f"return {self.term()}, {self.term()};"])
            lines.append(f"proc {name}(x, y, c) returns (a, b) {contract} {{ {self.block(3)} {ending} }}")
            self.callable = [*self.callable, name]
        self.labels = ["near", "far"][: self.random.randint(0, 2)]
        statements = [self.statement() for _ in range(size)] + [self.call() for _ in self.callable[:1]]
        for label in self.labels:
            place = self.random.randint(0, len(statements)) if self.loops else len(statements)
            statements.insert(place, choose([f"{label}:", f"if (*) {{ {label}: {self.variable()} := f(c); }}"]))
        return "\n".join([*lines, "x, u := y, v; ok := ok || done;", *statements, self.assertion(), ""])


def rich_programs(size=3, **features):
    return st.randoms(use_true_random=True).map(lambda random: RichGenerator(random, **features).program(size))


def programs(size=5, **features):
    return st.randoms(use_true_random=True).map(lambda random: Generator(random, **features).program(size))


ANY_LOOP_FREE = programs(branches=True) | programs(sugar=True, branches=True) | programs(3, calls=True, sugar=True)
ANY_RICH = rich_programs() | rich_programs(2, calls=True) | rich_programs(2, loops=True)
ANY_REPEATING = programs(4, loops=True) | programs(3, loops=True, sugar=True) | programs(2, recursion=True)
