"""Random procedures, transformations that keep their meaning, planted faults, and a way to run them on a model.

A term or test is a name or a tuple such as ("f", "x"). A statement is a tuple that starts with its keyword.
"""

from itertools import count

PARAMETERS, RESULTS = ("p", "a", "b"), ("r", "s")


def block(random, depth=0, cursor="p"):
    def term():
        return random.choice([cursor, ("val", cursor), ("g", "a"), "b"])

    def update():
        return ("set", (x := random.choice(RESULTS)), (random.choice(["add", "mul"]), x, term()))

    def statement():
        roll = random.random()
        if roll < 0.3:
            test = random.choice([("odd", term()), ("less", random.choice(RESULTS), cursor), ("=", term(), "a")])
            return [("if", test, [update()], [update()] * random.randint(0, 1))]
        return [("set", "q", ("down", cursor)), loop(random, 1, "q")] if roll < 0.4 and not depth else [update()]

    return [s for _ in range(random.randint(1, 2)) for s in statement()]


def loop(random, depth=0, cursor="p"):
    return ("while", ("more", cursor), [*block(random, depth, cursor), ("set", cursor, ("next", cursor))])


def procedure(random):
    second = [("set", "p", ("first", "r")), loop(random, 1)] * (random.random() < 0.3)
    return [("set", "r", "a"), ("set", "s", ("g", "b")), loop(random), *second]


def names(tree):
    return {tree} if isinstance(tree, str) else set().union(*map(names, tree))


def written(statement):
    if statement[0] in ("set", "havoc"):
        return {statement[1]}
    inner = [s for part in statement[2:] for s in part] if statement[0] in ("if", "while") else []
    return set().union(*map(written, inner)) if inner or statement[0] != "recursion" else names(statement)


def rewrites(s, following, fresh):
    """Each is a list of statements, and how many it stands for."""
    kind = s[0]
    if following and written(s).isdisjoint(names(following)) and written(following).isdisjoint(names(s)):
        yield [following, s], 2
    if kind == "if":
        yield [("if", ("not", s[1]), s[3], s[2])], 1
    if kind == "while":
        _, test, body = s
        yield [("if", test, [*body, s], [])], 1
        yield [("while", test, [*body, ("if", test, body, [])])], 1
        yield [("set", fresh, "1"), ("while", ("=", fresh, "1"), [("if", test, body, [("set", fresh, "0")])])], 1
        if "recursion" not in names(s):
            yield [("recursion", test, body)], 1
        invariant = ("odd", ("g", "a"))
        yield [("if", invariant, [s], [s])], 1
        *work, step = body
        ours, others = ([w for w in work if (written(w) == {"r"}) == side] for side in (True, False))
        are_apart = names(ours).isdisjoint("sq") and "r" not in names(others) and "p" not in written(("if", 0, others))
        if step[:2] == ("set", "p") and test == ("more", "p") and ours and are_apart:
            again = [("set", "p", fresh), ("while", test, [*others, step])]
            yield [("set", fresh, "p"), ("while", test, [*ours, step]), *again], 1


def faults(s, following, fresh):
    if s[0] == "set":
        yield [], 1
        yield [s, s], 1
        yield [("set", s[1], fresh)], 1
        yield [s, ("havoc", s[1])], 1
        yield [("if", "*", [s], [])], 1
        yield [("assume", ("odd", "a")), ("assert", ("odd", "b")), s], 1
    if s[0] == "if":
        yield [("if", s[1], s[3], s[2])], 1
    if following:
        yield [following, s], 2


def variations(statements, change, fresh):
    for i, s in enumerate(statements):
        for new, replaced in change(s, statements[i + 1] if i + 1 < len(statements) else None, fresh):
            yield [*statements[:i], *new, *statements[i + replaced :]]
        for place in range(2, len(s)) if s[0] in ("if", "while") else ():
            for inner in variations(s[place], change, fresh):
                yield [*statements[:i], (*s[:place], inner, *s[place + 1 :]), *statements[i + 1 :]]


def changed(random, statements, change, times):
    for _ in range(times):
        statements = random.choice([*variations(statements, change, f"t{random.randrange(10**6)}")] or [statements])
    return statements


def expression(e):
    if isinstance(e, str):
        return e
    head, *rest = e[0], *map(expression, e[1:])
    return {"=": " = ".join(rest), "not": f"!({rest[0]})"}.get(head, f"{head}({', '.join(rest)})")


def text(statements):
    helpers, numbers = [], count()

    def body(statements):
        return " ".join(map(spelled, statements))

    def spelled(s):
        match s:
            case ("set", x, value):
                return f"{x} := {expression(value)};"
            case ("if", test, then, otherwise):
                return f"if ({expression(test)}) {{ {body(then)} }} else {{ {body(otherwise)} }}"
            case ("while", test, inner):
                return f"while ({expression(test)}) {{\n{body(inner)}\n}}"
            case ("recursion", test, inner):
                state = ", ".join(sorted(x for x in names(s) | {"p"} if x in "pqabrs" or x[1:].isdigit()))
                call = f"{state} := helper{next(numbers)}({state});"
                head = call.partition(" := ")[2][:-1]
                helpers.append(
                    f"proc {head} returns ({state}) {{ if ({expression(test)}) {{ {body(inner)} {call} }} }}"
                )
                return call
        return f"havoc {s[1]};" if s[0] == "havoc" else f"{s[0]}({expression(s[1])});"

    main = f"proc work({', '.join(PARAMETERS)}) returns ({', '.join(RESULTS)}) {{\n{body(statements)}\n}}"
    return "\n".join([*helpers, main, ""])


class Stuck(Exception):
    pass


class Model:
    """Four elements, with tables that are filled in as they are needed."""

    def __init__(self, random):
        self.random, self.table = random, {}

    def value(self, e, variables):
        if e == "*":
            return self.random.random() < 0.5
        if isinstance(e, str):
            return int(e) if e.isdigit() else variables.setdefault(e, self.random.randrange(4))
        head, *values = e[0], *(self.value(part, variables) for part in e[1:])
        if head in ("=", "not"):
            return values[0] == values[1] if head == "=" else not values[0]
        return self.table.setdefault(
            (head, *values), self.random.randrange(2 if head in ("odd", "less", "more") else 4)
        )

    def run(self, statements, variables):
        for s in statements:
            if s[0] in ("set", "havoc"):
                variables[s[1]] = self.value(s[2], variables) if s[0] == "set" else self.random.randrange(4)
            elif s[0] == "if":
                self.run(s[2] if self.value(s[1], variables) else s[3], variables)
            elif s[0] == "assume" and not self.value(s[1], variables):
                raise Stuck
            elif s[0] in ("while", "recursion"):
                self.repeat(s[1], s[2], variables)
        return [self.value(x, variables) for x in RESULTS] if set(RESULTS) <= variables.keys() else None

    def repeat(self, test, body, variables):
        for _ in range(12):
            if not self.value(test, variables):
                return
            self.run(body, variables)
        raise Stuck


def are_seen_to_differ(random, old, new):
    for _ in range(300):
        model, inputs = Model(random), {x: random.randrange(4) for x in PARAMETERS}
        try:
            if model.run(old, dict(inputs)) != model.run(new, dict(inputs)):
                return True
        except Stuck:
            continue
    return False
