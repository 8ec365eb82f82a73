"""Tables in LaTeX that fit an article's page, with no package."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby

Rows = list[list[str]]

# In points: the narrowest text of the standard classes, and their height less a caption.
_WIDTH, _HEIGHT = 345, 470
_FONT_SIZES = (10, 9, 8)
_LEADING, _PADDING = 1.2, 4
# A longer label wraps. In letters.
_LONGEST_LABEL = 24
# LaTeX gives up when too many tables wait for a place.
_MOST_WAITING = 12
_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "Γ": r"$\Gamma$",
        "γ": r"$\gamma$",
        "₀": "$_0$",
    }
)


def bold(text: str) -> str:
    return rf"\textbf{{{text}}}"


def typeset(tables: Iterable[tuple[str, Rows]]) -> str:
    """Captioned tables, each with a head, and with two columns of plain text before its numbers.

    They get the largest type at which all fit. One that is too large even so is split.
    """
    tables = list(tables)
    for size in _FONT_SIZES:
        parts = [
            (caption + " Continued." * (place > 0), part)
            for caption, rows in tables
            for place, part in enumerate(_split(rows, size))
        ]
        if len(parts) == len(tables):
            break
    return "\n".join(
        _table(caption, rows, size) + "\\clearpage\n" * (count % _MOST_WAITING == 0)
        for count, (caption, rows) in enumerate(parts, start=1)
    )


def _split(rows: Rows, size: int) -> Iterator[Rows]:
    for head, *body in _across(rows, size):
        room = int(_HEIGHT / (_LEADING * size)) - 1
        page: Rows = []
        for _, members in groupby(body, lambda row: row[0]):
            group = list(members)
            for place, row in enumerate(group):
                # A group starts on a new page rather than run over.
                if page and _lines(page) + _lines([row] if place else group) > room:
                    yield [head, *page]
                    page = []
                page.append(row)
        yield [head, *page]


def _across(rows: Rows, size: int) -> Iterator[Rows]:
    """The table in as few parts as fit the width, each with the columns of text."""
    count = len(rows[0]) - 2
    for parts in range(1, count + 1):
        step = math.ceil(count / parts)
        cut = [[row[:2] + row[2:][i : i + step] for row in rows] for i in range(0, count, step)]
        if all(_width(part, size) <= _WIDTH for part in cut):
            break
    yield from cut


def _label_lines(label: str) -> list[str]:
    return textwrap.wrap(label, _LONGEST_LABEL, break_on_hyphens=False) or [""]


def _lines(rows: Rows) -> int:
    return sum(len(_label_lines(row[1])) for row in rows)


def _width(rows: Rows, size: int) -> float:
    firsts, labels, *numbers = zip(*rows, strict=True)
    columns = [firsts, [line for label in labels for line in _label_lines(label)], *numbers]
    return size * sum(max(map(_ems, each)) for each in columns) + 2 * _PADDING * (len(columns) - 1)


def _ems(cell: str) -> float:
    """At least the cell's width in Computer Modern."""
    text = re.sub(r"^\\textbf\{(.*)\}$", r"\1", cell)
    widths = {**dict.fromkeys(".,il", 0.3), " ": 0.36, **dict.fromkeys("()", 0.42)}
    widths |= {**dict.fromkeys("0123456789", 0.535), **dict.fromkeys("mwMW=+%&", 1.0)}
    plain = sum(widths.get(sign, 0.8 if sign.isupper() else 0.56) for sign in text)
    return plain * (1 if text == cell else 1.15)


def _table(caption: str, rows: Rows, size: int) -> str:
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{caption.translate(_ESCAPES)}}}",
        rf"\medskip\fontsize{{{size}}}{{{_LEADING * size:g}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{_PADDING}pt}}",
        rf"\begin{{tabular}}{{@{{}}ll{'r' * (len(rows[0]) - 2)}@{{}}}}",
    ]
    group = None
    for first, label, *cells in rows:
        if first != group:
            lines.append(r"\hline")
        start, *rest = (line.translate(_ESCAPES) for line in _label_lines(label))
        name = first.translate(_ESCAPES) if first != group else ""
        lines.append(" & ".join([name, start, *cells]) + r" \\")
        lines += [rf" & {line} \\" for line in rest]
        group = first
    return "\n".join([*lines, r"\hline", r"\end{tabular}", r"\end{table}", ""])
