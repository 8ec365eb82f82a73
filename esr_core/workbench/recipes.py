"""A Python script and a command line that make the same file as the dashboard."""

import csv
import io
import json
import shlex
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from esr_core.cleaning import Cleaning
from esr_core.recordings import split_name
from esr_core.workbench.settings import Settings


def plain_name(name: str) -> str:
    """An upload's name with no folder and no control characters."""
    last = name.replace("\\", "/").rpartition("/")[2]
    return "".join(c if c.isprintable() else "_" for c in last).lstrip(".") or "recording"


def output_name(name: str, own_suffix: str, settings: Settings) -> str:
    stem, ending = split_name(name)
    ending = f".{settings.format}" if settings.format else ending or own_suffix
    return f"{stem}_{'cleaned' if settings.cleaning else 'denoised'}{ending}"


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
    command = "clean" if settings.cleaning else "denoise"
    words = ["esr", command, _not_a_flag(source), "-o", _not_a_flag(destination)]
    words += _step_flags(stated.pop("cleaning", {}))
    for name, value in (stated | reading).items():
        words += _flag(name, _listed(value) if name == "channels" else value)
    for name, value in options.items():
        words += ["--option", f"{name}={_option_text(value)}"]
    return shlex.join(words)


def _stated(settings: Settings) -> dict[str, Any]:
    """The method, the way with artefacts, and whatever differs from its default."""
    defaults = asdict(Settings(method=settings.method))
    changed = {name: value for name, value in asdict(settings).items() if value != defaults[name]}
    if settings.cleaning:
        usual, steps = asdict(Cleaning()), changed["cleaning"]
        steps["undo"] = [{k: v for k, v in each.items() if v is not None} for each in steps["undo"]]
        usual |= {"artefacts": ..., "undo": []}
        changed["cleaning"] = {name: value for name, value in steps.items() if value != usual[name]}
    return {"method": settings.method, **changed}


def _step_flags(steps: dict[str, Any]) -> list[str]:
    words = []
    for name, value in steps.items():
        if name == "undo":
            for choice in value:
                words += _flag(name, _listed([f"{part}={each}" for part, each in choice.items()]))
        elif name == "bad":
            words += _flag(name, _listed(value))
        else:
            is_off = value is None or value is False
            words += _flag(name, "off" if is_off else value)
    return words


def _option_text(value: object) -> str:
    if isinstance(value, dict) and value:
        return ",".join(f"{level}:{each!r}" for level, each in value.items())
    return json.dumps(value, separators=(",", ":"))


def _flag(name: str, value: object) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return [flag]
    return [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]


def _not_a_flag(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name


def _listed(names: Sequence[str]) -> str:
    line = io.StringIO()
    padded = any(name != name.strip() for name in names)
    csv.writer(line, quoting=csv.QUOTE_ALL if padded else csv.QUOTE_MINIMAL).writerow(names)
    return line.getvalue().removesuffix("\r\n")
