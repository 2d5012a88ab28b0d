"""Small HTML fragments, for Jupyter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from ..engine.executions.witness import Step
from .layout import under
from .witness_text import step_text, values_text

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


def warnings_html(warnings: Iterable[str]) -> str:
    return "".join(f'<p style="color:{COLOURS[-1]}">warning: {escape(warning)}</p>' for warning in warnings)


def witness_html(cause: Sequence[str], steps: Sequence[Step], closing: Sequence[str]) -> str:
    """The steps that the failure depends on, with all of them a click away."""

    def listed(shown: Sequence[Step]) -> str:
        rows = [(s.line, "\u2003" * s.depth + step_text(s), values_text(s.values)) for s in shown[-_MAX_ROWS:]]
        return table_html(["line", "step", "values"], rows)

    relevant = [step for step in steps if step.relevant]
    whole = f"<details><summary>All {len(steps):,} steps</summary>{listed(steps)}</details>"
    before, after = (escape("\n".join(lines)) for lines in (cause, closing))
    return f"<div><pre>{before}</pre>{listed(relevant)}{whole * (len(relevant) < len(steps))}<pre>{after}</pre></div>"
