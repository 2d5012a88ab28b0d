"""Certificates and invariants, checked by z3 and cvc5."""

import re

import pytest
from generators import ANY_LOOP_FREE, ANY_REPEATING
from hypothesis import given
from places import EXAMPLES
from smt import by_cvc5, by_z3

from uninterp import load, parse, verify
from uninterp.engine.safety import ladder

SAFE = [path for path in EXAMPLES if "expect: safe" in path.read_text(encoding="utf-8")]


def certificate_of(program, **options):
    result = verify(program, certificate=True, **options)
    assert result.verdict == "safe"
    return result.certificate


def without_failures(text):
    """The program with only the assertions that are proved."""
    lines = text.split("\n")
    for assertion in reversed(verify(parse(text), timeout=None, max_states=400).assertions):
        if assertion.verdict != "safe":
            line, start = lines[assertion.line - 1], assertion.column - 1
            lines[assertion.line - 1] = line[:start] + line[line.index(";", start) :]
    return parse("\n".join(lines))


@pytest.mark.parametrize("path", SAFE, ids=lambda path: path.name)
def test_examples(path):
    certificate = certificate_of(load(path))
    assert by_z3(certificate) == by_cvc5(certificate) == "unsat"


@given(ANY_LOOP_FREE | ANY_REPEATING)
def test_generated_programs(text):
    certificate = certificate_of(without_failures(text + "assert(x != y); assert(a = b);"), timeout=None)
    assert by_z3(certificate) == by_cvc5(certificate) == "unsat"


@pytest.mark.parametrize("name", ["hoisting.up", "two_pointers.up", "tree_search.up", "mutual_recursion.up"])
@pytest.mark.parametrize("forgery", ["true", "false"])
def test_forged_invariants_fail(name, forgery, examples):
    certificate = certificate_of(load(examples / name))
    definition = r"(\(define-fun (?:invariant|summary)\S* \(\(.*\) Bool\n)(?:  .*\n)+"
    forged, count = re.subn(definition, rf"\1  {forgery})\n", certificate)
    assert count
    assert by_z3(forged) == by_cvc5(forged) == "sat"


def test_a_changed_program_fails(examples):
    certificate = certificate_of(load(examples / "hoisting.up"))
    assert by_z3(certificate.replace("(f.add v.after v.hoisted)", "(f.add v.hoisted v.after)")) == "sat"


def test_names_stay_names():
    program = parse(
        "U := ite(let, é'); Bool := ite(let, é'); while (*) { U := 变(U); Bool := 变(Bool); } assert(U = Bool);",
        "a\n(b",
    )
    assert by_z3(certificate_of(program)) == by_cvc5(certificate_of(program)) == "unsat"


def test_a_proof_by_enumeration(monkeypatch):
    for rung in ("_refinement", "_complete"):
        monkeypatch.setattr(ladder, rung, lambda _: iter(()))
    certificate = certificate_of(
        parse("proc p(a) returns (r) { r := f(f(a)); } y := p(1); assert(y = f(f(1)) && 1 != 2);")
    )
    assert by_z3(certificate) == by_cvc5(certificate) == "unsat"
    assert by_z3(certificate.replace("(assert (distinct c.1 c.2))", "")) == "sat"


def test_no_certificate_says_why(examples):
    assert "unsafe" in verify(load(examples / "stale_cache.up"), certificate=True).no_certificate
    assert "variant" in verify(load(examples / "hoisting.up"), certificate=True, rules=["published"]).no_certificate


def test_invariants_are_simplified():
    text = "x := y; b := 0;\nwhile (*) { if (*) { b := 1; } x := f(x); y := f(y); }\nassert(x = y && b != 2);"
    assert verify(parse(text), invariants=True).invariants == ((2, "x = y && (b = 0 || b = 1)"),)


@given(ANY_REPEATING.filter(lambda text: "proc" not in text))
def test_printed_invariants_parse_and_hold(text):
    program = without_failures(text.replace("while", "\nwhile"))
    lines = program.text.split("\n")
    for line, invariant in verify(program, invariants=True, timeout=None).invariants:
        lines[line - 1] = f"assert({invariant}); " + lines[line - 1].replace("{", f"{{ assert({invariant});", 1)
    assert verify(parse("\n".join(lines)), timeout=None, max_states=400).verdict != "unsafe"
