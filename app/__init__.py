"""A verifier for uninterpreted programs. docs/python.md describes the API, which is exactly the names below."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Names load on first use, so that the command line pays only for what it runs.
_HOMES = {
    "api": "coherence explore ghosts verify",
    "batches": "batch",
    "datalog": "DatalogView",
    "exploration": "Answers State StateSpace",
    "engine.budget": "LimitReached",
    "engine.witness": "Counterexample Model NeededTerm Shortage Step Violation",
    "frontend.errors": "InputError",
    "frontend.program": "Program load parse",
    "report.results": "AssertionResult Coherence Failure Ghosts Result Stats Verification",
}
__all__ = [
    "Answers",
    "AssertionResult",
    "Coherence",
    "Counterexample",
    "DatalogView",
    "Failure",
    "Ghosts",
    "InputError",
    "LimitReached",
    "Model",
    "NeededTerm",
    "Program",
    "Result",
    "Shortage",
    "State",
    "StateSpace",
    "Stats",
    "Step",
    "Verification",
    "Violation",
    "batch",
    "coherence",
    "explore",
    "ghosts",
    "load",
    "parse",
    "verify",
]

if TYPE_CHECKING:
    from .api import coherence, explore, ghosts, verify
    from .batches import batch
    from .datalog import DatalogView
    from .engine.budget import LimitReached
    from .engine.witness import Counterexample, Model, NeededTerm, Shortage, Step, Violation
    from .exploration import Answers, State, StateSpace
    from .frontend.errors import InputError
    from .frontend.program import Program, load, parse
    from .report.results import AssertionResult, Coherence, Failure, Ghosts, Result, Stats, Verification
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f".{home}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
