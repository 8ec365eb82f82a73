"""The one table of formats: how each is known from its first bytes, and what reads it."""

import re
import struct
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec

from esr_core.errors import EsrError
from esr_core.recordings.archives import GZIP, ZIP, zip_kind
from esr_core.recordings.companions import Companion
from esr_core.recordings.edf.header import is_edf
from esr_core.recordings.model import Recording
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import Source

HEAD_BYTES = 4096


@dataclass(frozen=True)
class Format:
    """`reader` is "module:function" in this package, and is loaded only when it is used.

    If a file may have companions, with the usual endings `beside`, the module has a function
    `companions(source)`. `needs` is a library of the extra `formats`.
    """

    name: str
    suffixes: tuple[str, ...]
    knows: Callable[[Source], object]
    reader: str
    beside: tuple[str, ...] = ()
    needs: str | None = None

    def lack(self) -> str | None:
        """What to install before this format can be read, if anything."""
        with suppress(ImportError):
            if self.needs is None or find_spec(self.needs):
                return None
        return (
            f"Reading {self.name} needs the library {self.needs}. "
            'Install it with: pip install "esr-core[formats]"'
        )

    def read(self, source: Source, options: ReadOptions) -> Recording:
        if lack := self.lack():
            raise EsrError(lack)
        module, _, function = self.reader.partition(":")
        return getattr(import_module(f"{__package__}.{module}"), function)(source, options)

    def companions(self, source: Source) -> list[Companion]:
        if not self.beside:
            return []
        return import_module(f"{__package__}.{self.reader.partition(':')[0]}").companions(source)


def _starts(pattern: bytes) -> Callable[[Source], object]:
    return lambda source: re.match(pattern, source.read(0, HEAD_BYTES), re.DOTALL)


def _is_zip(*kinds: str) -> Callable[[Source], object]:
    return lambda source: source.read(0, 4) in ZIP and zip_kind(source) in kinds


def _is_mat(source: Source) -> bool:
    head = source.read(0, 512)
    if head[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM"):
        return True
    # Version 4 has no signature. It starts with a type code, a shape and a name.
    for order in "<>" if len(head) > 20 else "":
        code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", head)
        if code < 2000 and imaginary < 2 and re.fullmatch(rb"[A-Za-z_]\w*\0", head[20:][:length]):
            return max(rows, columns) < 2**31
    return False


def _is_brainvision(source: Source) -> object:
    # Without its zeros, UTF-16 reads as ASCII.
    head = source.read(0, HEAD_BYTES).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    return re.match(rb"(?i)Brain ?Vision[^\n]* (Header|Marker) File", head) or re.search(
        rb"(?is)(^|\n)\[Common Infos\].*\nDataFile *=", head
    )


def _is_wfdb(source: Source) -> object:
    """A record's name and number of signals, then a file's name and its format."""
    lines = re.findall(rb"(?m)^[ \t]*([^#\s].*)", source.read(0, HEAD_BYTES))[:2]
    record = rb"[-\w]+(/\d+)?[ \t]+\d+([ \t]+[-\d./():e ]+)?\s*"
    signal = rb"\S+\.[A-Za-z]\w*[ \t]+(8|16|24|32|61|80|160|212|31[01]|5\d\d)\b"
    if not (lines and re.fullmatch(record, lines[0])):
        return False
    return source.name.lower().endswith(".hea") or (len(lines) == 2 and re.match(signal, lines[1]))


# The first that knows a file reads it. The suffixes are for file pickers and folders.
_TABLE = (
    Format("NPY", (".npy",), _starts(rb"\x93NUMPY"), "npy:read_npy"),
    Format("WAV", (".wav",), _starts(rb"(RIFF|RIFX|RF64)....WAVE"), "wav:read_wav"),
    Format("XDF", (".xdf",), _starts(rb"XDF:[\1\4\x08]"), "xdf:read_xdf"),
    Format("GDF", (".gdf",), _starts(rb"GDF \d\.\d"), "gdf:read_gdf", needs="mne"),
    Format("FIF", (".fif",), _starts(rb"\0\0\0d\0\0\0\x1f"), "fif:read_fif", needs="mne"),
    Format("XLSX", (".xlsx",), _is_zip("xlsx", "ods"), "tables.xlsx:read_xlsx"),
    Format("NPZ", (".npz",), _is_zip("npz"), "npy:read_npz"),
    Format("MAT", (".mat", ".set"), _is_mat, "mat.reader:read_mat", beside=(".fdt", ".dat")),
    Format(
        "BrainVision",
        (".vhdr",),
        _is_brainvision,
        "brainvision.reader:read_brainvision",
        beside=(".eeg", ".vmrk", ".seg", ".dat"),
    ),
    Format("WFDB", (".hea",), _is_wfdb, "wfdb.reader:read_wfdb", (".dat", ".atr"), needs="wfdb"),
    Format(
        "EDF", (".edf", ".bdf", ".rec"), lambda s: is_edf(s.read(0, 256)), "edf.reader:read_edf"
    ),
)
_TEXT = Format("text", (".csv", ".tsv", ".txt", ".easy", ".dat"), bool, "tables.text:read_text")

_OTHER_KINDS = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected workbook. Save it as plain XLSX or CSV",
    rb"BZh9|\xfd7zXZ|7z\xbc\xaf|Rar!|.{257}ustar": "compressed, or an archive. Unpack it first",
    b"|".join([GZIP, *ZIP]): "an archive inside an archive. Unpack it first",
    rb"\x80[\2-\5]": "a Python pickle, which is never loaded",
    rb"\x89HDF": "HDF5, which cannot be read. Export it as EDF, CSV or NPY",
    rb"%PDF": "a PDF document, not a recording",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the recording that it stands for",
    rb"[./]*(git)?/annex/objects/": "a git-annex pointer. Fetch the recording that it stands for",
}

SUFFIXES = (*(suffix for each in (*_TABLE, _TEXT) for suffix in each.suffixes), ".gz", ".zip")
COMPANION_SUFFIXES = tuple(sorted({s for each in _TABLE for s in each.beside} - {*SUFFIXES}))


def format_named(suffix: str) -> Format:
    return next((each for each in _TABLE if suffix in each.suffixes), _TEXT)


def format_of(source: Source) -> Format:
    if not source.size:
        raise EsrError("The file is empty.")
    if known := next((each for each in _TABLE if each.knows(source)), None):
        return known
    for signature, advice in _OTHER_KINDS.items():
        if _starts(signature)(source):
            raise EsrError(f"The file is {advice}.")
    if source.name.lower().endswith((*COMPANION_SUFFIXES, ".dat")) and is_binary(source):
        raise EsrError(
            f"{source.name} holds only a part of a recording. Open the header that belongs to it: "
            ".vhdr for BrainVision, .set for EEGLAB or .hea for WFDB."
        )
    return _TEXT


def is_binary(source: Source) -> bool:
    head = source.read(0, HEAD_BYTES)
    is_wide_text = head[:2] in (b"\xff\xfe", b"\xfe\xff") and head.count(0) > len(head) / 3
    return not is_wide_text and re.search(rb"[\0-\x08]", head) is not None
