"""A Python script and a command line that make the same file as the dashboard."""

import csv
import io
import json
import shlex
from dataclasses import asdict
from pathlib import PurePosixPath
from typing import Any

from esr_core.workbench.settings import Settings


def plain_name(name: str) -> str:
    """An upload's name with no folder and no control characters."""
    last = name.replace("\\", "/").rpartition("/")[2]
    return "".join(c if c.isprintable() else "_" for c in last).lstrip(".") or "recording"


def output_name(name: str, own_suffix: str, settings: Settings) -> str:
    path = PurePosixPath(name)
    suffix = f".{settings.format}" if settings.format else path.suffix or own_suffix
    return f"{path.stem}_denoised{suffix}"


def python_script(source: str, destination: str, settings: Settings) -> str:
    arguments = "".join(f"    {name}={value!r},\n" for name, value in _stated(settings).items())
    return (
        "from esr_core import Settings, denoise_file\n\n"
        f"settings = Settings(\n{arguments})\n"
        f"report = denoise_file({source!r}, {destination!r}, settings)\n"
        "print(report)\n"
    )


def command_line(source: str, destination: str, settings: Settings) -> str:
    """Quoted for a POSIX shell."""
    stated = _stated(settings)
    options, reading = stated.pop("options", {}), stated.pop("reading", {})
    words = ["esr", "denoise", _not_a_flag(source), "-o", _not_a_flag(destination)]
    for name, value in (stated | reading).items():
        words += _flag(name, _channel_list(value) if name == "channels" else value)
    for name, value in options.items():
        words += ["--option", f"{name}={json.dumps(value)}"]
    return shlex.join(words)


def _stated(settings: Settings) -> dict[str, Any]:
    """The method, and whatever differs from its default."""
    defaults = asdict(Settings(method=settings.method))
    changed = {name: value for name, value in asdict(settings).items() if value != defaults[name]}
    return {"method": settings.method, **changed}


def _flag(name: str, value: object) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return [flag]
    return [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]


def _not_a_flag(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name


def _channel_list(names: tuple[str, ...]) -> str:
    line = io.StringIO()
    padded = any(name != name.strip() for name in names)
    csv.writer(line, quoting=csv.QUOTE_ALL if padded else csv.QUOTE_MINIMAL).writerow(names)
    return line.getvalue().removesuffix("\r\n")
