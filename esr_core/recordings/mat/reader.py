"""Opening a MAT file of any version, and telling who wrote it."""

from pathlib import PurePosixPath

from esr_core.recordings.companions import Companion
from esr_core.recordings.mat import eeglab, fieldtrip
from esr_core.recordings.mat.version4 import Version4
from esr_core.recordings.mat.version5 import Version5
from esr_core.recordings.mat.version73 import Version73
from esr_core.recordings.model import Recording
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.variables import Container, read_variables


def read_mat(source: Source, options: ReadOptions) -> Recording:
    with damage_reported("MAT"):
        container = _open(source)
        if dataset := eeglab.find_dataset(container, options.variable):
            return eeglab.read_eeglab(source, dataset, options)
        entries = container.entries()
        if home := fieldtrip.find_structure(entries, options.variable):
            return fieldtrip.read_fieldtrip(container, entries, home, options)
        warnings = []
        header = PurePosixPath(source.name).stem + ".hea"
        if has_header := header in source.beside:
            warnings.append(f"The rate, labels and units are in {header}. Open that to use them.")
        # PhysioNet's files hold integers named val, which a WFDB header reads as raw bytes.
        is_physionet = has_header or [entry.path for entry in entries] == ["val"]
        return read_variables(
            container, entries, "MAT", options, warnings, keeps_integers=is_physionet
        )


def companions(source: Source) -> list[Companion]:
    # Most sets hold their own samples, and are slow to open.
    if not any(ending in name.lower() for name in source.beside for ending in (".fdt", ".dat")):
        return []
    with damage_reported("MAT"):
        dataset = eeglab.find_dataset(_open(source), None)
        companion = dataset and dataset.companion()
    return [companion] if companion else []


def _open(source: Source) -> Container:
    raw = source.whole()
    if 0 in raw[:4]:
        return Version4(raw)
    return Version73(raw) if raw[124:128] == b"\0\2IM" else Version5(raw)
