"""The header and the marker file, which are settings in sections."""

import codecs
import math
import re

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.source import Source

_MOST_BYTES = 2**26
_WIDE = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Settings:
    """Sections and keys are in lower case. The text is kept, so that it can be written back."""

    def __init__(self, source: Source) -> None:
        limits.check(source.size, _MOST_BYTES, "bytes for a BrainVision header or marker file")
        self._text, self._encoding = _decoded(source.whole())
        self.sections: dict[str, dict[str, str]] = {}
        section: dict[str, str] = {}
        for line in map(str.strip, re.split(r"[\r\n]+", self._text.lstrip("\ufeff"))):
            key, is_setting, value = line.partition("=")
            if line.startswith("[") and line.endswith("]"):
                section = self.sections.setdefault(line[1:-1].lower(), {})
            elif is_setting and not line.startswith(";"):
                section.setdefault(key.strip().lower(), value.strip())

    def get(self, key: str) -> str:
        """A common or binary setting, or "" if there is none."""
        common, binary = (self.sections.get(f"{name} infos", {}) for name in ("common", "binary"))
        return common.get(key.lower()) or binary.get(key.lower(), "")

    def count(self, key: str) -> int:
        value = number(self.get(key) or "0")
        if not (0 <= value < 2**50 and value.is_integer()):
            raise EsrError(
                f"The header's {key} reads {self.get(key)[:40]!r}, which is not a count."
            )
        return int(value)

    def renamed(self, names: dict[str, str]) -> bytes:
        """The same bytes, but for the files that these keys name."""
        text = self._text
        for key, name in names.items():
            if match := re.search(rf"(?i)(?<=[\r\n])[ \t]*{key}[ \t]*=[ \t]*([^\r\n]*)", text):
                is_same = match[1].strip() in (name, "$b." + name.rpartition(".")[2])
                text = text if is_same else text[: match.start(1)] + name + text[match.end(1) :]
        try:
            return text.encode(self._encoding)
        except UnicodeEncodeError as error:
            raise EsrError(
                f"The header's code page has no {error.object[error.start]!r}. "
                "Give the output a name without it."
            ) from error


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def cells(value: str, count: int) -> list[str]:
    """The first cells of an entry. Some may be left out, and a comma in one is spelled \\1."""
    parts = [*value.split(","), *[""] * count]
    return [part.replace("\\1", ",").strip() for part in parts[:count]]


def _decoded(raw: bytes) -> tuple[str, str]:
    """Files say ANSI or nothing and hold UTF-8, and the other way round."""
    is_ansi = raw.isascii() and re.search(rb"(?i)Codepage *= *ANSI", raw)
    for encoding in (_WIDE.get(raw[:2], "cp1252" if is_ansi else "utf-8"), "cp1252"):
        try:
            return raw.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return raw.decode("latin-1"), "latin-1"
