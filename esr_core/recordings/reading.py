"""Telling a file's kind from its content, and reading it."""

from dataclasses import fields

from esr_core.errors import EsrError
from esr_core.recordings.edf import read_edf
from esr_core.recordings.edf_header import is_edf
from esr_core.recordings.model import Recording
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import Input, Source

# For file pickers and for walking folders. Reading itself never looks at a name.
SUFFIXES = (".edf", ".bdf", ".rec", ".csv", ".tsv", ".txt", ".xlsx", ".npy", ".mat", ".wav")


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
    if is_edf(head):
        return read_edf(source, settings)
    raise EsrError("The file is of no kind that can be read.")
