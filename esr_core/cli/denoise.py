"""`esr denoise`: files or folders in, denoised files out."""

import argparse

from esr_core.cleaning.spectra import MAINS
from esr_core.cli import flags
from esr_core.cli.batches import add_batch_arguments, run_files
from esr_core.errors import EsrError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    group = parser.add_argument_group("denoising")
    flags.add_denoising(group)
    add = group.add_argument
    add("--notch", type=int, choices=MAINS, help="first remove mains hum at so many Hz")
    add(
        "--band",
        type=float,
        metavar="P",
        help="also write the limits of a band of this probability, such as 0.95, "
        "to OUT_lower and OUT_upper",
    )
    flags.add_output(parser)
    flags.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    stored = flags.stored_settings(arguments)
    if stored.cleaning:
        raise EsrError(
            "These settings clean EEG, and esr denoise removes only noise. Use esr clean."
        )
    return run_files(arguments, flags.with_flags(stored, arguments))
