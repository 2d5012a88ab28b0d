"""Runs a program with a heap on all small forests, straight from the definitions in docs/heaps.md.

A run is driven by a list of decisions: the shape of each tree, each `*`, and the value of each piece of data, which is
one of two. All lists are tried, up to some bounds.
"""

from contextlib import suppress
from itertools import count

from uninterp.frontend import syntax as ast

NIL = "nil"


class Ends(Exception):
    pass


class Run:
    def __init__(self, program, decisions, cells, fuel):
        self.module, self.forest = program.module, program.module.forest
        self.procedures = {procedure.name: procedure for procedure in self.module.procedures}
        self.pointers = [name for name, _ in self.forest.pointers]
        self.decisions, self.used, self.cells, self.fuel = list(decisions), 0, cells, fuel
        self.heap, self.tables, self.numbers, self.failures = {}, {}, count(), set()
        self.shared = {self.forest.null.name: NIL}
        self.global_names = {name for name, _ in (*self.module.globals, *self.module.constants)}

    def decide(self):
        self.used += 1
        if self.used > len(self.decisions):
            self.decisions.append(False)
        return self.decisions[self.used - 1]

    def burn(self):
        self.fuel -= 1
        if self.fuel < 0:
            raise Ends

    def tree(self):
        if not self.cells or not self.decide():
            return NIL
        self.cells -= 1
        return self.cell({pointer: self.tree() for pointer in self.pointers})

    def cell(self, fields):
        self.heap[name := f"cell {next(self.numbers)}"] = fields
        return name

    def fields(self, cell, position, freeing=False):
        if cell not in self.heap:
            kind = "null dereference" if cell == NIL else "double free" if freeing else "use after free"
            self.failures.add((*position, kind))
            raise Ends
        return self.heap[cell]

    def lazily(self, table, key):
        if key not in table:
            table[key] = self.decide()
        return table[key]

    def scope(self, name, frame):
        return self.shared if name in self.global_names or name in self.shared else frame

    def value(self, e, frame):
        match e:
            case ast.Name(name) | ast.Flag(name):
                if self.module.sort(frame["procedure name"], name) == ast.LOCATION:
                    return self.scope(name, frame).get(name, NIL)
                return self.lazily(self.scope(name, frame), name)
            case ast.Apply("alloc"):
                return self.cell(dict.fromkeys(self.pointers, NIL))
            case ast.Apply(symbol, arguments, at) | ast.Relation(symbol, arguments, at):
                values = [self.value(argument, frame) for argument in arguments]
                if symbol in self.forest.fields:
                    return self.lazily(self.fields(values[0], at), symbol)
                return self.lazily(self.tables, (symbol, *values))
            case ast.Equality(left, right, equal):
                return (self.value(left, frame) == self.value(right, frame)) == equal
            case ast.Not(operand):
                return not self.value(operand, frame)
            case ast.Junction(operator, operands):
                return {"&&": all, "||": any}[operator](self.value(operand, frame) for operand in operands)
        return self.decide() if e.value is None else e.value

    def assign(self, targets, values, frame):
        for (name, _), value in zip(targets, values, strict=True):
            self.scope(name, frame)[name] = value

    def block(self, block, frame):
        for s in block:
            match s:
                case ast.Assign(targets, values):
                    self.assign(targets, [self.value(value, frame) for value in values], frame)
                case ast.Store(target, value, at):
                    cell, new = self.value(target.arguments[0], frame), self.value(value, frame)
                    self.fields(cell, at)[target[0]] = new
                case ast.Free(term, at):
                    self.fields(cell := self.value(term, frame), at, freeing=True)
                    del self.heap[cell]
                case ast.Assume(condition) if not self.value(condition, frame):
                    raise Ends
                case ast.Assert(condition, at) if not self.value(condition, frame):
                    self.failures.add((*at, None))
                case ast.If(arms, otherwise):
                    self.block(next((a.body for a in arms if self.value(a.condition, frame)), otherwise), frame)
                case ast.While(condition, body):
                    while self.value(condition, frame):
                        self.burn()
                        self.block(body, frame)
                case ast.Call(targets, name, arguments):
                    self.burn()
                    callee, inner = self.procedures[name], {"procedure name": name}
                    self.assign(callee.parameters, [self.value(argument, frame) for argument in arguments], inner)
                    self.block(callee.body, inner)
                    self.assign(targets, [self.value(result, inner) for result in callee.results], frame)

    def main(self):
        frame = {"procedure name": ast.MAIN}
        self.assign(self.forest.roots, [self.tree() for _ in self.forest.roots], frame)
        self.block(self.procedures[ast.MAIN].body, frame)


