"""Straight programs that are written while they run on one concrete heap, so that their last line is reachable.

Each builds lists, doubly linked lists and trees, lets go of them, and comes back to them. It assumes true things about
what it finds there. A summary that has lost a way that the heap can be will find those assumptions infeasible.
"""

from itertools import count

VARIABLES = "xyzw"


class HeapRun:
    def __init__(self, random):
        self.random = random
        self.pointers = random.choice([["next"], ["next", "prev"], ["next", "prev"], ["next", "prev", "down"]])
        self.heap, self.numbers, self.lines = {}, count(1), []
        self.values = dict.fromkeys([*VARIABLES, "nil"])
        self.values["x"] = self.tree(random.choice([0, 0, 2, 3]))

    def tree(self, depth):
        if not depth:
            return None
        self.heap[cell := next(self.numbers)] = {f: self.tree(self.random.randrange(depth)) for f in self.pointers}
        return cell

    def write(self, statement, call):
        self.lines.append(call if self.random.random() < 0.1 else statement)

    def copy(self, target, source):
        self.values[target] = self.values[source]
        self.lines.append(f"{target} := {source};")

    def allocate(self, target):
        self.values[target] = self.tree(1)
        self.lines.append(f"{target} := alloc();")

    def load(self, target, field, source):
        if self.values[source] in self.heap:
            self.values[target] = self.heap[self.values[source]][field]
            self.write(f"{target} := {field}({source});", f"{target} := get_{field}({source});")
            for other in self.random.sample(sorted(self.values), 3):
                relation = "=" if self.values[other] == self.values[target] else "!="
                self.lines.append(f"assume({target} {relation} {other});")

    def store(self, field, cell, value):
        if self.values[cell] in self.heap:
            self.heap[self.values[cell]][field] = self.values[value]
            self.write(f"{field}({cell}) := {value};", f"set_{field}({cell}, {value});")

    def free(self, cell):
        if self.heap.pop(self.values[cell], None):
            self.write(f"free({cell});", f"release({cell});")

    def grow(self, top, field, back):
        self.allocate("w")
        self.store(field, "w", top)
        if back != field:
            self.store(back, top, "w")
        self.copy(top, "w")

    def build(self):
        back, (x, y, _) = self.random.choice(self.pointers[:2] * 2 + self.pointers[1:2]), self.random.sample("xyz", 3)
        for _ in range(self.random.randint(2, 4)):
            self.grow(x, "next", back)
            if self.values[y] is None and self.random.random() < 0.6:
                self.copy(y, x)
        if self.random.random() < 0.3:
            self.store("next", y, x)
            self.store(back, x, y) if back != "next" else None

    def wander(self):
        x, y = self.random.sample(VARIABLES, 2)
        field, roll = self.random.choice(self.pointers), self.random.random()
        if roll < 0.5:
            for source in [x, y, y, y][: self.random.randint(1, 4)]:
                if self.heap.get(self.values[source], {}).get(field) or self.random.random() < 0.3:
                    self.load(y, field, source)
        elif roll < 0.75:
            self.store(field, x, self.random.choice([y, y, "nil"]))
        elif roll < 0.83:
            self.free(x)
        else:
            self.copy(x, self.random.choice([y, "nil"]))

    def program(self):
        for _ in range(self.random.randint(1, 2)):
            self.build()
            for _ in range(self.random.randint(4, 9)):
                self.wander()
        freed = [name for name in VARIABLES if self.values[name] not in (None, *self.heap)]
        head = [f"forest x via {', '.join(self.pointers)} until nil;", "proc release(n) { free(n); }"]
        for field in self.pointers:
            head.append(f"proc get_{field}(n) returns (r) {{ r := {field}(n); }}")
            head.append(f"proc set_{field}(n, v) {{ {field}(n) := v; }}")
        sorts = "y, z, w := nil, nil, nil;"
        return "\n".join([*head, sorts, *self.lines, f"free({freed[0]});" if freed else "assert(false);"])
