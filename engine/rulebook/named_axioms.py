"""Finding the variant that gives `axiom law(name);` its meaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...frontend.axioms import SHIPPED_AXIOMS, WELL_KNOWN_LAWS
from ...frontend.errors import InputError, suggestion
from ...frontend.program import Program
from ...frontend.source import Source
from ...frontend.syntax import Axiom, is_numeral
from .shipped import variant_names
from .variants import Variant, load_variant

_A_SLIP_OF_THE_PEN = 0.8


def variants_for_axioms(program: Program, asked: Sequence[Variant]) -> list[Variant]:
    """The shipped variants that the program's axioms switch on. Raises for an axiom that means nothing."""
    replaced = {name for variant in asked for name in variant.replaces}
    laws = {axiom.law for axiom in program.module.axioms}
    found = list(map(load_variant, sorted(laws & SHIPPED_AXIOMS.keys() - replaced)))
    if unread := list(unread_axioms(program, asked)):
        others = [load_variant(name) for name in variant_names() if name not in replaced]
        found += [variant for variant in others if any(axiom.law in variant.laws_read() for axiom in unread)]
        for axiom in unread_axioms(program, [*asked, *found]):
            if not is_about_a_constant(program, axiom):
                raise _unknown(program, axiom, [*asked, *others])
    return found


def unread_axioms(program: Program, variants: Sequence[Variant]) -> Iterator[Axiom]:
    read = set[str | None](SHIPPED_AXIOMS).union(*(variant.laws_read() for variant in variants))
    return (axiom for axiom in program.module.axioms if axiom.law not in read and None not in read)


def is_about_a_constant(program: Program, axiom: Axiom) -> bool:
    """Then it may also be a true statement about a relation that the program never tests."""
    return axiom.symbol in program.graph.signature.constants or is_numeral(axiom.symbol)


def _unknown(program: Program, axiom: Axiom, variants: Sequence[Variant]) -> InputError:
    known = [*SHIPPED_AXIOMS, *sorted(law for variant in variants for law in variant.laws_read() if law)]
    if axiom.law in WELL_KNOWN_LAWS:
        hint = f"write it out: `axiom {WELL_KNOWN_LAWS[axiom.law].format(axiom.symbol)};`"
    else:
        hint = suggestion(axiom.law, [*known, *WELL_KNOWN_LAWS], _A_SLIP_OF_THE_PEN) or (
            "write a law out, as in `axiom forall x :: f(f(x)) = x;`, or load a variant that reads it with --rules. "
            f"The named ones are {', '.join(known)}"
        )
    return Source(program.name, program.text).error(f"there is no axiom `{axiom.law}`", axiom.position, hint)
