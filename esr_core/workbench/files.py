"""The one way from a file and settings to a denoised or cleaned file."""

import os
from dataclasses import replace
from pathlib import Path

from esr_core.errors import EsrError
from esr_core.recordings import FileSet, file_set, read_recording
from esr_core.workbench import drafts
from esr_core.workbench.measuring import Progress
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.sources import identity, paths_of
from esr_core.workbench.treatment import Treatment
from esr_core.workbench.writing import check_some_chosen, files_written, format_for, write_treated


def denoise_file(
    source: str | os.PathLike[str],
    destination: str | os.PathLike[str],
    settings: Settings | None = None,
    *,
    overwrite: bool = False,
) -> FileReport:
    """Denoise or clean a recording into a new file, exactly as the dashboard and `esr` do.

    Parameters
    ----------
    source : path
        The recording. It is never replaced.
    destination : path
        Its ending chooses the format. It and its companions appear only once all are whole.
    settings : Settings, optional
        By default, the adaptive method on every signal, with no cleaning.
    overwrite : bool
        Whether existing outputs may be replaced.

    Returns
    -------
    FileReport
        With `summary`, `verdict`, `channels`, `left_alone`, `notes` and a cleaning's `findings`.

    Examples
    --------
    >>> from esr_core import add_noise, denoise_file, donoho_johnstone, write_recording
    >>> from esr_core.recordings import recording_from_arrays
    >>> noisy = add_noise(donoho_johnstone("doppler", 1024), snr=1)
    >>> report = write_recording(recording_from_arrays(noisy, rate=256), "noisy.edf")
    >>> denoise_file("noisy.edf", "denoised.edf").summary
    '1 of 1 channel denoised, 0 samples clipped'
    """
    files, destination = file_set(source), Path(destination)
    check_spares_inputs(files, [destination])
    drafts.check_vacant(destination, overwrite=overwrite)
    treatment = treatment_for(files, destination, settings or Settings())
    outputs = outputs_of(treatment, destination)
    check_spares_inputs(files, outputs)
    for path in outputs:
        drafts.check_vacant(path, overwrite=overwrite)
    folder = drafts.new_draft(destination)
    try:
        report = write_drafts(treatment, destination, folder)
        ready = {path: folder / path.name for path in outputs}
        drafts.publish(ready, replaceable=outputs if overwrite else ())
    finally:
        drafts.discard(folder)
    return report


def treatment_for(source: FileSet, destination: Path, settings: Settings) -> Treatment:
    """The recording under the settings, in the format that the output's name asks for."""
    recording = read_recording(source, **settings.reading)
    format = format_for(recording, source.name, destination.name, settings.format)
    treatment = Treatment(recording, replace(settings, format=format))
    check_some_chosen(treatment)
    return treatment


def outputs_of(treatment: Treatment, destination: Path) -> list[Path]:
    return [destination.with_name(name) for name in files_written(treatment, destination.name)]


def check_spares_inputs(source: FileSet, outputs: list[Path]) -> None:
    inputs = {identity(path) for path in paths_of(source)} - {None}
    for path in outputs:
        if identity(path) in inputs:
            raise EsrError(f"{path} is the input. Choose another name for the output.")


def write_drafts(
    treatment: Treatment, destination: Path, folder: Path, progress: Progress | None = None
) -> FileReport:
    """Write into `folder` the files that are to become `destination` and those beside it."""
    with drafts.writing_to(destination):
        report = write_treated(treatment, folder.joinpath, destination.name, progress, folder)
        for path in folder.iterdir():
            drafts.make_durable(path)
    return report
