"""Many files, here or on workers.

Workers only write drafts. The process that runs the batch publishes them, so a worker that is
lost, or a task that runs twice, can never spoil an output.
"""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from esr_core.errors import EsrError
from esr_core.support.parallel import run_each
from esr_core.workbench.drafts import discard, publish, sweep_drafts
from esr_core.workbench.jobs import Job, Plan
from esr_core.workbench.ledger import Entry, Ledger
from esr_core.workbench.measuring import Progress
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.sources import identity
from esr_core.workbench.summary import Row, failed_row, summary_row, unknown_row
from esr_core.workbench.tasks import NO_SHARED_DISK, Draft, Task, attempt

_WORKER_LOST = "Its worker died more than once, probably for lack of memory."


@dataclass(frozen=True)
class Outcome:
    """A report if the file was written, an error if it failed, and neither if it was there.

    `row` is its line in the summary, in all three cases.
    """

    job: Job
    row: Row
    report: FileReport | None = None
    error: str | None = None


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
    desk = _Publisher(plan)
    yield from (desk.failure(job, job.refusal) for job in plan.jobs if job.refusal)
    todo = [job for job in plan.jobs if job.files and not job.refusal]
    tasks = [
        Task(
            job.files,
            job.destination.absolute(),
            job.report and job.report.absolute(),
            job.events and job.events.absolute(),
            settings,
            overwrite,
            desk.ledger.entries(job.destination) if desk.ledger else None,
        )
        for job in todo
        if job.files
    ]
    here = scheduler is None and (jobs == 1 or len(tasks) == 1)
    work = partial(attempt, progress=progress if here else None)
    results = run_each(work, tasks, jobs=jobs, scheduler=scheduler, if_lost=lambda _: _WORKER_LOST)
    outputs = [path for job in todo for path in (job.destination, *job.records)]
    sweep_drafts(outputs)
    try:
        with closing(results):
            for index, result in results:
                yield desk.outcome(todo[index], result)
    finally:
        sweep_drafts(outputs)


class _Publisher:
    def __init__(self, plan: Plan) -> None:
        self.ledger = Ledger(plan.folder) if plan.folder else None
        self._inputs = plan.inputs
        self._published: set[object] = set()

    def outcome(self, job: Job, result: Draft | Entry | str) -> Outcome:
        if isinstance(result, str):
            return self.failure(job, result)
        if isinstance(result, Entry):
            return Outcome(job, result.summary or unknown_row(self._name(job)))
        row = summary_row(self._name(job), result.report)
        try:
            self._publish(job, result, row)
        except (EsrError, OSError) as error:
            return self.failure(job, str(error))
        finally:
            for folder in {draft.parent for draft in result.files.values()}:
                discard(folder)
        return Outcome(job, row, result.report)

    def failure(self, job: Job, error: str) -> Outcome:
        name = self._name(job) if job.files else job.source.as_posix()
        return Outcome(job, failed_row(name, error), error=error)

    def _name(self, job: Job) -> str:
        return self.ledger.name(job.destination) if self.ledger else job.destination.name

    def _publish(self, job: Job, draft: Draft, row: Row) -> None:
        for path, ready in draft.files.items():
            if not ready.exists():
                raise EsrError(f"Its draft cannot be found. {NO_SHARED_DISK}")
            if identity(path) in self._inputs:
                raise EsrError(f"Its output, {path}, is an input. Inputs are never replaced.")
            # Two names can be one file where case does not count.
            if identity(path) in self._published:
                raise EsrError(f"Another input has just been written to {path}.")
        # The entry goes first: without its files, it matches nothing.
        if self.ledger and draft.entry:
            self.ledger.add(job.destination, replace(draft.entry, summary=row))
        publish(draft.files, replaceable=draft.replaceable)
        self._published |= {identity(path) for path in draft.files}
