"""Results as JSON values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ..engine.witness import Model
from .results import AssertionResult, Ghosts, Result, Verification

_ONLY_WHEN_SET = {
    "reason",
    "counterexample",
    "violation",
    "shortage",
    "doubt",
    "advice",
    "invariants",
    "no_certificate",
    "emitted",
    "not_emitted",
}


def result_json(result: Result) -> dict[str, Any]:
    data: dict[str, Any] = plain(result)
    del data["stats"]
    data["variants"] = data.pop("variants")
    if isinstance(result, Verification):
        del data["certificate"]
        if result.invariants is not None:
            data["invariants"] = [{"line": line, "invariant": text} for line, text in result.invariants]
    if isinstance(result, Ghosts):
        for key in ("k", "k_coherent") if result.k is None else ("max_ghosts",):
            del data[key]
    return data


def plain(value: Any) -> Any:
    if is_dataclass(value):
        data = {item.name: getattr(value, item.name) for item in fields(value)}
        if isinstance(value, Result | AssertionResult):
            data = {key: item for key, item in data.items() if item or key not in _ONLY_WHEN_SET}
        if isinstance(value, Model):
            data |= {"functions": _tables(value.functions), "relations": _tables(value.relations)}
        return plain(data)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value


def _tables(tables: Mapping[str, Mapping[tuple[str, ...], object]]) -> dict[str, Any]:
    return {name: [{"arguments": key, "value": value} for key, value in rows.items()] for name, rows in tables.items()}
