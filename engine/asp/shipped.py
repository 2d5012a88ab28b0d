"""The rule files that come with the package."""

from __future__ import annotations

import os
from functools import cache
from typing import TYPE_CHECKING

from ... import rules
from ...frontend.errors import InputError, suggestion
from ...frontend.source import Source

if TYPE_CHECKING:
    from .statements import RuleFile

FOLDER = os.path.dirname(rules.__file__)


def _names_in(folder: str) -> list[str]:
    return sorted(name.removesuffix(".lp") for name in os.listdir(folder) if name.endswith(".lp"))


def core_names() -> list[str]:
    return _names_in(FOLDER)


def variant_names() -> list[str]:
    return _names_in(os.path.join(FOLDER, "variants"))


@cache
def shipped_text(name: str) -> str:
    for path in (os.path.join(FOLDER, f"{name}.lp"), os.path.join(FOLDER, "variants", f"{name}.lp")):
        if name.isidentifier() and os.path.exists(path):
            with open(path, encoding="utf-8") as file:
                return file.read()
    hint = suggestion(name, core_names() + variant_names()) or "`uninterp rules` lists the shipped ones"
    raise InputError(f"there is no rule file or variant `{name}`", hint=hint)


@cache
def shipped_rules(name: str) -> RuleFile:
    from .reader import read_trusted

    return read_trusted(Source(name, shipped_text(name)))
