"""`esr study`: compare methods by simulation, or rerun the paper's study."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from esr_core.errors import EsrError
from esr_core.support.parallel import add_parallel_arguments

if TYPE_CHECKING:
    from esr_core.study import Study, StudyResults

_IN_THE_PAPER = ("methods", "functions", "sizes", "snrs", "replications", "seed")
_FIXED_BY_THE_PAPER = ("wavelet", "boundary", "variant", "noise")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--paper",
        action="store_true",
        help="rerun the paper's tables, beside the published values; "
        "--methods, --functions, --n and --snr then pick a part of them",
    )
    source.add_argument("--load", type=Path, metavar="CSV", help="show saved results; run nothing")
    add = parser.add_argument
    add(
        "--methods",
        type=_list_of(str),
        metavar="A,B",
        help="each may have options, as in esr,lpm:k=1.2,sure:j0=3 (default: all)",
    )
    add(
        "--functions",
        type=_list_of(str.lower),
        metavar="A,B",
        help="of bumps, blocks, doppler and heavisine (default: all)",
    )
    add("--n", dest="sizes", type=_list_of(int), metavar="N,N", help="lengths (default: 1024)")
    add("--snr", dest="snrs", type=_list_of(float), metavar="X,Y", help="default: 0.2,1,3")
    add("--replications", type=int, metavar="R", help="default: 100, or 300 with --paper")
    add("--seed", type=int, help="default: 0")
    add("--wavelet", help="default: each method's own, which is db10 for the paper's")
    add("--boundary", help="periodic (the default) or symmetric")
    add("--variant", help="of the test functions: wavethresh (the default) or original")
    add(
        "--noise",
        type=str.lower,
        metavar="KIND",
        help="gaussian (the default), heavy-tailed, correlated or changing",
    )
    add(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="save the results (.csv) or LaTeX tables (.tex); may be repeated",
    )
    add("--overwrite", action="store_true", help="replace output files that exist")
    add_parallel_arguments(parser, jobs=None)


def run(arguments: argparse.Namespace) -> int:
    from esr_core.study import paper, read_results, results_csv, tables

    # The byte order mark lets spreadsheets read Γ.
    formats = {".csv": (results_csv, "utf-8-sig"), ".tex": (tables.latex_tables, "utf-8")}
    for path in arguments.output:
        _check_output(path, list(formats), overwrite=arguments.overwrite)
    if arguments.load:
        _refuse(arguments, _IN_THE_PAPER + _FIXED_BY_THE_PAPER, "Saved results cannot be changed")
        results = read_results(arguments.load)
        is_paper = len(paper.published_cells(results.study)) == len(results.study.runs)
    else:
        results, is_paper = _simulate(_plan(arguments), arguments), arguments.paper
    try:
        for path in arguments.output:
            render, encoding = formats[path.suffix.lower()]
            _save(path, render(results).encode(encoding))
    finally:
        _show(tables.paper_report(results) if is_paper else tables.text_report(results))
    return 0


def _list_of(kind: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    def list_with_commas(text: str) -> list[Any]:
        try:
            return [kind(word.strip()) for word in text.split(",") if word.strip()]
        except ValueError:
            numbers = "whole numbers" if kind is int else "numbers"
            raise argparse.ArgumentTypeError(f"{text!r} is not {numbers} with commas") from None

    return list_with_commas


def _given(arguments: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _refuse(arguments: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    if given := _given(arguments, names):
        raise EsrError(f"{reason}, so leave out: {', '.join(given)}.")


def _plan(arguments: argparse.Namespace) -> "Study":
    from esr_core.study import paper_study, plan_study

    if arguments.paper:
        _refuse(arguments, _FIXED_BY_THE_PAPER, "--paper fixes the transform, functions and noise")
        return paper_study(**_given(arguments, _IN_THE_PAPER))
    return plan_study(**_given(arguments, _IN_THE_PAPER + _FIXED_BY_THE_PAPER))


def _simulate(study: "Study", arguments: argparse.Namespace) -> "StudyResults":
    from tqdm import tqdm

    from esr_core.study import run_study

    layout = "{percentage:3.0f}% |{bar}| {elapsed}, {remaining} left"
    with tqdm(total=100, bar_format=layout, disable=None, leave=False, smoothing=0) as bar:
        return run_study(
            study,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            progress=lambda share: bar.update(int(100 * share) - bar.n),
        )


def _check_output(path: Path, suffixes: list[str], *, overwrite: bool) -> None:
    """Before the work, so that none of it is wasted."""
    if path.suffix.lower() not in suffixes or path.is_dir():
        raise EsrError(f"The output must be a file that ends in {' or '.join(suffixes)}: {path}")
    if path.exists() and not overwrite:
        raise EsrError(f"{path} exists. Choose another name, or add --overwrite.")
    path.parent.mkdir(parents=True, exist_ok=True)
    if not os.access(path.parent, os.W_OK):
        raise EsrError(f"The folder of {path} cannot be written to.")


def _save(path: Path, content: bytes) -> None:
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _show(report: str) -> None:
    # A redirected Windows console has no Greek letters.
    encoding = sys.stdout.encoding or "utf-8"
    print(report.encode(encoding, "replace").decode(encoding))
