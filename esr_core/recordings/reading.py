"""Telling a file's kind from its content, and reading it."""

from collections.abc import Callable
from dataclasses import fields

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings.edf.header import is_edf
from esr_core.recordings.edf.reader import read_edf
from esr_core.recordings.mat.reader import is_version_4, read_mat
from esr_core.recordings.model import Recording
from esr_core.recordings.npy import read_npy
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import Input, Source
from esr_core.recordings.wav import read_wav

# For file pickers and for walking folders. Reading itself never looks at a name.
SUFFIXES = (".edf", ".bdf", ".rec", ".csv", ".tsv", ".txt", ".xlsx", ".npy", ".mat", ".wav")

_OTHER_KINDS = {
    (b"\xd0\xcf\x11\xe0",): "an old or password-protected workbook. Save it as plain XLSX or CSV",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!"): "compressed. Unpack it first",
    (b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5"): "a Python pickle, which is never loaded",
    (b"\x89HDF",): "HDF5, which cannot be read. Export it as EDF, CSV or NPY",
    (b"GDF 1", b"GDF 2"): "GDF, which cannot be read. Export it as EDF",
    (b"Brain Vision Data", b"BrainVision Data"): "part of a BrainVision set. Export that as EDF",
    (b"%PDF",): "a PDF document, not a recording",
    (b"version https://git-lfs",): "a Git LFS pointer. Fetch the recording that it stands for",
}


def read_recording(
    path_or_file: Input, *, rate: float | None = None, **options: str | None
) -> Recording:
    """Read EDF, BDF, a text table, XLSX, NPY, MAT or WAV from a path, a binary file or bytes.

    `rate` (in Hz) and the other fields of `ReadOptions` settle what the file leaves open. A file
    that can be read in two ways raises `OptionNeeded`, and one that cannot be read `EsrError`.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := sorted(options.keys() - known):
        raise EsrError(f"There is no option {unknown[0]!r}. The options are: {', '.join(known)}.")
    settings = ReadOptions(rate=rate, **options)
    source = Source(path_or_file)
    head = source.read(0, 512)
    if not head:
        raise EsrError("The file is empty.")
    # Absurd numbers in a damaged file may overflow on the way to being refused.
    with np.errstate(all="ignore"):
        return _reader_for(head)(source, settings)


def _reader_for(head: bytes) -> Callable[[Source, ReadOptions], Recording]:
    if head.startswith(b"\x93NUMPY"):
        return read_npy
    if head[:4] in (b"RIFF", b"RIFX", b"RF64") and head[8:12] == b"WAVE":
        return read_wav
    if head[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") or is_version_4(head):
        return read_mat
    if is_edf(head):
        return read_edf
    for signatures, advice in _OTHER_KINDS.items():
        if head.startswith(signatures):
            raise EsrError(f"The file is {advice}.")
    # Tables need Arrow, which is slow to load.
    if head.startswith(b"PK\3\4"):
        from esr_core.recordings.tables.xlsx import read_xlsx

        return read_xlsx
    from esr_core.recordings.tables.text import read_text

    return read_text
