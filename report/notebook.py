"""Small HTML fragments, for Jupyter."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from .results import Failure, Result
from .text import details, headline, under

COLOURS = ("#188038", "#c5221f", "#c5221f", "#b06000")
_MAX_ROWS = 200


def result_html(result: Result) -> str:
    answer = f'<b style="color:{COLOURS[result.status]}">{escape(headline(result))}</b>'
    body = result.error if isinstance(result, Failure) else "\n".join(details(result))
    head = f"<code>{escape(result.file)}</code>: {answer}{escape(under(result.variants))}"
    return f"<div>{head}<pre>{escape(body)}</pre></div>"


def table_html(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(str(c))}</{tag}>' for c in cells) + "</tr>"

    more = f"<p>and {len(rows) - _MAX_ROWS:,} more rows</p>" if len(rows) > _MAX_ROWS else ""
    return f"<table>{row('th', columns)}{''.join(row('td', cells) for cells in rows[:_MAX_ROWS])}</table>{more}"
