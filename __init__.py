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
    "app.inspection_api": "compare export graph html trace",
    "app.state_space": "State StateSpace",
    "engine.budget": "LimitReached",
    "engine.coherence.violations": "NeededTerm Shortage Violation",
    "engine.executions.witness": "Cause Heap Model Side Step",
    "engine.rulebook.variants": "Rules",
    "frontend.errors": "InputError",
    "frontend.program": "Program load parse",
    "report.pictures.dot": "Picture",
    "report.results.base": "Failure Result Stats",
    "report.results.coherence": "Coherence Ghosts",
    "report.results.comparison": "Comparison",
    "report.results.counterexample": "Counterexample",
    "report.results.equivalence": "Difference Equivalence ProcedureResult",
    "report.results.trace": "Trace TraceRow",
    "report.results.verification": "AssertionResult Verification",
    "report.terms": "Term",
}
__all__ = [
    "Answers",
    "AssertionResult",
    "Cause",
    "Coherence",
    "Comparison",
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
    "Picture",
    "ProcedureResult",
    "Program",
    "Result",
    "Rules",
    "Shortage",
    "Side",
    "State",
    "StateSpace",
    "Stats",
    "Step",
    "Term",
    "Trace",
    "TraceRow",
    "Verification",
    "Violation",
    "batch",
    "coherence",
    "compare",
    "equiv",
    "explore",
    "export",
    "ghosts",
    "graph",
    "html",
    "load",
    "parse",
    "syntax",
    "trace",
    "verify",
]

if TYPE_CHECKING:
    from . import syntax
    from .app.answers import Answers
    from .app.api import coherence, equiv, explore, ghosts, verify
    from .app.batches import batch
    from .app.datalog import DatalogView
    from .app.inspection_api import compare, export, graph, html, trace
    from .app.state_space import State, StateSpace
    from .engine.budget import LimitReached
    from .engine.coherence.violations import NeededTerm, Shortage, Violation
    from .engine.executions.witness import Cause, Heap, Model, Side, Step
    from .engine.rulebook.variants import Rules
    from .frontend.errors import InputError
    from .frontend.program import Program, load, parse
    from .report.pictures.dot import Picture
    from .report.results.base import Failure, Result, Stats
    from .report.results.coherence import Coherence, Ghosts
    from .report.results.comparison import Comparison
    from .report.results.counterexample import Counterexample
    from .report.results.equivalence import Difference, Equivalence, ProcedureResult
    from .report.results.trace import Trace, TraceRow
    from .report.results.verification import AssertionResult, Verification
    from .report.terms import Term
else:

    def __getattr__(name: str) -> object:
        if name == "syntax":
            return import_module(".syntax", __name__)
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f".{home}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
