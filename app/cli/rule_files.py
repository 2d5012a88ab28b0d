"""The `rules` command."""

from __future__ import annotations

import os
import re
from argparse import Namespace

from ...engine.rulebook.effort import Effort
from ...engine.rulebook.laws import compiled_laws
from ...engine.rulebook.shipped import CORE_FOLDERS, core_names, names_in, shipped_text, variant_names
from ...frontend.errors import InputError
from ...frontend.program import from_source
from ...report.layout import indented, table
from ...report.results.base import YES
from ..inputs import read
from .output import Output, encoded


def manage(arguments: Namespace) -> Output:
    names = [name.removesuffix(".lp") for name in arguments.names or core_names() + variant_names()]
    if arguments.action == "show":
        return Output(YES, "\n".join(map(_shown, names)))
    if arguments.action == "copy":
        return _copy(names, arguments.folder)
    lines = []
    for title, group in [(folder, names_in(folder)) for folder in (*CORE_FOLDERS, "variants")]:
        lines += [title.capitalize(), *indented(table([(name, _first_sentence(shipped_text(name))) for name in group]))]
    return Output(YES, "\n".join(lines))


def _shown(name: str) -> str:
    """A shipped file, or the laws of a program as a variant to start from."""
    if name in core_names() + variant_names() or (name.isidentifier() and not os.path.isfile(name)):
        return shipped_text(name)
    program = from_source(read(name))
    if not program.module.laws:
        hint = "`axiom forall x :: f(f(x)) = x;` is one. For a named axiom, give its name: `rules show commutative`"
        raise InputError("this program has no laws of its own", program.name, hint=hint)
    head = f"% The laws of {program.name!a}, as a variant.\n%! monotone\n{Effort(2).facts()}"
    return "\n".join([head, compiled_laws(program), shipped_text("instances")])


def _first_sentence(text: str) -> str:
    comment = " ".join(line.lstrip("% ") for line in text.split("\n")[:2] if not line.startswith("%!"))
    return re.split(r"\.(?:\s|$)", comment)[0]


def _copy(names: list[str], folder: str) -> Output:
    files = tuple((os.path.join(folder, f"{name}.lp"), encoded(shipped_text(name))) for name in names)
    for path, _ in files:
        if os.path.exists(path):
            raise InputError("this file exists already, so nothing was copied", path)
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", folder) from None
    return Output(YES, "\n".join(path for path, _ in files), files=files)
