"""The three questions against the definitions, on random programs."""

import oracle
from generators import ANY_LOOP_FREE, ANY_REPEATING, programs
from hypothesis import assume, given, settings

from uninterp import coherence, ghosts, parse, verify

ANY = ANY_LOOP_FREE | ANY_REPEATING
# A limit on states, and none on time, so that a test does the same on every machine.
LIMITS = {"timeout": None, "max_states": 1500}


def enumerated(text, most=150):
    program = parse(text)
    executions = oracle.Executions(program)
    assume(len(executions.all) <= most)
    return program, executions


def check_verdicts(program, executions, result):
    failing = oracle.failing_positions(program, executions.all)
    for assertion in result.assertions:
        fails = (assertion.line, assertion.column) in failing
        assert assertion.verdict != "safe" or not fails
        assert assertion.verdict != "unsafe" or fails or not executions.is_exhaustive


@given(ANY_LOOP_FREE)
def test_loop_free_programs_are_decided(text):
    program, executions = enumerated(text)
    result = verify(program, timeout=None)
    assert all(assertion.verdict != "unknown" for assertion in result.assertions)
    check_verdicts(program, executions, result)


@given(ANY_REPEATING)
def test_verdicts_with_loops_and_recursion(text):
    program, executions = enumerated(text)
    result = verify(program, timeout=None, max_states=400)
    check_verdicts(program, executions, result)
    assert result.verdict != "unknown" or "states" in result.reason


@given(ANY)
def test_reductions_change_no_verdict(text):
    program, executions = enumerated(text)
    reduced, plain = (verify(program, timeout=None, max_states=400, reductions=on) for on in (True, False))
    check_verdicts(program, executions, plain)
    for first, second in zip(reduced.assertions, plain.assertions, strict=True):
        assert first.verdict == second.verdict or "unknown" in (first.verdict, second.verdict)


@given(ANY_LOOP_FREE)
def test_vacuity(text):
    program, _ = enumerated(text)
    for assertion in verify(program, timeout=None).assertions:
        lines = text.split("\n")
        line, start = lines[assertion.line - 1], assertion.column - 1
        lines[assertion.line - 1] = f"{line[:start]}assert(false){line[line.index(';', start) :]}"
        probe = parse("\n".join(lines))
        reached = (assertion.line, assertion.column) in oracle.failing_positions(probe, oracle.Executions(probe).all)
        assert assertion.vacuous in (None, not reached)


@given(ANY)
def test_coherence(text):
    program, executions = enumerated(text)
    result = coherence(program, **LIMITS)
    seems_coherent = oracle.least_ghosts(program, executions.all, 0) == 0
    assert result.coherent in (seems_coherent, None) or (seems_coherent and not executions.is_exhaustive)
    assert result.violation is None or result.violation.term


@given(ANY)
def test_least_number_of_ghosts(text):
    program, executions = enumerated(text)
    result = ghosts(program, max_ghosts=2, **LIMITS)
    assume(result.decided)
    expected, found = (
        3 if k is None else k for k in (oracle.least_ghosts(program, executions.all, 2), result.min_ghosts)
    )
    assert found == expected if executions.is_exhaustive else found >= expected
    assert found == 0 or result.shortage.out_of_reach or len(result.shortage.terms) >= found
    unreduced = ghosts(program, max_ghosts=2, reductions=False, **LIMITS)
    assert not unreduced.decided or unreduced.min_ghosts == result.min_ghosts


def assumptions(program, execution):
    """What an execution assumes, as terms over the values that it reads. Ghosts must leave this as it is."""
    evaluation, numbers = oracle.evaluated(program, execution), {}

    def numbered(term):
        head, arguments = term
        return numbers.setdefault(head, len(numbers)) if isinstance(head, int) else (head, *map(numbered, arguments))

    pairs = [[list(map(numbered, pair)) for pair in kind] for kind in (evaluation.equal, evaluation.differ)]
    return repr([*pairs, [(name, list(map(numbered, terms)), holds) for name, terms, holds in evaluation.truths]])


def failures(program):
    runs = oracle.Executions(program).all
    return {assumptions(program, run) for run in runs if run and run[-1][0] == "fail"}


def check_emitted(program, result):
    emitted = parse(result.emitted)
    assert oracle.least_ghosts(emitted, oracle.Executions(emitted).all, 0) == 0
    assert coherence(emitted).coherent
    assert failures(emitted) == failures(program)


@settings(max_examples=settings().max_examples // 2)
@given(programs(3, sugar=True, branches=True) | programs(3, loops=True) | programs(2, calls=True))
def test_emitted_programs_are_coherent_and_behave_the_same(text):
    program, _ = enumerated(text, most=30)
    result = ghosts(program, max_ghosts=2, emit=True, **LIMITS)
    assume(result.emitted and result.min_ghosts)
    check_emitted(program, result)
