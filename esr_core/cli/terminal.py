"""Messages as a terminal needs them."""

import codecs
import io
import sys
import unicodedata

_STAND_INS = {"…": "...", "×": "x", "−": "-", "–": "-", "µ": "u", "μ": "u", "“": '"', "”": '"'}


def tolerate_any_encoding() -> None:
    """Redirected output on Windows is in a code page that has no σ, and few accents."""
    codecs.register_error("esr", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="esr")


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if character in _STAND_INS:
        return _STAND_INS[character], error.start + 1
    if name.startswith("GREEK SMALL LETTER") and len(name.split()) == 4:
        return name.split()[-1].lower().replace("lamda", "lambda"), error.start + 1
    return ascii(character)[1:-1], error.start + 1
