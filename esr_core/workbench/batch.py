"""Many files, here or on workers.

Workers only write drafts. The process that runs the batch publishes them, so a worker that is
lost, or a task that runs twice, can never spoil an output.
"""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded
from esr_core.support.parallel import run_each
from esr_core.workbench.drafts import check_vacant, new_draft, publish, sweep_drafts
from esr_core.workbench.files import Progress, write_draft
from esr_core.workbench.jobs import Job, Plan, identity
from esr_core.workbench.ledger import Ledger, digest, receipt
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings

_WORKER_LOST = "Its worker died more than once, probably for lack of memory."
_NO_SHARED_DISK = "Workers must see the input and output folders under the same paths."


@dataclass(frozen=True)
class Outcome:
    """A report if the file was written, an error if it failed, and neither if it was there."""

    job: Job
    report: FileReport | None = None
    error: str | None = None


@dataclass(frozen=True)
class _Task:
    source: Path
    destination: Path
    settings: Settings
    overwrite: bool
    # Of earlier runs. None if the batch keeps no ledger.
    receipts: frozenset[str] | None


@dataclass(frozen=True)
class _Draft:
    path: Path
    report: FileReport
    receipt: str


def run_batch(
    plan: Plan,
    settings: Settings,
    *,
    overwrite: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Generator[Outcome, None, None]:
    """Yield each file's outcome as it ends. `progress` follows files worked on in this process."""
    yield from (Outcome(job, error=job.refusal) for job in plan.jobs if job.refusal)
    todo = [job for job in plan.jobs if not job.refusal]
    ledger = Ledger(plan.folder) if plan.folder else None
    tasks = [
        _Task(
            job.source.absolute(),
            job.destination.absolute(),
            settings,
            overwrite,
            ledger.receipts(job.destination) if ledger else None,
        )
        for job in todo
    ]
    here = scheduler is None and (jobs == 1 or len(tasks) == 1)
    work = partial(_attempt, progress=progress if here else None)
    results = run_each(work, tasks, jobs=jobs, scheduler=scheduler, if_lost=lambda _: _WORKER_LOST)
    published: set[object] = set()
    sweep_drafts(job.destination for job in todo)
    try:
        with closing(results):
            for index, result in results:
                if isinstance(result, _Draft):
                    yield _publish(todo[index], result, ledger, published, overwrite)
                else:
                    yield Outcome(todo[index], error=result)
    finally:
        sweep_drafts(job.destination for job in todo)


def _attempt(task: _Task, *, progress: Progress | None) -> _Draft | str | None:
    """The draft, or why there is none, or None if an earlier run finished this very output."""
    try:
        return _make_draft(task, progress)
    except OptionNeeded as error:
        values = " or ".join(error.choices[:20]) or "a value"
        return f"{error.cause} Give --{error.option.replace('_', '-')} with {values}."
    except (EsrError, OSError) as error:
        return str(error)
    except MemoryError:
        return "There is not enough memory for this file."
    except Exception as error:
        return f"Unexpected failure ({type(error).__name__}: {error})."


def _make_draft(task: _Task, progress: Progress | None) -> _Draft | None:
    if not task.source.exists():
        raise EsrError(f"The file cannot be found. {_NO_SHARED_DISK}")
    source_digest = "" if task.receipts is None else digest(task.source)
    receipt_of = partial(receipt, source_digest, task.settings)
    if task.receipts is not None and task.destination.is_file():
        if task.receipts and receipt_of(task.destination) in task.receipts:
            return None
        if not task.overwrite:
            raise EsrError(
                f"{task.destination} exists, and is not known to come from this input with "
                "these settings. Give --overwrite to replace it."
            )
    check_vacant(task.destination, overwrite=task.overwrite)
    draft = new_draft(task.destination)
    try:
        report = write_draft(task.source, task.destination, draft, task.settings, progress)
        return _Draft(draft, report, "" if task.receipts is None else receipt_of(draft))
    except BaseException:
        if draft.exists():
            draft.unlink()
        raise


def _publish(
    job: Job, draft: _Draft, ledger: Ledger | None, published: set[object], overwrite: bool
) -> Outcome:
    if not draft.path.exists():
        return Outcome(job, error=f"Its draft cannot be found. {_NO_SHARED_DISK}")
    # Two names can be one file where case does not count.
    if identity(job.destination) in published:
        return Outcome(job, error=f"Another input has just been written to {job.destination}.")
    try:
        # The receipt goes first: without its output, it matches nothing.
        if ledger:
            ledger.add(job.destination, draft.receipt)
        publish(draft.path, job.destination, overwrite=overwrite)
    except (EsrError, OSError) as error:
        return Outcome(job, error=str(error))
    published.add(identity(job.destination))
    return Outcome(job, draft.report)
