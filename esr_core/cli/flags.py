"""The flags that spell `Settings`, for every command that reads recordings."""

import argparse
import csv
import io
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.recordings import FORMATS, ReadOptions
from esr_core.wavelets.transform import BOUNDARIES
from esr_core.workbench.setting_checks import BY_LEVEL, SIGMA_RULES
from esr_core.workbench.settings import Settings, number_or_word


def add_choice(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--settings", type=Path, metavar="JSON", help="start from this settings file")
    add("--channels", type=names, metavar="A,B", help="change only these (see esr info)")


def add_denoising(group: Any) -> None:
    add = group.add_argument
    add("--method", metavar="M", help=f"{', '.join(METHODS)} (default: {Settings.method})")
    add("--strength", type=float, metavar="X", help="multiplies the noise level (default: 1)")
    add(
        "--sigma",
        type=number_or_word,
        metavar="S",
        help=f"noise SD in the channel's unit, or {', '.join(SIGMA_RULES)} (default: estimated)",
    )
    add(
        "--joint",
        action="store_true",
        default=None,
        help="use what the channels share, which cleaning does for EEG anyway",
    )
    add("--wavelet", metavar="W", help="such as db10 or sym8 (default: the method's own)")
    add("--boundary", choices=BOUNDARIES, help=f"default: {Settings.boundary}")
    add("--first-samples", type=int, metavar="N", help="leave later samples as they are")
    add(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="one of the method's own options, such as j0=3, beta_factor=1.2, or beta=-1:30,-2:45 "
        "for the two finest levels; may be repeated",
    )


def add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=FORMATS, help="default: by the ending of OUT, or as the input")
    add("--anonymize", action="store_true", default=None, help="blank the patient fields")
    add(
        "--report",
        type=Path,
        metavar="FILE",
        help="write an HTML report, which for several recordings is a summary that links to a "
        "report beside each output; or, if FILE ends in .csv or .tsv, the summary table",
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (default: tell from the file)").add_argument
    for option in fields(ReadOptions):
        flag, choices = "--" + option.name.replace("_", "-"), option.metadata["choices"]
        meaning = option.metadata["help"][0].lower() + option.metadata["help"][1:]
        if option.name == "rate":
            add(flag, type=float, metavar="HZ", help=meaning)
        else:
            add(flag, metavar=f"{{{','.join(choices)}}}" if choices else "TEXT", help=meaning)


def stored_settings(arguments: argparse.Namespace) -> Settings:
    if arguments.settings:
        return Settings.from_json(arguments.settings.read_bytes())
    return Settings()


def with_flags(base: Settings, arguments: argparse.Namespace) -> Settings:
    changes = given(Settings, arguments)
    options = dict(base.options) if changes.get("method") in (None, base.method) else {}
    for pair in getattr(arguments, "option", ()):
        name, equals, text = pair.partition("=")
        if not equals:
            raise EsrError(f"--option takes NAME=VALUE, such as j0=3, not {pair!r}.")
        options[name] = _by_level(name, text) if name in BY_LEVEL else number_or_word(text)
    reading = {**base.reading, **given(ReadOptions, arguments)}
    return replace(base, **changes, options=options, reading=reading)


def given(kind: type, arguments: argparse.Namespace, prefix: str = "") -> dict[str, Any]:
    """The fields of a dataclass that flags have set."""
    values = {each.name: getattr(arguments, prefix + each.name, None) for each in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def names(text: str) -> list[str]:
    """Parted by commas. A name that holds one goes in double quotes, as in CSV."""
    return [name for row in csv.reader(io.StringIO(text), skipinitialspace=True) for name in row]


def _by_level(name: str, text: str) -> object:
    """A number, JSON, `20,30,40` for each level, or `7:30,-1:45` for some."""
    if not isinstance(value := number_or_word(text), str):
        return value
    parts = [[word.strip() for word in part.split(":")] for part in text.strip("{}[]").split(",")]
    if {len(part) for part in parts} == {2} and len(dict(parts)) == len(parts):
        return {level: number_or_word(each) for level, each in parts}
    if len(parts) > 1 and {len(part) for part in parts} == {1}:
        return [number_or_word(each) if each else None for (each,) in parts]
    raise EsrError(
        f"{name} takes one value, one for each level as in 20,30,40, "
        f"or different levels with their values as in 7:30,-1:45, not {text!r}."
    )
