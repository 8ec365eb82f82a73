"""The `esr` command: parse, dispatch, and turn errors into one line and an exit status.

Each command's module has `add_arguments(parser)` and `run(arguments) -> int`. Only the module
that is asked for is imported, so `esr --help` answers at once.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from esr_core import __version__
from esr_core.cli.terminal import tolerate_any_encoding
from esr_core.errors import EsrError

_COMMANDS = {
    "clean": "Clean EEG of artefacts, bad channels, drift, hum and noise.",
    "denoise": "Remove noise alone from recordings: files or whole folders.",
    "info": "List a recording's channels, and which of them would be changed.",
    "study": "Compare methods by simulation, or rerun the paper's study.",
}
_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    tolerate_any_encoding()
    words = list(sys.argv[1:] if argv is None else argv)
    command = words.pop(0) if words and words[0] in _COMMANDS else "serve"
    module = import_module(f"esr_core.cli.{command}")
    parser = _parser(command)
    module.add_arguments(parser)
    arguments = parser.parse_args(words)
    try:
        return int(module.run(arguments))
    except (EsrError, OSError) as error:
        print(f"esr: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("esr: interrupted", file=sys.stderr)
        return _INTERRUPTED


def _parser(command: str) -> argparse.ArgumentParser:
    if command in _COMMANDS:
        return argparse.ArgumentParser(prog=f"esr {command}", description=_COMMANDS[command])
    listing = "\n".join(f"  esr {name:<10}{summary}" for name, summary in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="esr",
        description="Bayesian wavelet shrinkage. With no command, open the dashboard.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"esr {__version__}")
    return parser
