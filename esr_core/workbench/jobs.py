"""Which input goes to which output."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esr_core.errors import EsrError
from esr_core.recordings import SUFFIXES


@dataclass(frozen=True)
class Job:
    """One file to denoise. `refusal` says why it cannot be, if that is known beforehand."""

    source: Path
    destination: Path
    refusal: str | None = None


@dataclass(frozen=True)
class Plan:
    """`folder` is where the outputs go, or None if the output was named as a file."""

    jobs: tuple[Job, ...]
    folder: Path | None


def plan_batch(inputs: Sequence[str], output: str, *, format: str | None = None) -> Plan:
    """Pair files, and the recordings anywhere under folders, with their outputs."""
    paths, target = [Path(each) for each in inputs], Path(output)
    if _names_a_file(output, paths):
        return Plan(_checked([Job(paths[0], target)]), None)
    jobs: dict[str, Job] = {}
    for path in paths:
        for job in _jobs_for(path, target, keep_folder_name=len(paths) > 1):
            if format and not job.refusal:
                job = replace(job, destination=job.destination.with_suffix(f".{format}"))
            jobs.setdefault(os.path.normpath(job.source.absolute()), job)
    return Plan(_checked(list(jobs.values())), target)


def identity(path: Path) -> tuple[int, int] | None:
    """The same for all names and links of one file, and None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _names_a_file(output: str, paths: Sequence[Path]) -> bool:
    target = Path(output)
    if not output:
        raise EsrError("The name of the output is empty.")
    if target.is_dir() or (output.endswith(("/", os.sep)) and not target.exists()):
        return False
    if len(paths) == 1 and not paths[0].is_dir():
        return bool(target.suffix) or target.exists()
    if target.exists() or target.suffix.lower() in SUFFIXES:
        raise EsrError(f"{output} names a file, but several inputs or a folder need a folder.")
    return False


def _jobs_for(path: Path, target: Path, *, keep_folder_name: bool) -> list[Job]:
    if not path.is_dir():
        return [Job(path, target / path.name)]
    base = target / path.resolve().name if keep_folder_name else target
    jobs = list(_walk(path, base, skip=identity(target)))
    return jobs or [Job(path, base, f"The folder holds no {', '.join(SUFFIXES)} file.")]


def _walk(folder: Path, base: Path, *, skip: tuple[int, int] | None) -> Iterator[Job]:
    """Hidden names, links to folders and the output folder are passed over."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        yield Job(folder, base, f"The folder cannot be read: {error.strerror}.")
        return
    for entry in entries:
        if entry.name.startswith("."):
            continue
        if not entry.is_dir():
            if entry.suffix.lower() in SUFFIXES:
                yield Job(entry, base / entry.name)
        elif not entry.is_symlink() and identity(entry) != skip:
            yield from _walk(entry, base / entry.name, skip=skip)


def _checked(jobs: Sequence[Job]) -> tuple[Job, ...]:
    inputs = {identity(job.source) for job in jobs} - {None}
    claims = Counter(job.destination for job in jobs if identity(job.source))

    def refusal(job: Job) -> str | None:
        if identity(job.source) is None:
            return "There is no such file or folder."
        if identity(job.destination) in inputs:
            return f"Its output, {job.destination}, is an input. Inputs are never replaced."
        if claims[job.destination] > 1:
            return f"Another input would also be written to {job.destination}. Run them apart."
        return None

    return tuple(replace(job, refusal=job.refusal or refusal(job)) for job in jobs)
