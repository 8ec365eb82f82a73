"""The library's advice, in terms of flags."""

import re
from dataclasses import fields

from esr_core.recordings import ReadOptions
from esr_core.workbench.report import printable

_OPTION = re.compile(rf"\b[Tt]he option ({'|'.join(each.name for each in fields(ReadOptions))})\b")
_SETTING = re.compile(r"\b([Ss])et (--[a-z-]+) to (?=')")
_KEYWORD = re.compile(r'\b(sigma|method|boundary|wavelet)="([\w-]+)"')


def for_terminal(message: str) -> str:
    message = _OPTION.sub(lambda match: "--" + match[1].replace("_", "-"), message)
    message = _SETTING.sub(lambda m: f"{'Give' if m[1] == 'S' else 'give'} {m[2]} ", message)
    message = _KEYWORD.sub(r"--\1 \2", message)
    return printable(message.replace("or ask to overwrite it", "or give --overwrite"))
