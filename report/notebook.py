"""Small HTML fragments, for Jupyter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from .layout import under

COLOURS = ("#188038", "#c5221f", "#c5221f", "#b06000")
_MAX_ROWS = 200


def result_html(file: str, headline: str, status: int, variants: Sequence[str], details: Iterable[str]) -> str:
    answer = f'<b style="color:{COLOURS[status]}">{escape(headline)}</b>'
    body = escape("\n".join(details))
    return f"<div><code>{escape(file)}</code>: {answer}{escape(under(variants))}<pre>{body}</pre></div>"


def table_html(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(str(c))}</{tag}>' for c in cells) + "</tr>"

    more = f"<p>and {len(rows) - _MAX_ROWS:,} more rows</p>" if len(rows) > _MAX_ROWS else ""
    return f"<table>{row('th', columns)}{''.join(row('td', cells) for cells in rows[:_MAX_ROWS])}</table>{more}"
