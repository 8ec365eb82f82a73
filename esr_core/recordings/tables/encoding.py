"""Text in any usual encoding as UTF-8, and the way back to the same bytes."""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO

from esr_core.errors import EsrError
from esr_core.recordings.options import OptionNeeded

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class Encoding:
    """How text was stored: its codec, its byte-order mark and any padding after its end."""

    codec: str
    mark: bytes
    padding: bytes

    def write(self, destination: BinaryIO, pieces: Iterable[bytes]) -> None:
        destination.write(self.mark)
        for piece in pieces:
            destination.write(piece if self.codec == "utf-8" else piece.decode().encode(self.codec))
        destination.write(self.padding)


def to_utf8(raw: bytes, codec: str | None, warnings: list[str]) -> tuple[bytes, Encoding]:
    mark = next((mark for mark in _MARKS if raw.startswith(mark)), b"")
    raw = raw[len(mark) :]
    codec = _MARKS.get(mark) or _named(codec, raw) or _wide_codec(raw)
    if codec is None:
        _refuse_binary(raw[:4096].rstrip(b"\0"))
        codec = "utf-8" if _fits(raw, "utf-8") else _legacy_codec(raw, warnings)
    try:
        text = raw if codec == "utf-8" and raw.isascii() else raw.decode(codec).encode()
    except UnicodeError as error:
        raise OptionNeeded(f"The text is not valid {codec}: {error}.", "encoding") from error
    # Loggers that lose power leave NULs, and DOS ends a file with Ctrl-Z.
    content = text.rstrip(b"\0\x1a")
    _refuse_binary(content)
    return content, Encoding(codec, mark, text[len(content) :].decode().encode(codec))


def _named(codec: str | None, raw: bytes) -> str | None:
    if codec is None:
        return None
    try:
        "0".encode(codec)
        name = codecs.lookup(codec).name.removesuffix("-sig")
    except (LookupError, ValueError) as error:
        raise OptionNeeded(f"There is no encoding {codec!r}.", "encoding") from error
    if name in ("utf-16", "utf-32"):
        return name + ("-be" if raw.startswith(b"\0") else "-le")
    return name


def _wide_codec(raw: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, in which most characters of a table are still ASCII."""
    head = raw[:4096]
    if b"\0" not in head:
        return None
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = head.decode(codec, "replace")
        if len(re.findall(r"[\t\n\r -~]", text)) > 0.7 * len(text):
            return codec
    return None


def _fits(raw: bytes, codec: str) -> bool:
    try:
        return raw.isascii() or raw.decode(codec).encode(codec) == raw
    except UnicodeError:
        return False


def _legacy_codec(raw: bytes, warnings: list[str]) -> str:
    """A guess that can only change labels and notes: digits are the same in all of these."""
    guesses = ["cp1252", "latin-1"]
    # Accents come singly. Whole words of high bytes are another script, which needs statistics.
    if re.search(rb"[\x80-\xff]{4}", head := raw[:65536]):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[@-\xff]*[\x80-\xff][@-\xff]*", head[:8192]))
        if best := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            guesses.insert(0, best.encoding)
    codec = next(codec for codec in guesses if _fits(raw, codec))
    warnings.append(
        f"The text is not UTF-8 and was read as {codec}. "
        "If a label looks wrong, set the option encoding."
    )
    return codec


def _refuse_binary(text: bytes) -> None:
    if len(_CONTROL.findall(text[:4096])) > 3:
        raise EsrError(
            "The file holds binary data of no kind that can be read. The kinds are EDF, BDF, "
            "CSV, TSV, TXT, XLSX, NPY, MAT and WAV."
        )
    for code in range(5):
        if (at := text.find(code)) >= 0:
            line = text.count(b"\n", 0, at) + 1
            raise EsrError(f"Line {line} holds the byte {code}, which is not text. Remove it.")
