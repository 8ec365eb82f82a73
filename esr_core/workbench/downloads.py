"""Results in memory, for the dashboard: one recording, or many under one recipe."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

from esr_core.errors import EsrError
from esr_core.recordings import FileSet, find_recordings, output_names, read_recording, split_name
from esr_core.workbench import summary
from esr_core.workbench.drafts import encoded
from esr_core.workbench.findings import events_tsv
from esr_core.workbench.html_page import summary_page
from esr_core.workbench.html_report import html_report
from esr_core.workbench.measuring import Progress
from esr_core.workbench.recipes import output_name
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.sources import EVENTS, REPORT, is_own_record
from esr_core.workbench.tasks import result_or_cause
from esr_core.workbench.treatment import Treatment
from esr_core.workbench.writing import files_written, write_treated

_SUMMARY_PAGE, _SETTINGS = "esr-summary.html", "esr-settings.json"


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes = field(repr=False)
    report: FileReport


@dataclass(frozen=True)
class Archive:
    """`rows` are those of the summary table, the worst first."""

    name: str
    content: bytes = field(repr=False)
    rows: list[summary.Row]
    passed_over: dict[str, str]


def make_download(treatment: Treatment, name: str, progress: Progress | None = None) -> Download:
    """The output for an upload of this name. It is a zip if it has several files."""
    name = output_name(PurePosixPath(name).name, treatment.recording.suffix, treatment.settings)
    files, report = _written(treatment, name, progress)
    if len(files) == 1:
        return Download(name, files[name], report)
    return Download(split_name(name)[0] + ".zip", _zipped(files.items()), report)


def make_archive(
    files: Mapping[str, bytes], settings: Settings, progress: Progress | None = None
) -> Archive:
    """A zip of each recording's output and report, with the summary and the settings."""
    sets, passed_over = find_recordings({n: files[n] for n in files if not is_own_record(n)})
    passed_over |= {name: "It tells of an earlier run." for name in files if is_own_record(name)}
    if not sets:
        raise EsrError("None of these files is a recording.")
    rows: list[summary.Row] = []

    def members() -> Iterator[tuple[str, bytes]]:
        taken = {name.casefold() for name in (summary.NAME, _SUMMARY_PAGE, _SETTINGS)}
        for number, each in enumerate(sets):
            advance = progress and partial(_share_of_many, progress, number, len(sets))
            result = result_or_cause(partial(_members_for, each, settings, taken, advance))
            rows.append(
                summary.failed_row(each.name, result) if isinstance(result, str) else result[0]
            )
            yield from () if isinstance(result, str) else result[1].items()
        links = {row["file"]: row["file"] + REPORT for row in rows if row["verdict"] != "failed"}
        yield summary.NAME, encoded(summary.summary_table(rows))
        yield _SUMMARY_PAGE, encoded(summary_page(rows, links))
        yield _SETTINGS, encoded(settings.to_json())

    content = _zipped(members())
    name = "cleaned.zip" if settings.cleaning else "denoised.zip"
    return Archive(name, content, summary.worst_first(rows), passed_over)


def _members_for(
    source: FileSet, settings: Settings, taken: set[str], progress: Progress | None
) -> tuple[summary.Row, dict[str, bytes]]:
    treatment = Treatment(read_recording(source, **settings.reading), settings)
    path = PurePosixPath(source.name)
    name = f"{split_name(path.name)[0]}.{settings.format}" if settings.format else path.name
    wanted = {str(path.with_name(each)).casefold() for each in files_written(treatment, name)}
    if wanted & taken:
        raise EsrError(f"Another file would also be written to {name}. Upload them apart.")
    files, report = _written(treatment, name, progress)
    files[name + REPORT] = encoded(html_report(treatment, report, source.name))
    if report.findings:
        files[name + EVENTS] = encoded(events_tsv(report.findings))
    taken |= wanted
    row = summary.summary_row(str(path.with_name(name)), report)
    return row, {str(path.with_name(each)): content for each, content in files.items()}


def _share_of_many(progress: Progress, number: int, count: int, share: float) -> None:
    progress((number + share) / count)


def _written(
    treatment: Treatment, name: str, progress: Progress | None
) -> tuple[dict[str, bytes], FileReport]:
    buffers: dict[str, io.BytesIO] = {}
    report = write_treated(treatment, lambda n: buffers.setdefault(n, io.BytesIO()), name, progress)
    recording, files = treatment.recording, {}
    for each, buffer in buffers.items():
        if len(output_names(recording, each, treatment.settings.format or recording.suffix)) == 1:
            files[each] = buffer.getvalue()
            continue
        # In memory, a header and its companions come as a zip.
        with zipfile.ZipFile(buffer) as packed:
            files |= {member: packed.read(member) for member in packed.namelist()}
    return files, report


def _zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """With fixed dates, so that the same files give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()
