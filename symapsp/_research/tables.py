"""Rows of runs as text for a terminal, and as HTML for a notebook."""

from collections.abc import Sequence
from decimal import Decimal
from html import escape

from explicit._base.text import quoted
from symapsp._research.runs import Run

_WORDS = ("method", "status", "work")  # these columns are set flush left
_WIDTH = 400


def number(value: int | float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:,.6g}"
    return f"{value:,}" if abs(value) < 10**12 else f"{Decimal(value):.3e}".replace("+", "")


def common_cells(run: Run) -> dict[str, str]:
    chosen = f" ({run.algorithm})" if run.algorithm not in ("", run.method) else ""
    seconds = run.seconds
    return {
        "method": run.method + chosen,
        "status": run.status,
        "seconds": "" if seconds is None else f"{seconds:.4f}",
        "MiB": "" if run.memory is None else f"{run.memory / 2**20:,.1f}",
    }


def as_text(title: str, rows: Sequence[dict[str, str]], remarks: Sequence[str]) -> str:
    columns = []
    for name in _filled(rows):
        cells = [_printable(cell) for cell in (name, *(row[name] for row in rows))]
        align, width = str.ljust if name in _WORDS else str.rjust, max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return "\n".join([_printable(title), "", *lines, "", *map(_printable, remarks)])


def as_html(title: str, rows: Sequence[dict[str, str]], remarks: Sequence[str]) -> str:
    names = _filled(rows)
    lines = [("th", names), *(("td", [row[name] for name in names]) for row in rows)]
    body = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
        for tag, cells in lines
    )
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table><caption>{escape(title)}</caption>'
        f"{body}</table><p>{'<br>'.join(map(escape, remarks))}</p></div>"
    )


def _filled(rows: Sequence[dict[str, str]]) -> list[str]:
    return [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]


def _printable(text: str) -> str:
    return quoted(text, _WIDTH)[1:-1]
