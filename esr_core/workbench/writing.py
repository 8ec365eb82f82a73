"""Writes a treated recording, with the limits of its band beside it."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import BinaryIO

from esr_core.errors import EsrError
from esr_core.recordings import FORMATS, Recording, output_names, split_name, write_recording
from esr_core.support.checks import FloatArray
from esr_core.workbench.findings import Findings
from esr_core.workbench.measuring import Pass, Progress
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.spool import Spool
from esr_core.workbench.treatment import Treatment

# Where the file of a given name goes.
Target = Callable[[str], BinaryIO | Path]
_LIMITS = ("lower", "upper")


def write_treated(
    treatment: Treatment,
    target: Target,
    name: str,
    progress: Progress | None = None,
    scratch: Path | None = None,
) -> FileReport:
    """`scratch` is a folder for working space, by default the system's temporary one."""
    check_some_chosen(treatment)
    recording, settings, chosen = treatment.recording, treatment.settings, treatment.chosen
    whole, prefilter = Pass(treatment, progress, scratch), {}
    write = partial(
        write_recording, recording, format=_kind(treatment), anonymize=settings.anonymize
    )
    beside = limit_names(name, settings)
    longest = max(len(recording.channels[index]) for index in chosen)
    with closing(Spool(len(beside) * len(chosen), longest, scratch)) as limits:

        def samples() -> Iterator[tuple[int, FloatArray]]:
            for index, cleaned, findings in whole.channels():
                if settings.cleaning:
                    prefilter[index] = _steps_done(treatment, index, findings)
                for side, curve in enumerate([cleaned.lower, cleaned.upper][: len(beside)]):
                    row = side * len(chosen) + chosen.index(index)
                    limits.put(row, 0, cleaned.samples if curve is None else curve)
                yield index, cleaned.samples
                del cleaned  # Free it before the next channel is computed.

        written = write(target(name), samples(), prefilter=prefilter, name=name)
        notes = [*written.notes]
        for side, other in enumerate(beside):
            curves = (
                (index, limits.take(row, len(recording.channels[index])))
                for row, index in enumerate(chosen, start=side * len(chosen))
            )
            if clipped := sum(write(target(other), curves, name=other).clipped.values()):
                notes.append(f"In {other}, {clipped:,} limits were clipped to the file's range.")
    if beside:
        notes.append(
            f"The {100 * (settings.band or 0):g}% band lies between {' and '.join(beside)}."
        )
    return whole.report(written.clipped, notes)


def limit_names(name: str, settings: Settings) -> list[str]:
    stem, ending = split_name(name)
    return [f"{stem}_{side}{ending}" for side in _LIMITS if settings.band]


def files_written(treatment: Treatment, name: str) -> list[str]:
    """The names of all files of an output, with the one that is named last."""
    named = [*limit_names(name, treatment.settings), name]
    return [
        each for one in named for each in output_names(treatment.recording, one, _kind(treatment))
    ]


def check_some_chosen(treatment: Treatment) -> None:
    channels = treatment.recording.channels
    if not channels:
        raise EsrError("The file holds annotations but no signal: there is nothing to denoise.")
    if treatment.chosen:
        return
    if treatment.settings.channels is not None:
        raise EsrError("No channel is chosen, so there is nothing to denoise.")
    reasons = ", ".join(f"{c.label} is {c.left_alone}" for c in channels[:8])
    raise EsrError(
        f"No channel looks like a signal ({reasons}). If one really is, choose it by name."
    )


def format_for(recording: Recording, source: str, name: str, asked: str | None) -> str | None:
    """The format that the settings and the output's ending agree on. None is the input's own."""
    ending, own = (split_name(each)[1].lower().removesuffix(".gz") for each in (name, source))
    if ending == ".zip" or (asked is None and ending in (own, recording.suffix)):
        return asked
    if ending[1:] in FORMATS and asked in (None, ending[1:]):
        return ending[1:]
    endings = [asked] if asked else dict.fromkeys([recording.suffix[1:], *FORMATS])
    raise EsrError(f"The name {name} must end in .{' or .'.join(endings)}.")


def _kind(treatment: Treatment) -> str:
    return treatment.settings.format or treatment.recording.suffix


def _steps_done(treatment: Treatment, index: int, findings: Findings | None) -> str:
    """For an EDF's prefiltering field, with the filters in the words of EDF+."""
    cleaning = treatment.settings.cleaning
    if findings is None:
        findings = Findings(hum=treatment.notch_of(index))
    name = treatment.recording.names[index]
    kinds = {e.kind for e in findings.events if e.kind != "glitch" or name in e.channels}
    steps = {
        cleaning and cleaning.artefacts: kinds - {"channel", "glitch"},
        "deglitched": "glitch" in kinds,
        "rebuilt": "channel" in kinds,
        "denoised": cleaning and cleaning.noise,
    }
    done = ",".join(str(step) for step, is_done in steps.items() if is_done)
    words = [
        findings.highpass and f"HP:{findings.highpass:g}Hz",
        findings.hum and f"N:{findings.hum}Hz",
    ]
    return " ".join(str(word) for word in [*words, done and f"esr:{done}"] if word)
