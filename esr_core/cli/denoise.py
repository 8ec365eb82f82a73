"""`esr denoise`: files or folders in, denoised files out."""

import argparse
import csv
import io
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from esr_core.cleaning.spectra import MAINS
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.recordings import FORMATS, ReadOptions
from esr_core.support.parallel import add_parallel_arguments
from esr_core.wavelets.transform import BOUNDARIES
from esr_core.workbench.batch import Outcome, run_batch
from esr_core.workbench.jobs import plan_batch
from esr_core.workbench.report import printable
from esr_core.workbench.settings import SIGMA_RULES, Settings, number_or_word

_BAR = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s IN... -o OUT [options]"
    add = parser.add_argument
    add("inputs", nargs="+", metavar="IN", help="recordings, or folders to search for them")
    add("-o", "--output", required=True, metavar="OUT", help="a file for one input, or a folder")
    add("--settings", type=Path, metavar="JSON", help="start from this settings file")
    add("--overwrite", action="store_true", help="replace existing outputs (never an input)")
    add("-q", "--quiet", action="store_true", help="print only failures")
    add_parallel_arguments(parser, jobs=1)
    _add_denoising(parser.add_argument_group("denoising").add_argument)

    add = parser.add_argument_group("output").add_argument
    add("--format", choices=FORMATS, help="default: by the ending of OUT, or as the input")
    add("--anonymize", action="store_true", default=None, help="blank the patient fields")

    add = parser.add_argument_group("reading (default: tell from the file)").add_argument
    for option in fields(ReadOptions):
        flag, choices = "--" + option.name.replace("_", "-"), option.metadata["choices"]
        meaning = option.metadata["help"][0].lower() + option.metadata["help"][1:]
        if option.name == "rate":
            add(flag, type=float, metavar="HZ", help=meaning)
        else:
            add(flag, metavar=f"{{{','.join(choices)}}}" if choices else "TEXT", help=meaning)


def _add_denoising(add: Callable[..., object]) -> None:
    add("--method", metavar="M", help=f"{', '.join(METHODS)} (default: {Settings.method})")
    add("--strength", type=float, metavar="X", help="multiplies the noise level (default: 1)")
    add("--notch", type=int, choices=MAINS, help="first remove mains hum at so many Hz")
    add("--channels", type=_names, metavar="A,B", help="default: all that look like signals")
    add(
        "--sigma",
        type=number_or_word,
        metavar="S",
        help=f"noise SD in the channel's unit, or {', '.join(SIGMA_RULES)} (default: estimated)",
    )
    add("--wavelet", metavar="W", help="such as db10 or sym8 (default: the method's own)")
    add("--boundary", choices=BOUNDARIES, help=f"default: {Settings.boundary}")
    add("--first-samples", type=int, metavar="N", help="leave later samples as they are")
    add(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="one of the method's own options, such as j0=3; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    from tqdm import tqdm

    settings = _settings(arguments)
    plan = plan_batch(arguments.inputs, arguments.output, format=settings.format)
    tally: Counter[str] = Counter()
    hidden = True if arguments.quiet else None
    with tqdm(total=len(plan.jobs), bar_format=_BAR, leave=False, disable=hidden) as bar:

        def advance(share: float) -> None:
            bar.set_description_str(f"{tally.total()}/{len(plan.jobs)} files", refresh=False)
            bar.n = tally.total() + share
            bar.refresh()

        advance(0)
        outcomes = run_batch(
            plan,
            settings,
            overwrite=arguments.overwrite,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            progress=advance,
        )
        with closing(outcomes):
            for outcome in outcomes:
                kind, lines = _told(outcome)
                tally[kind] += 1
                if kind == "failed" or not arguments.quiet:
                    stream = sys.stderr if kind == "failed" else sys.stdout
                    bar.write("\n".join(map(printable, lines)), file=stream)
                    stream.flush()
                advance(0)
    if not arguments.quiet:
        print(", ".join(f"{tally[kind]} {kind}" for kind in ("written", "already done", "failed")))
    return 1 if tally["failed"] else 0


def _told(outcome: Outcome) -> tuple[str, list[str]]:
    job, report = outcome.job, outcome.report
    if outcome.error:
        return "failed", [f"{job.source}: failed. {outcome.error}"]
    if report is None:
        return "already done", [f"{job.source} -> {job.destination}: already done"]
    heading = f"{job.source} -> {job.destination}: {report.summary}"
    return "written", [heading, *(f"  {message}" for message in report.messages)]


def _settings(arguments: argparse.Namespace) -> Settings:
    """The flags, over the settings file, over the defaults."""

    def given(kind: type) -> dict[str, Any]:
        values = {each.name: getattr(arguments, each.name, None) for each in fields(kind)}
        return {name: value for name, value in values.items() if value is not None}

    if arguments.settings:
        base = Settings.from_json(arguments.settings.read_bytes())
    else:
        base = Settings(method=arguments.method or Settings.method)
    options = dict(base.options) if arguments.method in (None, base.method) else {}
    for pair in arguments.option:
        name, equals, value = pair.partition("=")
        if not equals:
            raise EsrError(f"--option takes NAME=VALUE, such as j0=3, not {pair!r}.")
        options[name] = number_or_word(value)
    reading = {**base.reading, **given(ReadOptions)}
    return replace(base, **given(Settings), options=options, reading=reading)


def _names(text: str) -> list[str]:
    """Parted by commas. A name that holds one goes in double quotes, as in CSV."""
    return [name for row in csv.reader(io.StringIO(text), skipinitialspace=True) for name in row]
