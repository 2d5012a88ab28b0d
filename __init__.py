"""A verifier for uninterpreted programs. docs/python.md describes the API, which is exactly the names below."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Names load on first use, so that the command line pays only for what it runs.
_HOMES = {
    "app.answers": "Answers",
    "app.api": "coherence equiv explore ghosts verify",
    "app.batches": "batch",
    "app.datalog": "DatalogView",
    "app.state_space": "State StateSpace",
    "engine.budget": "LimitReached",
    "engine.coherence.violations": "NeededTerm Shortage Violation",
    "engine.executions.witness": "Counterexample Heap Model Side Step",
    "frontend.errors": "InputError",
    "frontend.program": "Program load parse",
    "report.results.base": "Failure Result Stats",
    "report.results.coherence": "Coherence Ghosts",
    "report.results.equivalence": "Difference Equivalence ProcedureResult",
    "report.results.verification": "AssertionResult Verification",
}
__all__ = [
    "Answers",
    "AssertionResult",
    "Coherence",
    "Counterexample",
    "DatalogView",
    "Difference",
    "Equivalence",
    "Failure",
    "Ghosts",
    "Heap",
    "InputError",
    "LimitReached",
    "Model",
    "NeededTerm",
    "ProcedureResult",
    "Program",
    "Result",
    "Shortage",
    "Side",
    "State",
    "StateSpace",
    "Stats",
    "Step",
    "Verification",
    "Violation",
    "batch",
    "coherence",
    "equiv",
    "explore",
    "ghosts",
    "load",
    "parse",
    "verify",
]

if TYPE_CHECKING:
    from .app.answers import Answers
    from .app.api import coherence, equiv, explore, ghosts, verify
    from .app.batches import batch
    from .app.datalog import DatalogView
    from .app.state_space import State, StateSpace
    from .engine.budget import LimitReached
    from .engine.coherence.violations import NeededTerm, Shortage, Violation
    from .engine.executions.witness import Counterexample, Heap, Model, Side, Step
    from .frontend.errors import InputError
    from .frontend.program import Program, load, parse
    from .report.results.base import Failure, Result, Stats
    from .report.results.coherence import Coherence, Ghosts
    from .report.results.equivalence import Difference, Equivalence, ProcedureResult
    from .report.results.verification import AssertionResult, Verification
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f".{home}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
