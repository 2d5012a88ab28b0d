"""Two sets of rules on one program."""

from __future__ import annotations

from collections.abc import Sequence

from ..engine.budget import Budget, LimitReached
from ..engine.executions.source_steps import SourceSteps
from ..engine.rulebook.rulebook import Rulebook
from ..engine.rulebook.variants import DEFAULT, Fetched, RuleName, name_of
from ..engine.workbench.comparison import shortest_difference, summarise
from ..report.results.base import headline
from ..report.results.comparison import Comparison, Disagreement, RuleSet
from .options import Options
from .questions import ask


def comparison(
    common: Rulebook, options: Options, budget: Budget, rule_sets: Sequence[Sequence[RuleName | Fetched]]
) -> Comparison:
    """Each side has the `common` rules, and its own."""
    program = common.program
    settings = [options._replace(rules=(*options.rules, *rules)) for rules in rule_sets]
    rulebooks = [Rulebook(program, side.rules) for side in settings]
    if any(rulebook.program.graph.has_end for rulebook in rulebooks):
        program = program.with_end()
        rulebooks = [Rulebook(program, side.rules) for side in settings]
    labels = [",".join(map(name_of, rules)) or DEFAULT for rules in rule_sets]
    first, second = map(_rule_set, labels, rulebooks, settings)
    found = shortest_difference(rulebooks, budget)
    warnings = dict.fromkeys(text for side in rulebooks for text in side.warnings() if text not in common.warnings())
    return Comparison(
        file=program.name,
        differ=found is not None or (first.verdict, first.coherence) != (second.verdict, second.coherence),
        difference=Disagreement(SourceSteps.of(program, found.execution).steps, found.judgements) if found else None,
        sides=(first, second),
        warnings=tuple(warnings),
    )


def _rule_set(label: str, rulebook: Rulebook, options: Options) -> RuleSet:
    def share() -> Budget:
        """So that one undecided question leaves the others their turn."""
        return Budget(options.timeout and options.timeout / 10, options.max_states)

    def answer(question: str) -> str:
        return headline(ask(question, rulebook, options, share()).result)

    states: int | str
    try:
        states, fails = summarise(rulebook, share())
        alone = "a failure is reachable" if fails else "no failure is reachable"
    except LimitReached:
        states = alone = "undecided"
    coherence = "not defined" if rulebook.program.all_laws() or rulebook.has_heap else answer("coherence")
    return RuleSet(label, answer("verify"), coherence, alone, states)
