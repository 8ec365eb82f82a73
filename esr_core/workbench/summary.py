"""One row for each file of a batch, with the worst first."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Mapping
from statistics import median
from typing import Any

from esr_core.cleaning import KINDS
from esr_core.recordings import spreadsheet_text
from esr_core.workbench.report import FileReport
from esr_core.workbench.verdict import share_repaired

NAME = "esr-summary.csv"
Row = Mapping[str, Any]
_WORST_FIRST = ("failed", "warning", "note", "good", "unknown")
_BRIEF_KINDS = tuple(kind for kind in KINDS if kind != "channel")
_COLUMNS = (
    *("file", "verdict", "result", "repaired_percent", "bad_channels", "channels", "seconds"),
    *_BRIEF_KINDS,
    *("hum_hz", "removed_percent", "clipped", "details"),
)


def summary_row(name: str, report: FileReport) -> Row:
    shares = [channel.removed_share for channel in report.channels]
    row: dict[str, Any] = {
        "file": name,
        "verdict": report.verdict.level,
        "result": report.verdict.headline,
        "channels": len(report.channels),
        "seconds": report.seconds and round(report.seconds, 3),
        "removed_percent": float(f"{100 * median(shares):.3g}"),
        "clipped": sum(channel.clipped for channel in report.channels),
        "details": " ".join(report.verdict.details),
    }
    if findings := report.findings:
        counts = Counter(event.kind for event in findings.events)
        row |= {kind: counts[kind] for kind in _BRIEF_KINDS}
        row["repaired_percent"] = round(100 * share_repaired(report, len(shares)), 1)
        row["bad_channels"], row["hum_hz"] = ", ".join(findings.bad_channels), findings.hum
    return row


def failed_row(name: str, error: str) -> Row:
    return {"file": name, "verdict": "failed", "result": error}


def unknown_row(name: str) -> Row:
    return {"file": name, "verdict": "unknown", "result": "Done by a release that kept no figures."}


def worst_first(rows: Iterable[Row]) -> list[Row]:
    """Failures, then warnings, then all others by how much of them needed repair."""

    def rank(row: Row) -> tuple[int, float, int, str]:
        level = _WORST_FIRST.index(row["verdict"])
        return min(level, 2), -(row.get("repaired_percent") or 0), level, row["file"]

    return sorted(rows, key=rank)


def is_row(stored: object) -> bool:
    """Whether what a list of finished files holds can be used as a row."""
    return (
        isinstance(stored, dict)
        and stored.get("verdict") in _WORST_FIRST
        and isinstance(stored.get("file"), str)
        and isinstance(stored.get("repaired_percent", 0), int | float)
    )


def summary_table(rows: Iterable[Row], *, separator: str = ",") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for row in worst_first(rows):
        cells = (row.get(column) for column in _COLUMNS)
        writer.writerow(spreadsheet_text(c) if isinstance(c, str) else c for c in cells)
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()
