"""`esr info`: what a file is taken to hold, before anything is changed."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from esr_core.cleaning import Cleaning
from esr_core.cli import flags
from esr_core.cli.advice import for_terminal
from esr_core.recordings import FileSet, read_recording
from esr_core.workbench.grouping import is_eeg
from esr_core.workbench.overview import channel_table, facts
from esr_core.workbench.report import printable
from esr_core.workbench.settings import Settings
from esr_core.workbench.sources import paths_of, search
from esr_core.workbench.tasks import result_or_cause
from esr_core.workbench.treatment import Treatment


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [options]"
    parser.add_argument(
        "inputs", nargs="+", type=Path, metavar="FILE", help="recordings or folders"
    )
    flags.add_choice(parser)
    flags.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = flags.with_flags(flags.stored_settings(arguments), arguments)
    result, status = search(arguments.inputs), 0
    for path, why in result.passed_over.items():
        print(printable(f"{path}: passed over. {why}"))
    for number, each in enumerate(result.found):
        told = result_or_cause(partial(_told, each.files, settings)) if each.files else each.refusal
        if isinstance(told, list):
            print("\n" * bool(number) + printable(f"{each.path}: ") + "\n".join(told))
        else:
            print(printable(f"{each.path}: failed. ") + for_terminal(told or ""), file=sys.stderr)
            status = 1
    return status


def _told(files: FileSet, settings: Settings) -> list[str]:
    recording = read_recording(files, **settings.reading)
    lines = [", ".join(facts(recording))]
    if companions := [path.name for path in paths_of(files)[1:]]:
        lines.append(f"Read with {', '.join(companions)}.")
    lines += recording.warnings
    rows = channel_table(Treatment(recording, replace(settings, cleaning=None)))
    if settings.cleaning or is_eeg(recording):
        cleans = replace(settings, band=None, cleaning=settings.cleaning or Cleaning())
        for row, other in zip(rows, channel_table(Treatment(recording, cleans)), strict=True):
            row["esr denoise"], row["esr clean"] = row.pop("Changed"), other["Changed"]
            del row["Why"]
            row["Why"] = other["Why"]
    return [*map(for_terminal, lines), *_aligned(rows)]


def _aligned(rows: list[dict[str, str]]) -> Iterator[str]:
    if not rows:
        return
    lines = [list(rows[0]), *([printable(cell) for cell in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield "  " + "  ".join(map(str.ljust, line, widths)).rstrip()
