"""The commands, their flags and their help."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from functools import partial
from typing import Any

from ... import __version__
from ...engine.budget import DEFAULT_MAX_STATES, DEFAULT_TIMEOUT
from ...frontend.limits import MAX_BYTES
from ..options import DEFAULT_MAX_GHOSTS, DEFAULT_MEMORY, Options


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # Left to find the width itself, argparse imports shutil, and with it every compression library.
        width = (os.get_terminal_size(1).columns or 80) if os.isatty(1) else 80
        super().__init__(**settings, formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=width - 2))


_EPILOG = """\
examples:
  uninterp verify examples/list_search.up
  uninterp equiv examples/versions/totals.up examples/versions/totals_fused.up
  uninterp ghosts --emit examples/two_pointers.up
  uninterp query examples/list_search.up 'final(S), eq(S,"found","yes")'

exit status: 0 yes, 1 no, 2 bad input or usage, 3 undecided. Over several files 2 wins, then 1, then 3."""


def _number(kind: Callable[[str], float], least: float, what: str) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            if (number := kind(text)) >= least:
                return number
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"`{text}` is not {what}")

    return convert


_COUNT = _number(int, 0, "a whole number, 0 or more")
_POSITIVE = _number(int, 1, "a whole number, 1 or more")
_SECONDS = _number(float, 1e-9, "a positive number of seconds")


def _files(parser: Parser, many: bool) -> None:
    what = ".up, .bpl or .unint files, or folders of them" if many else "a .up, .bpl or .unint file"
    parser.add_argument("files", nargs="+" if many else 1, metavar="FILE", help=f"{what}; - is standard input")


def _common(parser: Parser, many: bool, json: bool = True, entry: bool = True) -> None:
    add = parser.add_argument
    if json:
        add("--json", action="store_true", help="print one JSON object per file, one per line")
    if entry:
        add("--entry", metavar="PROCEDURE", help="start in this procedure, from any state that meets its `requires`")
    add("--rules", action="append", metavar="NAME", help="add a shipped variant or a .lp file (repeatable)")
    add("--timeout", type=_SECONDS, metavar="SECONDS", help=f"time limit per file (default {DEFAULT_TIMEOUT:g})")
    add("--max-states", type=_POSITIVE, metavar="N", help=f"state limit per file (default {DEFAULT_MAX_STATES:,})")
    add("--memory", type=_POSITIVE, metavar="MB", help=f"memory limit per file (default {DEFAULT_MEMORY})")
    add("--stats", action="store_true", help="report states, transitions, rounds and time per phase")
    if many:
        add("-j", "--jobs", type=_POSITIVE, metavar="N", help="work on N files at a time")
        add("--scheduler", metavar="ADDRESS", help="send the files to this Dask scheduler, such as tcp://host:8786")


def _max_ghosts(parser: Parser) -> None:
    parser.add_argument(
        "--max-ghosts", type=_COUNT, metavar="K", help=f"try up to K ghosts (default {DEFAULT_MAX_GHOSTS})"
    )


def _question(parser: Parser, has_reductions: bool) -> None:
    _files(parser, many=True)
    _common(parser, many=True)
    parser.add_argument("--html", metavar="PAGE", help="write a page with the source and a witness to step through")
    if has_reductions:
        _max_ghosts(parser)
        parser.add_argument(
            "--no-reductions", action="store_true", help="no relevance, liveness, blocks or subsumption"
        )


def _verify(parser: Parser) -> None:
    _question(parser, has_reductions=True)
    parser.add_argument(
        "--keep-going", action="store_true", help="after a bug, take the full time for other assertions"
    )
    parser.add_argument("--full", action="store_true", help="print every step of every counterexample")
    parser.add_argument(
        "--strict", action="store_true", help="fail if a proof is vacuous, or there is nothing to check"
    )
    parser.add_argument("--invariants", action="store_true", help="print the proof's invariants at loop heads")
    parser.add_argument("--certificate", metavar="PROOF", help="write the proof as SMT-LIB, for z3 or cvc5 to check")


def _coherence(parser: Parser) -> None:
    _question(parser, has_reductions=False)


def _ghosts(parser: Parser) -> None:
    _question(parser, has_reductions=True)
    parser.add_argument("-k", type=_COUNT, metavar="K", help="decide K-coherence, in place of finding the least k")
    parser.add_argument("--emit", action="store_true", help="print the program with ghost assignments written in")


def _equiv(parser: Parser) -> None:
    add = parser.add_argument
    add("files", nargs=2, metavar="FILE", help="the old version and the new one, both .up or both .bpl")
    add("--proc", action="append", metavar="NAME", help="compare this procedure, or two as OLD=NEW (repeatable)")
    add("--on", action="append", metavar="VARIABLES", help="compare the main programs, on these variables: x,y")
    add("--strict", action="store_true", help="fail if there is no input on which both versions end")
    add("--full", action="store_true", help="print every step of a difference")
    add("--emit", action="store_true", help="print the aligned program")
    add("--invariants", action="store_true", help="print the relation between the two sides at each loop")
    add("--certificate", metavar="PROOF", help="write the proof as SMT-LIB, for z3 or cvc5 to check")
    _common(parser, many=False, entry=False)


def _execution(parser: Parser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--path",
        metavar="DECISIONS",
        help="t or f for each test in turn, and ! to check the next assertion; then the shortest way to the end",
    )
    choice.add_argument(
        "--of",
        choices=("counterexample", "violation"),
        help="the witness of verify, or of coherence (default: the first that exists, or else the shortest path)",
    )


def _trace(parser: Parser) -> None:
    _files(parser, many=False)
    _execution(parser)
    parser.add_argument("--ghosts", action="store_true", help="insert the ghost assignments that make it coherent")
    shown = "also show each step's atoms of these predicates, such as does or is_closed/2"
    parser.add_argument("--show", action="extend", nargs="+", metavar="PREDICATE", help=shown)
    _max_ghosts(parser)
    _common(parser, many=False)


def _proof(parser: Parser) -> None:
    parser.add_argument("--proof", action="store_true", help="use the states of the proof that verify finds")


def _line_range(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(_POSITIVE(first)), min(int(_POSITIVE(last or first)), MAX_BYTES) + 1)


def _states(parser: Parser) -> None:
    _files(parser, many=True)
    parser.add_argument("--line", type=_POSITIVE, metavar="N", help="only the states about to run this line")
    parser.add_argument("--count", action="store_true", help="only say how many states each line has")
    _proof(parser)
    _common(parser, many=True)


def _query(parser: Parser) -> None:
    _files(parser, many=False)
    bodies = "the body of an ASP rule, or a .lp file of rules; several share one exploration"
    parser.add_argument("bodies", nargs="*", metavar="BODY", help=bodies)
    parser.add_argument("-f", "--file", dest="query_rules", metavar="RULES", help="a .lp file of rules for BODY to use")
    _proof(parser)
    _common(parser, many=False)


def _graph(parser: Parser) -> None:
    _files(parser, many=False)
    kinds = "the control-flow graph (default), the reachable states, or an execution's terms or heap"
    add = parser.add_argument
    add("--kind", choices=("cfg", "automaton", "terms", "heap"), help=kinds)
    add("--line", dest="lines", action="append", type=_line_range, metavar="N", help="only the states at N, or at N-M")
    add("--where", metavar="BODY", help="only the states S for which this query holds")
    add("--collapse", action=argparse.BooleanOptionalAction, help="one box for each line (default: if there are many)")
    _proof(parser)
    parser.add_argument("-o", "--output", metavar="PICTURE", help="write here, in the format of its suffix")
    parser.add_argument("--format", choices=("dot", "svg", "png"), help="SVG and PNG need Graphviz (default dot)")
    _execution(parser)
    _common(parser, many=False, json=False)


def _export(parser: Parser) -> None:
    _files(parser, many=False)
    forms = "the program as ASP facts (default), those and its reachable states, or Horn clauses in SMT-LIB"
    parser.add_argument("--to", choices=("facts", "states", "chc"), default="facts", help=forms)
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, in place of standard output")
    _common(parser, many=False, json=False)


def _rules(parser: Parser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION")
    actions.add_parser("list", help="list the shipped rule files and variants (the default)")
    show = actions.add_parser("show", help="print rule files, or the rules that a program's laws compile to")
    show.add_argument("names", nargs="+", metavar="NAME", help="a shipped rule file, or a program")
    copy = actions.add_parser("copy", help="copy rule files into a folder, to edit and pass to --rules")
    copy.add_argument("folder", metavar="FOLDER")
    copy.add_argument("names", nargs="*", metavar="NAME", help="which ones (default: all)")
    compare = actions.add_parser("compare", help="show where two rule sets differ on some programs")
    compare.add_argument("first", metavar="A", help="`default`, or variants and .lp files joined by commas")
    compare.add_argument("second", metavar="B", help="likewise")
    _files(compare, many=True)
    _common(compare, many=True)


_COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "verify": ("decide whether any assertion can fail, whatever the functions and relations mean", _verify),
    "equiv": ("decide whether two versions of a program give the same results", _equiv),
    "coherence": ("decide whether every execution is memoizing and has early assumes", _coherence),
    "ghosts": ("decide k-coherence, find the least k, or write the ghosts in", _ghosts),
    "trace": ("show the automaton's state after each letter of one execution", _trace),
    "states": ("list the reachable states of each line", _states),
    "query": ("answer an ASP query about the reachable states", _query),
    "graph": ("draw the program, its automaton, or an execution's terms or heap", _graph),
    "export": ("write the program or its states for clingo or a Horn solver", _export),
    "rules": ("list, print, copy and compare the rule files", _rules),
}


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="uninterp",
        description="A verifier for programs whose functions and relations may mean anything.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"uninterp {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (summary, add_flags) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if argv[:1] == [name]:
            add_flags(command)
            # Flags may stand between files, which argparse allows only where there are no further subcommands.
            parse = command.parse_args if name == "rules" else command.parse_intermixed_args
            return _Arguments(**vars(parse(argv[1:])), command=name)
    return parser.parse_args(argv)


class _Arguments(argparse.Namespace):
    """A flag that a command does not have reads as not given."""

    def __getattr__(self, name: str) -> None:
        if name.startswith("__"):
            raise AttributeError(name)


def options_of(arguments: argparse.Namespace) -> Options:
    names = (
        "timeout",
        "max_states",
        "rules",
        "max_ghosts",
        "k",
        "emit",
        "invariants",
        "entry",
        "keep_going",
        "strict",
        "proof",
    )
    given = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    return Options(reductions=not arguments.no_reductions, certificate=bool(arguments.certificate), **given).checked()
