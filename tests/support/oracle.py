"""The paper's definitions, applied to whole executions. There is no automaton here, and nothing is ever forgotten.

Only the parser is shared with the product: executions are enumerated from the syntax tree.
"""

from itertools import combinations, count

from executions import Executions as Executions

from uninterp.frontend import syntax as ast


class Closure:
    """The least congruence on a set of terms that contains some equalities. A term is (head, arguments)."""

    def __init__(self, terms, equalities):
        self.leader = {term: term for term in terms}
        pending = list(equalities)
        while True:
            for left, right in pending:
                self.leader[self.find(left)] = self.find(right)
            first = {}
            twins = [(first.setdefault((t[0], tuple(map(self.find, t[1]))), t), t) for t in terms]
            pending = [(left, right) for left, right in twins if self.find(left) != self.find(right)]
            if not pending:
                return

    def find(self, term):
        while self.leader[term] != term:
            term = self.leader[term]
        return term

    def superterms(self, term):
        """The classes of the terms that have a subterm congruent to `term`, its own included."""
        found, size = {self.find(term)}, 0
        while size != len(found):
            size = len(found)
            found |= {self.find(t) for t in self.leader if any(self.find(argument) in found for argument in t[1])}
        return found


class Evaluation:
    """The terms and the assumptions of an execution so far."""

    def __init__(self, signature):
        self.signature = signature
        self.fresh = count()
        self.terms = {}
        self.constants = {name: self.new_value() for name in signature.constants}
        self.frames = [self.new_frame(ast.MAIN)]
        self.equal, self.truths = [], []
        self.differ = list(combinations([self.constants[name] for name in signature.distinct], 2))

    def new_value(self):
        return self.add((next(self.fresh), ()))

    def add(self, term):
        self.terms[term] = None
        return term

    def new_frame(self, procedure):
        return {name: self.new_value() for name in self.signature.variables[procedure]}

    def values(self, names):
        return tuple((self.constants | self.frames[-1])[name] for name in names)

    def globals(self):
        return {name: self.frames[-1][name] for name in self.signature.globals}

    def closure(self, *more_terms):
        return Closure([*self.terms, *more_terms], self.equal)

    def run(self, letter):
        frame = self.frames[-1]
        match letter:
            case ("copy", target, source):
                [frame[target]] = self.values([source])
            case ("compute", target, function, arguments):
                frame[target] = self.add((function, self.values(arguments)))
            case ("havoc", target):
                frame[target] = self.new_value()
            case ("invoke", targets, _, _):
                frame.update({target: self.new_value() for target in targets})
            case ("drop", temporaries):
                self.frames[-1] = {name: term for name, term in frame.items() if name not in temporaries}
            case ("compare", left, right, equal):
                (self.equal if equal else self.differ).append(self.values([left, right]))
            case ("test", relation, arguments, holds):
                self.truths.append((relation, self.values(arguments), holds))
            case ("call", procedure, parameters, arguments):
                passed = dict(zip(parameters, self.values(arguments), strict=True))
                self.frames.append(self.new_frame(procedure) | self.globals() | passed)
            case ("return", targets, results, *_):
                returned, shared = self.values(results), self.globals()
                self.frames.pop()
                self.frames[-1].update(shared)
                self.frames[-1].update(zip(targets, returned, strict=True))

    def is_feasible(self):
        find, table = self.closure().find, {}
        clash = any(table.setdefault((r, tuple(map(find, xs))), holds) != holds for r, xs, holds in self.truths)
        return not clash and all(find(left) != find(right) for left, right in self.differ)

    def needed(self, letter):
        """The classes that must be held just before the letter, and the closure that they are classes of."""
        if letter[0] == "compute":
            term = (letter[2], self.values(letter[3]))
            closure = self.closure(term)
            return {closure.find(term)} & set(map(closure.find, self.terms)), closure
        closure = self.closure()
        operands = self.values(letter[1:3]) if letter[0] == "compare" and letter[3] else ()
        return set().union(*map(closure.superterms, operands)), closure


def evaluated(program, execution):
    evaluation = Evaluation(program.graph.signature)
    for letter in execution:
        evaluation.run(letter)
    return evaluation


def is_feasible(program, execution):
    return evaluated(program, execution).is_feasible()


def demands(program, execution):
    """For each letter: the variables' terms before it, and the classes that it needs and that only a ghost can hold."""
    evaluation, found = Evaluation(program.graph.signature), []
    for letter in execution:
        variables = set(evaluation.frames[-1].values())
        needed, closure = evaluation.needed(letter)
        needed -= set(map(closure.find, [*variables, *evaluation.constants.values()]))
        found.append((letter[0], variables, [{t for t in closure.leader if closure.find(t) == c} for c in needed]))
        evaluation.run(letter)
    return found


def first_unmet(demanded, ghosts):
    """Tries every way to assign the ghosts, among the terms that some later letter needs."""
    stacks = {(frozenset(),)}
    for index, (kind, variables, classes) in enumerate(demanded):
        later = {term for _, _, needs in demanded[index:] for members in needs for term in members}
        choices = ((stack[:-1], (variables | stack[-1]) & later) for stack in stacks)
        stacks = {
            (*below, frozenset(c)) for below, terms in choices for c in combinations(terms, min(ghosts, len(terms)))
        }
        stacks = {stack for stack in stacks if all(members & stack[-1] for members in classes)}
        if not stacks:
            return index
        if kind in ("call", "return"):
            stacks = {(*stack, stack[-1]) if kind == "call" else stack[:-1] for stack in stacks}
    return None


def first_incoherent(program, execution):
    """The index of the first letter that breaks coherence, or None."""
    return first_unmet(demands(program, execution), 0)


def failing_positions(program, executions):
    """Where the assertions are that one of these executions fails."""
    return {run[-1][1] for run in executions if run and run[-1][0] == "fail" and is_feasible(program, run)}


def least_ghosts(program, executions, most):
    """The least k up to `most` for which each of these executions can be made coherent, or None."""
    demanded = [demands(program, execution) for execution in executions]
    return next((k for k in range(most + 1) if all(first_unmet(d, k) is None for d in demanded)), None)
