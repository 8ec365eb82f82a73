"""The short HTML summary that a notebook shows for an object. All words are escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from numbers import Integral, Real

_MOST_ROWS, _MOST_WARNINGS = 12, 5
_CELL = 'style="text-align:left;white-space:nowrap;padding:0.15em 1em 0.15em 0"'


def summary_html(
    title: str,
    facts: Mapping[str, object],
    *,
    table: Sequence[Mapping[str, object]] = (),
    warnings: Sequence[str] = (),
) -> str:
    """A title, a line of facts, a table with a row for each mapping, and warnings.

    Facts and columns that are None are left out. Colours are the notebook's own.
    """
    known = (f"{escape(k)}: <b>{_text(v)}</b>" for k, v in facts.items() if v is not None)
    parts = [f"<p><b>{escape(title)}</b><br>{' · '.join(known)}</p>"]
    if table:
        rows = table[:_MOST_ROWS]
        heads = list(dict.fromkeys(k for row in rows for k, v in row.items() if v is not None))
        body = (_row("td", map(row.get, heads)) for row in rows)
        parts.append(f"<table>{_row('th', heads)}{''.join(body)}</table>")
    parts += _more(len(table) - _MOST_ROWS, "rows")
    parts += [f"<p>⚠ {escape(warning)}</p>" for warning in warnings[:_MOST_WARNINGS]]
    parts += _more(len(warnings) - _MOST_WARNINGS, "warnings")
    # The classes keep a notebook from reading $...$ as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _row(tag: str, cells: Iterable[object]) -> str:
    return f"<tr>{''.join(f'<{tag} {_CELL}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"


def _more(count: int, what: str) -> list[str]:
    return [f"<p>More {what}, not shown: {count:,}</p>"] if count > 0 else []


def _text(value: object) -> str:
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if isinstance(value, Real):
        return f"{float(value):.4g}"
    return "" if value is None else escape(str(value))
