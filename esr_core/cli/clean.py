"""`esr clean`: EEG files or folders in, cleaned files out."""

import argparse
import sys
from dataclasses import replace
from typing import Any

from esr_core.cleaning import KINDS, MODES, Cleaning
from esr_core.cleaning.spectra import MAINS
from esr_core.cli import flags
from esr_core.cli.batches import add_batch_arguments, run_files
from esr_core.errors import EsrError
from esr_core.workbench.settings import Settings, number_or_word

_SWITCHES = {
    "glitches": "mend one-sample glitches",
    "repair_channels": "find bad channels, and rebuild them from the others",
    "noise": "shrink the remaining noise",
}
# Keeps the steps' flags apart from those of `Settings`, which has a notch too.
_STEP = "step_"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    group = parser.add_argument_group("steps")

    def add(name: str, **how: Any) -> None:
        group.add_argument("--" + name.replace("_", "-"), dest=_STEP + name, **how)

    add(
        "artefacts",
        choices=[*MODES, "off"],
        help="careful (the default) removes what looks like an eye, a muscle or an electrode, "
        "and strong every brief outlier",
    )
    add("highpass", metavar="HZ|off", help=f"remove drift (default: {Cleaning.highpass})")
    add("notch", choices=["auto", *map(str, MAINS), "off"], help="remove hum (default: auto)")
    for name, meaning in _SWITCHES.items():
        add(name, choices=["on", "off"], help=f"{meaning} (default: on)")
    add("bad", type=flags.names, metavar="A,B", help="rebuild these channels, however they look")
    add(
        "undo",
        action="append",
        metavar="WHAT",
        help=f"take back the repairs that match, as in kind=blink,at=12.5 or channel=T8; may be "
        f"repeated. The kinds are {', '.join(KINDS)}",
    )
    group.add_argument("--events", action="store_true", help="list the repairs in OUT.events.tsv")
    flags.add_denoising(parser.add_argument_group("the noise step"))
    flags.add_output(parser)
    flags.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = flags.with_flags(_with_steps(flags.stored_settings(arguments), arguments), arguments)
    if settings.cleaning is None and not arguments.quiet:
        print(
            "These settings remove only noise. To clean, add --artefacts careful.", file=sys.stderr
        )
    return run_files(arguments, settings, events=arguments.events, table=True)


def _with_steps(base: Settings, arguments: argparse.Namespace) -> Settings:
    """A settings file without cleaning keeps its meaning, unless a flag names a step."""
    steps = flags.given(Cleaning, arguments, _STEP)
    if arguments.settings and not steps:
        return base
    cleaning = base.cleaning or Cleaning(notch=base.notch or "auto")
    for name, value in steps.items():
        if name == "undo":
            steps[name] = [*cleaning.undo, *map(_undo, value)]
        elif name in _SWITCHES:
            steps[name] = value == "on"
        elif name != "bad":
            steps[name] = None if value == "off" else number_or_word(value)
    return replace(base, notch=None, cleaning=replace(cleaning, **steps))


def _undo(text: str) -> dict[str, object]:
    if text in KINDS:
        return {"kind": text}
    parts = [part.partition("=") for part in flags.names(text)]
    if not all(equals for _, equals, _ in parts):
        raise EsrError(
            f"--undo takes kind=, channel= and at=, as in kind=blink,at=2, not {text!r}."
        )
    return {name: number_or_word(value) if name == "at" else value for name, _, value in parts}