def failures(program, cells=4, fuel=10, runs=3000):
    """Each as its line, its column, and the kind of fault, or None for an assertion."""
    found, pending = set(), [[]]
    for _, decisions in zip(range(runs), pending, strict=False):
        run = Run(program, decisions, cells, fuel)
        with suppress(Ends):
            run.main()
        found |= run.failures
        pending += [[*run.decisions[:i], True] for i in range(len(decisions), run.used)]
    return found


class HeapGenerator:
    """Most accesses are guarded, or nearly every program would fail at once. Stores make cycles and shared cells."""

    def __init__(self, random):
        self.random, self.choose = random, random.choice
        self.pointers = random.choice([["next"], ["next"], ["next", "down"]])
        self.callable = []

    def statement(self, depth):
        x, y, field = self.choose("xyz"), self.choose("xyzg"), self.choose(self.pointers)
        guard = f"{x} != nil" if self.random.random() < 0.93 else "*"
        kinds = [
            f"{x} := {self.choose([y, y, 'nil', 'alloc()'])};",
            f"g := {x};",
            *[f"if ({guard}) {{ {y} := {field}({x}); }}"] * 2,
            *[f"if ({guard}) {{ {field}({x}) := {self.choose([y, y, 'nil'])}; }}"] * 2,
            f"if ({guard}) {{ y := {field}({x}); free({x}); {x} := {self.choose(['y', 'nil', 'nil'])}; }}",
            f"if ({guard}) {{ key({x}) := {self.choose('km')}; }}",
            f"if ({guard} && {y} != nil) {{ key({x}) := k; {self.call()} assert(key({y}) = k || {x} != {y}); }}",
            f"assert({x} != {y} || {x} = nil);",
            self.call(),
            self.call(),
        ]
        if depth and self.random.random() < 0.3:
            free = self.choose(["", "", f"free({x});"])
            return self.choose(
                [
                    f"while ({x} != nil) {{ w := {field}({x}); {self.block(1, 0)} {free} {x} := w; }}",
                    f"while (*) {{ {self.block(2, 0)} }}",
                    f"if ({x} = {y}) {{ {self.block(2, 0)} }}",
                ]
            )
        return self.choose(kinds)

    def call(self):
        if not self.callable:
            return ""
        return f"{self.choose('xyzw')} := {self.choose(self.callable)}({self.choose('xyz')}, {self.choose('xyzg')}, k);"

    def block(self, most, depth):
        return " ".join(self.statement(depth) for _ in range(self.random.randint(1, most)))

    def program(self):
        lines = [f"forest {self.choose(['x', 'x, y'])} via {', '.join(self.pointers)} until nil; global g;"]
        sorts = "if (false) { x := nil; y := nil; z := nil; w := nil; g := nil; }"
        for name in ["p", "q"][: self.random.randint(0, 2)]:
            body = self.block(2, 1)
            if self.random.random() < 0.5:
                deeper = f"w := {name}(z, {self.choose('xy')}, k);"
                body = f"if (x != nil) {{ z := next(x); {self.block(1, 0)} {deeper} {body} }}"
            lines.append(f"proc {name}(x, y, k) returns ({self.choose('xyz')}) {{ {sorts}\n{body} }}")
            self.callable.append(name)
        walk = f"z := {self.choose('xyg')}; while (z != nil) {{ z := next(z); }}"
        return "\n".join([*lines, sorts, *(self.statement(1) for _ in range(self.random.randint(2, 5))), walk, ""])
