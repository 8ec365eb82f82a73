"""FieldTrip's raw structure: labels, and a matrix and a time vector for each trial."""

import re
from collections.abc import Sequence
from functools import partial
from typing import BinaryIO

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.building import joined_segments
from esr_core.recordings.matrices import Matrices
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import OptionNeeded, ReadOptions, settle_rate
from esr_core.recordings.variables import Container, Entry


def find_structure(entries: Sequence[Entry], variable: str | None) -> str | None:
    """The structure's path, unless there is none or `variable` asks for something else."""
    paths = {entry.path for entry in entries}
    homes = [path.removesuffix(".trial{1}") for path in paths if path.endswith(".trial{1}")]
    homes = sorted(home for home in homes if {f"{home}.label{{1}}", f"{home}.time{{1}}"} <= paths)
    if variable is None and len(homes) > 1:
        raise OptionNeeded("The MAT file holds several FieldTrip structures.", "variable", homes)
    return next((home for home in homes if variable in (None, home)), None)


def read_fieldtrip(
    container: Container, entries: Sequence[Entry], home: str, options: ReadOptions
) -> Recording:
    def cells(field: str) -> list[Entry]:
        return [e for e in entries if re.fullmatch(rf"{re.escape(home)}\.{field}\{{\d+\}}", e.path)]

    trials, names = cells("trial"), cells("label")
    limits.check(len(names), limits.CHANNELS, "channels")
    if any(trial.is_text or trial.shape[:-1] != (len(names),) for trial in trials):
        raise EsrError(f"The trials in {home} do not all have a row for each of its labels.")
    if any(entry.path == f"{home}.fsample" for entry in entries):
        stated = float(container.load(f"{home}.fsample").item())
    else:
        stated = float(f"{1 / np.mean(np.diff(container.load(f'{home}.time{{1}}').ravel())):.9g}")
    warnings = [f"The {len(trials):,} trials are denoised one by one."] * (len(trials) > 1)
    rate = settle_rate(stated if 1e-9 < stated < 1e12 else None, options.rate, warnings)
    joined = np.hstack([container.load(trial.path) for trial in trials])
    stops = {
        t.path: int(n) for t, n in zip(trials, np.cumsum([t.shape[1] for t in trials]), strict=True)
    }
    matrices = Matrices({"": joined}, 0)
    labels = [str(container.load(name.path).item()).strip() for name in names]
    segments = joined_segments(stops.values(), joined.shape[1], rate)
    channels = matrices.channels(labels, rate, warnings, segments)
    rewrite = partial(_rewrite, container, matrices, stops)
    return Recording(channels, "MAT", warnings=tuple(warnings), _rewrite=rewrite)


def _rewrite(
    container: Container,
    matrices: Matrices,
    stops: dict[str, int],
    destination: BinaryIO,
    denoised: Replacements,
) -> WriteReport:
    edited, report = matrices.replaced(denoised)
    trials = np.hsplit(edited[""], list(stops.values())) if edited else []
    container.write(destination, dict(zip(stops, trials, strict=False)))
    return report
