"""The library's advice, in terms of flags."""

import re

from esr_core.workbench.report import printable

_OPTION = re.compile(r"Set the option (\w+)(?: to ((?:'[^']*'(?: or )?)+))?")
_KEYWORD = re.compile(r'\b(sigma|method|boundary|wavelet)="([\w-]+)"')


def for_terminal(message: str) -> str:
    message = _KEYWORD.sub(r"--\1 \2", _OPTION.sub(_flag, message))
    return printable(message.replace("or ask to overwrite it", "or give --overwrite"))


def _flag(match: re.Match[str]) -> str:
    values = " with " + re.sub(r"'([\w.]+)'", r"\1", match[2]) if match[2] else ""
    return f"Give --{match[1].replace('_', '-')}{values}"
