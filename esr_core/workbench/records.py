"""Where a batch's reports and summaries go."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from esr_core.errors import EsrError
from esr_core.workbench import summary
from esr_core.workbench.drafts import check_vacant, save_text
from esr_core.workbench.html_page import summary_page
from esr_core.workbench.jobs import Plan
from esr_core.workbench.ledger import Ledger
from esr_core.workbench.sources import REPORT, identity

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_PAGES = (".html", ".htm")
# A summary is made anew by each run, and is known by its opening.
_OPENINGS = (b"file,verdict,", b"file\tverdict\t", b"<title>Summary of ")


def plan_records(
    plan: Plan, report: Path | None, *, events: bool, table: bool, overwrite: bool
) -> tuple[Plan, list[Path]]:
    """The plan with each job's own records, and the summaries to write at the end."""
    ending = report.suffix.lower() if report else None
    if report and ending not in (*_PAGES, *_SEPARATORS):
        raise EsrError(f"The name of the report must end in .html, .csv or .tsv, unlike {report}.")
    plan = plan.with_records(reports=ending in _PAGES, events=events)
    summaries = [plan.folder / summary.NAME] if table and plan.folder else []
    if ending in _PAGES and len(plan.jobs) == 1:
        plan = replace(plan, jobs=(replace(plan.jobs[0], report=report),))
    elif report and report not in summaries:
        summaries.append(report)
    inputs, outputs = plan.inputs, {job.destination.absolute() for job in plan.jobs}
    for path in summaries:
        if identity(path) in inputs or path.absolute() in outputs:
            raise EsrError(f"The summary cannot be {path}, which is an input or an output.")
        check_vacant(path, overwrite=overwrite or _is_summary(path))
    return plan, summaries


def write_summaries(
    plan: Plan, paths: Sequence[Path], rows: Iterable[summary.Row]
) -> Iterator[Path]:
    """They cover this run, and all that earlier runs left in the output folder."""
    if not paths:
        return
    earlier = Ledger(plan.folder).rows() if plan.folder else {}
    rows = list(rows)
    named = {row["file"] for row in rows}
    rows += [row for name, row in earlier.items() if name not in named]
    for path in paths:
        if separator := _SEPARATORS.get(path.suffix.lower()):
            save_text(path, summary.summary_table(rows, separator=separator))
        else:
            save_text(path, summary_page(rows, _links(plan.folder or Path(), rows, path)))
        yield path


def _links(folder: Path, rows: Iterable[summary.Row], page: Path) -> dict[str, str]:
    links = {}
    for row in rows:
        # On Windows, no relative path leads to another drive.
        with suppress(ValueError):
            if row["verdict"] != "failed" and (report := folder / (row["file"] + REPORT)).is_file():
                links[row["file"]] = Path(os.path.relpath(report, page.parent)).as_posix()
    return links


def _is_summary(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        head = file.read(512)
        return any(opening in head for opening in _OPENINGS)
    return False
