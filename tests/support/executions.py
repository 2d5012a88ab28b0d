"""All executions of a .up program, enumerated from its syntax tree by the lowering in docs/language.md."""

from collections import defaultdict

from hypothesis import reject

from uninterp.frontend import syntax as ast

# A few random programs have more runs than fit into memory. A property test passes over them.
MOST_RUNS = 20_000


class Executions:
    """The maximal ones, cut off after `fuel` repetitions. A run is a pair of its letters and the fuel that is left.

    `is_exhaustive` tells whether nothing was cut off. One that fails ends in ("fail", position). `waiting` has the runs
    of the present procedure that have jumped, by where they go.
    """

    def __init__(self, program, fuel=2):
        self.procedures = {procedure.name: procedure for procedure in program.module.procedures}
        self.variables = program.graph.signature.variables
        self.is_exhaustive = True
        self.stopped, self.active, self.waiting = [], [], None
        self.complete = [letters for letters, _ in self.procedure(self.procedures[ast.MAIN], [((), fuel)])]
        self.all = self.complete + self.stopped

    def extended(self, runs, *letters):
        if len(runs) > MOST_RUNS:
            reject()
        return [((*earlier, *letters), fuel) for earlier, fuel in runs]

    def burning(self, runs):
        self.stopped += [letters for letters, fuel in runs if not fuel]
        self.is_exhaustive &= all(fuel for _, fuel in runs)
        return [(letters, fuel - 1) for letters, fuel in runs if fuel]

    def dropping(self, runs, held, kept=0):
        return self.extended(runs, ("drop", tuple(held[kept:]))) if held[kept:] else runs

    def operands(self, terms, runs, held, is_call=False):
        """`held` has the temporaries in use, and gets the new ones."""
        names = []
        for term in terms:
            if isinstance(term, ast.Name) or (is_call and isinstance(term, ast.Flag)):
                names.append(term.name)
            elif isinstance(term, ast.Truth) and term.value is not None:
                names.append(str(term.value).lower())
            else:
                runs = self.assigning(None, term, runs, held, may_copy=is_call)
                names.append(held[-1])
        return tuple(names), runs

    def assigning(self, target, term, runs, held, may_copy=True):
        if isinstance(term, ast.Apply):
            arguments, runs = self.operands(term.arguments, runs, held)
        if target is None:
            held.append(target := f"%{len(held) + 1}")
        if isinstance(term, ast.Apply):
            return self.extended(runs, ("compute", target, term.function, arguments))
        if isinstance(term, ast.Name) or (may_copy and isinstance(term, ast.Flag)):
            return self.extended(runs, ("copy", target, term.name))
        if isinstance(term, ast.Truth):
            letter = ("havoc", target) if term.value is None else ("copy", target, str(term.value).lower())
            return self.extended(runs, letter)
        ways = [(self.assuming(term, truth, runs, held), str(truth).lower()) for truth in (True, False)]
        return [run for way, truth in ways for run in self.extended(way, ("copy", target, truth))]

    def assuming(self, condition, outcome, runs, held=()):
        match condition:
            case ast.Not(operand):
                return self.assuming(operand, not outcome, runs, held)
            case ast.Truth(value):
                self.stopped += [letters for letters, _ in runs if value == (not outcome)]
                return [] if value == (not outcome) else runs
            case ast.Flag(name):
                return self.extended(runs, ("compare", name, str(outcome).lower(), True))
            case ast.Junction("<=>", (left, right)) | ast.Equality(left, right, _, _, True):
                agree = outcome == getattr(condition, "equal", True)
                ways = [(self.assuming(left, truth, runs, held), truth == agree) for truth in (True, False)]
                return [run for way, truth in ways for run in self.assuming(right, truth, way, held)]
            case ast.Junction(operator, (first, *rest), position):
                rest = rest[0] if len(rest) == 1 else ast.Junction(operator, tuple(rest), position)
                goes_on, short_result = operator != "||", operator != "&&"
                short = self.assuming(first, not goes_on, runs, held) if short_result == outcome else []
                return short + self.assuming(rest, outcome, self.assuming(first, goes_on, runs, held), held)
        own, is_equality = list(held), isinstance(condition, ast.Equality)
        names, runs = self.operands(condition[:2] if is_equality else condition.arguments, runs, own)
        letter = (
            ("compare", *names, condition.equal == outcome) if is_equality else ("test", condition[0], names, outcome)
        )
        return self.dropping(self.extended(runs, letter), own, len(held))

    def procedure(self, procedure, runs):
        outer, self.waiting = self.waiting, defaultdict(list)
        self.active.append(procedure.name)
        snapshots = [("copy", x, x[4:-1]) for x in self.variables[procedure.name] if x.startswith("old(")]
        finished = self.block(procedure.body, self.block(procedure.requires, self.extended(runs, *snapshots)))
        while backward := [key for key, runs in self.waiting.items() if runs and key[0] == "goto"]:
            self.waiting.update({key: self.burning(self.waiting[key]) for key in backward})
            finished += self.block(procedure.body, [])
        finished = self.block(procedure.ensures, finished + self.waiting["return"])
        self.active.pop()
        self.waiting = outer
        return finished

    def block(self, block, runs):
        for statement in block:
            runs = self.statement(statement, runs)
        return runs

    def assignment(self, targets, values, runs):
        held = []
        if len(targets) == 1:
            return self.dropping(self.assigning(targets[0].name, values[0], runs, held), held)
        copies = []
        for target, value in zip(targets, values, strict=True):
            runs = self.assigning(None, value, runs, held)
            copies.append(("copy", target.name, held[-1]))
        return self.dropping(self.extended(runs, *copies), held)

    def statement(self, statement, runs):
        match statement:
            case ast.Assign(targets, values):
                return self.assignment(targets, values, runs)
            case ast.Havoc(targets):
                return self.extended(runs, *[("havoc", target.name) for target in targets])
            case ast.Assume(condition):
                return self.assuming(condition, True, runs)
            case ast.Assert(condition, position):
                self.stopped += [(*failing, ("fail", position)) for failing, _ in self.assuming(condition, False, runs)]
            case ast.If(arms, otherwise):
                finished = []
                for condition, body, _ in arms:
                    finished += self.block(body, self.assuming(condition, True, runs))
                    runs = self.assuming(condition, False, runs)
                return finished + self.block(otherwise, runs)
            case ast.While():
                return self.loop(statement, runs)
            case ast.Call() if runs:
                return self.call(statement, runs)
            case ast.Label(name):
                return runs + self.waiting.pop(("goto", name), [])
            case ast.Goto() | ast.Jump() | ast.Return():
                self.jump(statement, runs)
                return []
        return runs

    def jump(self, statement, runs):
        match statement:
            case ast.Goto(labels):
                for label in labels:
                    self.waiting["goto", label.name] += runs
            case ast.Jump(keyword):
                self.waiting[keyword] += runs
            case ast.Return(values):
                results = self.procedures[self.active[-1]].results
                self.waiting["return"] += self.assignment(results, values, runs) if values else runs

    def loop(self, loop, runs):
        outer, finished = {word: self.waiting.pop(word, []) for word in ("break", "continue")}, []
        while True:
            finished += self.assuming(loop.condition, False, runs)
            runs = self.block(loop.body, self.burning(self.assuming(loop.condition, True, runs)))
            runs = runs + self.waiting.pop("continue", [])
            if not runs:
                finished += self.waiting.pop("break", [])
                self.waiting.update(outer)
                return finished

    def call(self, call, runs):
        callee, held, targets = self.procedures[call.procedure], [], [target.name for target in call.targets]
        arguments, runs = self.operands(call.arguments, runs, held, is_call=True)
        if callee.body is None:
            return self.dropping(self.extended(runs, ("invoke", targets, callee.name, arguments)), held)
        runs = self.extended(runs, ("call", callee.name, [p.name for p in callee.parameters], arguments))
        runs = self.procedure(callee, self.burning(runs) if callee.name in self.active else runs)
        returned = ("return", targets, [result.name for result in callee.results], callee.name, arguments)
        return self.dropping(self.extended(runs, returned), held)
