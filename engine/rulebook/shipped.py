"""The rule files that come with the package."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from ... import rules
from ...frontend.errors import InputError, suggestion
from ...frontend.source import Source

if TYPE_CHECKING:
    from ..asp.statements import RuleFile

FOLDER = os.path.dirname(rules.__file__)
CORE_FOLDERS = ("automaton", "coherence", "executions", "queries", "laws", "bounds", "alignment", "heap")


def _paths(folders: Iterable[str]) -> dict[str, str]:
    files = ((folder, name) for folder in folders for name in sorted(os.listdir(os.path.join(FOLDER, folder))))
    return {name[:-3]: os.path.join(FOLDER, folder, name) for folder, name in files if name.endswith(".lp")}


def core_names() -> list[str]:
    return list(_paths(CORE_FOLDERS))


def variant_names() -> list[str]:
    return list(_paths(["variants"]))


def names_in(folder: str) -> list[str]:
    return list(_paths([folder]))


@cache
def shipped_text(name: str) -> str:
    for folder in (*CORE_FOLDERS, "variants"):
        if name.isidentifier() and os.path.exists(path := os.path.join(FOLDER, folder, f"{name}.lp")):
            with open(path, encoding="utf-8") as file:
                return file.read()
    hint = suggestion(name, core_names() + variant_names()) or "`uninterp rules` lists the shipped ones"
    raise InputError(f"there is no rule file or variant `{name}`", hint=hint)


@cache
def shipped_rules(name: str) -> RuleFile:
    from ..asp.reader import read_trusted

    return read_trusted(Source(name, shipped_text(name)))
