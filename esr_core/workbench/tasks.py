"""What a worker does for one recording of a batch: it writes drafts, and nothing else."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from esr_core.errors import EsrError
from esr_core.recordings import FileSet
from esr_core.workbench import drafts
from esr_core.workbench.files import check_spares_inputs, outputs_of, treatment_for, write_drafts
from esr_core.workbench.findings import Findings, events_tsv
from esr_core.workbench.html_report import html_report
from esr_core.workbench.ledger import Entry, digest, receipt, source_digest
from esr_core.workbench.measuring import Progress
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.sources import EVENTS, paths_of

NO_SHARED_DISK = "Workers must see the input and output folders under the same paths."
Result = TypeVar("Result")


@dataclass(frozen=True)
class Task:
    """All paths are absolute. `earlier` is None if the batch keeps no ledger."""

    source: FileSet
    destination: Path
    report: Path | None
    events: Path | None
    settings: Settings
    overwrite: bool
    earlier: tuple[Entry, ...] | None

    @property
    def records(self) -> list[Path]:
        return [path for path in (self.report, self.events) if path]


@dataclass(frozen=True)
class Draft:
    """`files` maps each output to its draft, in the order in which they are to appear."""

    files: dict[Path, Path]
    replaceable: frozenset[Path]
    report: FileReport
    entry: Entry | None


def attempt(task: Task, *, progress: Progress | None) -> Draft | Entry | str:
    """The draft, or the entry of an earlier run that finished this very output, or why neither."""
    return result_or_cause(lambda: _make_draft(task, progress))


def result_or_cause(work: Callable[[], Result]) -> Result | str:
    """One bad file must not stop the rest, whatever is wrong with it."""
    try:
        return work()
    except (EsrError, OSError) as error:
        return str(error)
    except MemoryError:
        return "There is not enough memory for this file."
    except Exception as error:
        return f"Unexpected failure ({type(error).__name__}: {error})."


def _make_draft(task: Task, progress: Progress | None) -> Draft | Entry:
    if not all(path.exists() for path in paths_of(task.source)):
        raise EsrError(f"The file cannot be found. {NO_SHARED_DISK}")
    source = "" if task.earlier is None else source_digest(task.source)
    known: set[Path] = set()
    for entry in task.earlier or ():
        files = entry.files_from(source, task.settings, task.destination)
        intact = {_plain(p) for p, hashed in files.items() if p.is_file() and digest(p) == hashed}
        if intact >= {*map(_plain, [*_needed(task, files), task.destination])}:
            return entry
        known |= intact
    _check_vacant(task, [task.destination], known)
    treatment = treatment_for(task.source, task.destination, task.settings)
    outputs = [*task.records, *outputs_of(treatment, task.destination)]
    if len({*map(_plain, outputs)}) < len(outputs):
        raise EsrError(f"The report cannot be {task.report}, which is an output. Rename it.")
    check_spares_inputs(task.source, outputs)
    _check_vacant(task, outputs, known)
    folders = {}
    try:
        for path in (task.destination, *task.records):
            folders[path] = drafts.new_draft(path)
        own = folders[task.destination]
        ready = {path: folders.get(path, own) / path.name for path in outputs}
        report = write_drafts(treatment, task.destination, own, progress)
        for path in task.records:
            if path == task.report:
                text = html_report(treatment, report, task.source.name)
            else:
                text = events_tsv(report.findings or Findings())
            with drafts.writing_to(path):
                ready[path].write_bytes(drafts.encoded(text))
        replaceable = frozenset(p for p in outputs if task.overwrite or _plain(p) in known)
        return Draft(ready, replaceable, _light(report), _entry(task, source, ready))
    except BaseException:
        for folder in folders.values():
            drafts.discard(folder)
        raise


def _needed(task: Task, files: dict[Path, str]) -> list[Path]:
    """An earlier run's report or events may be gone, unless this run asks for them too."""
    records = (".html", ".htm", EVENTS)
    return [*(path for path in files if not path.name.lower().endswith(records)), *task.records]


def _plain(path: Path) -> Path:
    return Path(os.path.normpath(path))


def _check_vacant(task: Task, outputs: list[Path], known: set[Path]) -> None:
    for path in outputs:
        may_go = task.overwrite or _plain(path) in known
        if task.earlier is not None and not may_go and path.is_file():
            raise EsrError(
                f"{path} exists, and is not known to come from this input with these settings. "
                "Give --overwrite to replace it."
            )
        drafts.check_vacant(path, overwrite=may_go)


def _light(report: FileReport) -> FileReport:
    """Without the spectra, which need not travel back from a worker."""
    channels = tuple(replace(channel, before=None, after=None) for channel in report.channels)
    return replace(report, channels=channels)


def _entry(task: Task, source: str, ready: dict[Path, Path]) -> Entry | None:
    if task.earlier is None:
        return None
    home = task.destination.parent
    files = {
        (path.relative_to(home) if path.is_relative_to(home) else path).as_posix(): digest(draft)
        for path, draft in ready.items()
    }
    return Entry(receipt(source, task.settings, files[task.destination.name]), files=files)
