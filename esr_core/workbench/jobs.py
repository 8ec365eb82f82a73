"""Which input goes to which output."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from esr_core.errors import EsrError
from esr_core.recordings import SUFFIXES, FileSet, split_name
from esr_core.workbench.sources import EVENTS, REPORT, identity, paths_of, search


@dataclass(frozen=True)
class Job:
    """One recording. `refusal` says why it cannot be done, if that is known beforehand.

    `report` and `events` are where its HTML report and its events go, if they are wanted.
    """

    source: Path
    destination: Path
    refusal: str | None = None
    files: FileSet | None = None
    report: Path | None = None
    events: Path | None = None

    @property
    def records(self) -> list[Path]:
        return [path for path in (self.report, self.events) if path]


@dataclass(frozen=True)
class Plan:
    """`folder` is where the outputs go, or None if the output was named as a file."""

    jobs: tuple[Job, ...]
    folder: Path | None
    passed_over: Mapping[Path, str] = field(default_factory=dict)

    @property
    def inputs(self) -> set[tuple[int, int] | None]:
        """The identities of all files that are read."""
        paths = (path for job in self.jobs if job.files for path in paths_of(job.files))
        return {identity(path) for path in paths} - {None}

    def with_records(self, *, reports: bool, events: bool) -> "Plan":
        """Beside each output, under its whole name, since a.edf and a.csv share a stem."""
        jobs = (
            replace(
                job,
                report=Path(f"{job.destination}{REPORT}") if reports else None,
                events=Path(f"{job.destination}{EVENTS}") if events else None,
            )
            for job in self.jobs
        )
        return replace(self, jobs=tuple(jobs))


def plan_batch(inputs: Sequence[str], output: str, *, format: str | None = None) -> Plan:
    """Pair files, and the recordings anywhere under folders, with their outputs."""
    if not output:
        raise EsrError("The name of the output is empty.")
    paths, target = [Path(each) for each in inputs], Path(output)
    result = search(paths, skip=target)
    is_lone = len(result.found) == 1 and not any(map(os.path.isdir, paths))
    to_file = _names_a_file(output, is_lone=is_lone)
    jobs = []
    for each in result.found:
        destination = target if to_file else target / each.name
        if format and each.files and not to_file:
            destination = destination.with_name(f"{split_name(destination.name)[0]}.{format}")
        jobs.append(Job(each.path, destination, each.refusal, each.files))
    return _checked(Plan(tuple(jobs), None if to_file else target, result.passed_over))


def _names_a_file(output: str, *, is_lone: bool) -> bool:
    target = Path(output)
    if target.is_dir() or (output.endswith(("/", os.sep)) and not target.exists()):
        return False
    if is_lone:
        return bool(target.suffix) or target.exists()
    if target.exists() or target.suffix.lower() in SUFFIXES:
        raise EsrError(f"{output} names a file, but several inputs or a folder need a folder.")
    return False


def _checked(plan: Plan) -> Plan:
    inputs, claims = plan.inputs, Counter(job.destination for job in plan.jobs if job.files)

    def refusal(job: Job) -> str | None:
        if identity(job.destination) in inputs:
            return f"Its output, {job.destination}, is an input. Inputs are never replaced."
        if claims[job.destination] > 1:
            return f"Another input would also be written to {job.destination}. Run them apart."
        return None

    jobs = (replace(job, refusal=job.refusal or refusal(job)) for job in plan.jobs)
    return replace(plan, jobs=tuple(jobs))
