"""Results as JSON values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ..engine.executions.frozen import ONLY_WHEN_SET


def plain(value: Any) -> Any:
    if is_dataclass(value):
        present = [item for item in fields(value) if item.metadata != ONLY_WHEN_SET or getattr(value, item.name)]
        data = {item.name: getattr(value, item.name) for item in present}
        return plain(_model(data) if "relations" in data else data)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value


def _model(data: dict[str, Any]) -> dict[str, Any]:
    data |= {"functions": _tables(data["functions"]), "relations": _tables(data["relations"])}
    return {key: item for key, item in data.items() if item is not None}


def _tables(tables: Mapping[str, Mapping[tuple[str, ...], object]]) -> dict[str, Any]:
    return {name: [{"arguments": key, "value": value} for key, value in rows.items()] for name, rows in tables.items()}
