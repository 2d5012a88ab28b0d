"""What some variants mean, along a whole execution with nothing dropped. Facts are about the oracle's terms."""

from typing import NamedTuple

from oracle import Evaluation


class Action(NamedTuple):
    """`how` is apply for a function or a procedure with no body, or else call, return or end."""

    how: str
    name: str = ""
    arguments: tuple = ()
    results: tuple = ()


class Analysis:
    """`step` returns the violations, and says what is `added` and `ended`."""

    def __init__(self):
        self.facts, self.find = set(), None

    def has(self, kind, term):
        return any(other == kind and self.find(t) == self.find(term) for other, t in self.facts)

    def observe(self, action, find):
        self.find, self.added, self.ended = find, [], []
        violations = self.step(action)
        gone = {(kind, find(term)) for kind, term in self.ended}
        self.facts = {(kind, t) for kind, t in [*self.facts, *self.added] if (kind, find(t)) not in gone}
        return violations


class Taint(Analysis):
    def __init__(self, source, sanitizer, sink):
        super().__init__()
        self.source, self.sanitizer, self.sink = source, sanitizer, sink

    def step(self, action):
        takes = action.how in ("apply", "call") and any(self.has("tainted", term) for term in action.arguments)
        if action.name in self.source or (takes and action.name not in self.sanitizer):
            self.added += [("tainted", term) for term in action.results]
        if action.how == "return" and action.name in self.sanitizer:
            self.ended += [("tainted", term) for term in action.results]
        return takes and action.name in self.sink


class Typestate(Analysis):
    def __init__(self, opens, uses, closes):
        super().__init__()
        self.opens, self.uses, self.closes = opens, uses, closes

    def step(self, action):
        how, name, arguments, results = action
        how_many = {"apply": 1, "return": None}.get(how, 0)
        opened = results[:how_many] if name in self.opens else ()
        closed = arguments[:how_many] if name in self.closes else ()
        used = arguments if name in self.uses and how != "return" else ()
        self.added += [("open", term) for term in opened] + [("closed", term) for term in closed]
        self.ended += [("closed", term) for term in opened] + [("open", term) for term in closed]
        leaks = how == "end" and any(kind == "open" for kind, _ in self.facts)
        return leaks or any(self.has("closed", term) for term in (*used, *closed))


class UseAfterClose(Analysis):
    RULES = """
        fact(S, closed, H) :- does(S, compute(_, "f", H)).
        violation(S, late) :- does(S, compute(_, "g", H)), before(S, closed, W), same(S, W, H).
    """
    JOINED = RULES.replace("W), same(S, W, H)", "H)")

    def step(self, action):
        self.added += [("closed", term) for term in action.arguments if action.name == "f"]
        return action.name == "g" and self.has("closed", action.arguments[0])


class Permission(Analysis):
    """Its failure is the lack of a fact, and a procedure takes back what its callers hold."""

    RULES = """
        fact(S, allowed, V) :- does(S, start), does(S, write(_, V)).
        fact(S, allowed, V) :- does(S, compute(V, "f", _)).
        ends(S, allowed, V) :- does(S, invoke("shut", _, _)), before(S, allowed, V).
        is_allowed(S, V) :- before(S, allowed, W), same(S, W, V).
        violation(S, denied) :- does(S, compute(_, "g", V)), not is_allowed(S, V).
    """
    JOINED = RULES.replace("W), same(S, W, V)", "V)")

    def step(self, action):
        self.added += [("allowed", term) for term in action.results if action.name == "f" or action.how == "start"]
        self.ended += self.facts if action.name == "shut" else []
        return action.name == "g" and not self.has("allowed", action.arguments[0])


def has_violation(program, execution, analysis):
    """Whether a feasible prefix ends in one."""
    run = Evaluation(program.graph.signature)
    analysis.observe(Action("start", results=tuple(run.frames[0].values())), run.closure().find)
    for letter in execution:
        action = _taken(run, letter)
        if not run.is_feasible():
            return False
        if analysis.observe(action, run.closure().find):
            return True
    return False


def _taken(run, letter):
    match letter:
        case ("compute", target, name, arguments):
            how, targets, arguments = "apply", [target], run.values(arguments)
        case ("invoke", targets, name, arguments):
            how, arguments = "apply", run.values(arguments)
        case ("call", name, _, arguments):
            how, targets, arguments = "call", [], run.values(arguments)
        case ("return", targets, _, name, arguments):
            how, arguments = "return", tuple((run.constants | run.frames[-2])[x] for x in arguments)
        case _:
            how, name, targets, arguments = letter[0], "", [], ()
    run.run(letter)
    return Action(how, name, arguments, run.values(targets))
