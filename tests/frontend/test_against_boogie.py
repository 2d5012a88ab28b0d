"""Random loop-free programs, judged by Boogie itself with every call inlined."""

import re
import shutil
import subprocess
from random import Random

import pytest

from uninterp import parse, verify

HEAD = """\
type T; type S = T; const unique k, l: T; const on: bool; const n: int;
function f(T): T; function h(int, bool): int; function P(T): bool;
function {:inline} pick(b: bool, x: T, y: S): T { if b then x else f(y) }
function both(x: T, i: int): bool { P(x) && i != -1 }
var g: T; var gb: bool;
procedure any(x: T) returns (y: T); requires x != l; modifies g; ensures g == old(g) || y == x;
"""
VARIABLES = {"T": ["x", "y", "g"], "int": ["i", "j"], "bool": ["b", "gb"]}
FORMS = {
    "T": ["k", "l", "a", "f(<T>)", "pick(<bool>, <T>, <T>)", "old(g)", "(if <bool> then <T> else <T>)"],
    "int": ["0", "-1", "n", "h(<int>, <bool>)"],
    "bool": ["on", "true", "P(<T>)", "both(<T>, <int>)", "!<bool>", "(<T> == <T>)", "(<T> != <T>)", "(<int> == <int>)"]
    + [f"(<bool> {operator} <bool>)" for operator in ("&&", "||", "==>", "<==>", "!=")],
}
LOCALS = "var x: T; var y: T; var i, j: int; var b: bool;"
SETTLED = "x, y, i, j, b := a, a, 0, n, on;"


def expression(random, sort, depth=2):
    form = random.choice(VARIABLES[sort] + FORMS[sort] * bool(depth))
    return re.sub(r"<(T|int|bool)>", lambda found: expression(random, found[1], depth - 1), form)


def block(random, callees, length, depth=1):
    def statement():
        sort, condition = random.choice(list(VARIABLES)), expression(random, "bool")
        target = random.choice(VARIABLES[sort])
        choices = [f"{target} := {expression(random, sort)};"] * 4 + [f"assume {condition};", f"havoc {target};"]
        choices += [
            f"call {random.choice(VARIABLES['T'][:2])} := {name}({expression(random, 'T', 1)});" for name in callees
        ]
        choices += [f"if ({condition}) {{ {random.choice(['return;', 'goto end;'])} }}", "x, y := y, x;"]
        if depth:
            choices.append(
                f"if ({condition}) {{ {block(random, callees, 2, 0)} }} else {{ {block(random, callees, 1, 0)} }}"
            )
        return random.choice(choices)

    return " ".join(statement() for _ in range(length))


def program(seed):
    random = Random(seed)
    claim = " || ".join(expression(random, "bool", 1) for _ in range(random.randint(2, 5)))
    return f"""{HEAD}
procedure {{:inline 1}} q(a: T) returns (r: T) modifies g, gb; {{
  {LOCALS} {SETTLED} {block(random, [], 2)} end: r := {expression(random, "T")}; }}
procedure {{:entrypoint}} m(a: T) requires a == k; modifies g, gb; {{
  {LOCALS} {SETTLED} {block(random, ["q", "q", "any"][: 2 + seed % 2], 4)} end: assert {claim}; }}
"""


@pytest.mark.skipif(not shutil.which("boogie"), reason="Boogie is not installed")
@pytest.mark.parametrize("seed", range(16))
def test_the_verdict_is_boogies(seed, write):
    text = program(seed)
    printed = subprocess.run(["boogie", write("p.bpl", text)], capture_output=True, text=True).stdout
    assert "finished with" in printed
    assert verify(parse(text, "p.bpl")).verdict == ("safe" if " 0 errors" in printed else "unsafe")
