"""The frame of a report: one HTML file that loads nothing and runs nothing."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from urllib.parse import quote

from esr_core import __version__
from esr_core.cleaning import CAUTION
from esr_core.drawing import palette
from esr_core.workbench.report import counted
from esr_core.workbench.summary import Row, worst_first

_STYLE = f"""
:root {{ color-scheme: light dark; --line: #8884; }}
body {{ font: 15px/1.5 system-ui, sans-serif; max-width: 66em; margin: 2em auto; padding: 0 1em }}
h1 {{ font-size: 1.5em; margin: 0; overflow-wrap: anywhere; }}
h2 {{ font-size: 1.15em; margin: 1.8em 0 .3em; }}
h3 {{ font-size: 1em; margin: 1.2em 0 .2em; }}
p {{ margin: .4em 0; }}
ul {{ margin: .4em 0; padding-left: 1.2em; }}
pre {{ overflow: auto; }}
summary {{ cursor: pointer; margin: .5em 0; }}
.faint {{ opacity: .75; }}
.box {{ border-left: 4px solid var(--tone, {palette.GUIDE}); padding: .4em 1em; margin: 1em 0;
  background: color-mix(in srgb, var(--tone, {palette.GUIDE}) 10%, transparent); }}
.good {{ --tone: {palette.VARIANCE}; }} .note {{ --tone: {palette.DENOISED}; }}
.warning {{ --tone: {palette.TRUTH}; }} .failed {{ --tone: {palette.BIAS}; }}
.wide-table {{ overflow-x: auto; }}
table {{ border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums; }}
th, td {{ text-align: left; vertical-align: top; padding: .25em .7em;
  border-bottom: 1px solid var(--line); }}
td a {{ overflow-wrap: anywhere; }}
tr.warning, tr.failed {{ background: color-mix(in srgb, var(--tone) 16%, transparent); }}
svg {{ display: block; width: 100%; font-size: 12px; break-inside: avoid; }}
svg text {{ fill: currentColor; }} svg .faint {{ font-size: 10px; }}
svg path {{ fill: none; stroke-linejoin: round; }}
.grid {{ stroke: var(--line); }}
.before {{ stroke: {palette.ORIGINAL}; stroke-width: 9; color: {palette.ORIGINAL}; }}
.after {{ stroke: {palette.DENOISED}; stroke-width: 11; color: {palette.DENOISED}; }}
.wide {{ stroke-width: 25; }}
.mark {{ fill: {palette.TRUTH}; }}
"""


class Markup(str):
    """A table cell that is HTML already. Any other is text."""


def page(title: str, body: Iterable[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><main><h1>{escape(title)}</h1>\n"
        + "\n".join(body)
        + f'\n<p class="faint">Made by esr {__version__}.</p></main></body></html>\n'
    )


def table(rows: Sequence[Mapping[str, object]], classes: Sequence[str] = ()) -> str:
    def cell(value: object) -> str:
        return value if isinstance(value, Markup) else escape("" if value is None else str(value))

    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    lines = ["<tr>" + "".join(f"<th>{escape(heading)}</th>" for heading in headings) + "</tr>"]
    for row, kind in zip(rows, classes or [""] * len(rows), strict=True):
        cells = "".join(f"<td>{cell(row.get(heading))}</td>" for heading in headings)
        lines.append(f'<tr class="{kind}">{cells}</tr>')
    return '<div class="wide-table"><table>' + "\n".join(lines) + "</table></div>"


def bullets(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return items and f"<ul>{items}</ul>"


def caution() -> str:
    return f'<div class="box"><p><b>Caution.</b> {escape(CAUTION)}</p></div>'


def summary_page(rows: Iterable[Row], links: Mapping[str, str]) -> str:
    """A batch's summary. `links` lead from a row's file to its own report."""
    rows = worst_first(rows)
    cleans = any("repaired_percent" in row for row in rows)

    def shown(row: Row) -> dict[str, object]:
        name, link = row["file"], links.get(row["file"])
        target = link and quote(link, errors="surrogateescape")
        return {
            "File": Markup(f'<a href="{target}">{escape(name)}</a>') if link else name,
            "Verdict": row["verdict"],
            **({"Repaired (%)": row.get("repaired_percent")} if cleans else {}),
            "Result": f"{row.get('result', '')} {row.get('details', '')}",
        }

    explained = " Repaired is the share of the samples that lie in a repair." if cleans else ""
    body = [
        f'<p class="faint">The worst come first.{explained}</p>',
        table([shown(row) for row in rows], [row["verdict"] for row in rows]),
        caution() if cleans else "",
    ]
    return page(f"Summary of {counted(len(rows), 'recording')}", body)
