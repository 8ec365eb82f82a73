"""Results as tables for a terminal and for LaTeX."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence

from esr_core.study import paper
from esr_core.study.latex import Rows, bold, typeset
from esr_core.study.plan import Run, Study, distinct, parse_method
from esr_core.study.results import StudyResults


def describe(study: Study) -> str:
    """The conditions that all runs share."""
    wavelet = f"wavelet {study.wavelet}" if study.wavelet else "default wavelets"
    noise = "" if study.noise == "gaussian" else f"{study.noise} noise, "
    return (
        f"{study.replications} replications, {noise}seed {study.seed}, {wavelet}, "
        f"{study.boundary} boundary, {study.variant} test functions"
    )


def decimals(value: float) -> str:
    """Three decimals, as in the paper, unless they would hide the value."""
    return f"{value:.3f}" if value >= 0.01 else f"{value:.2g}"


def text_report(results: StudyResults) -> str:
    """A table for each function."""

    def cell(run: Run) -> list[str]:
        return [_summary(results, run) + (" *" if run == results.best(run.case) else "  ")]

    heading = f"AMSE (SD of the MSE); * marks the lowest.\n{describe(results.study)}."
    tables = _by_function(_finished(results), cell, lambda snr: [f"SNR {snr:g}  "])
    return "\n\n".join([heading, *(_aligned(title, rows) for title, rows in tables)])


def paper_report(results: StudyResults) -> str:
    """Our numbers beside the published ones, then a count of the matches, with notes."""
    published = paper.published_cells(results.study)

    def cell(run: Run) -> list[str]:
        distance = published[run].distance(results.mse[run])
        flag = " " if abs(distance) <= paper.TOLERANCE else "!"
        return [_summary(results, run), f"{published[run].amse:.3f}", f"{distance:+.1f}{flag}"]

    heading = (
        "Our AMSE (SD of the MSE) beside the AMSE that Barrios and Sousa published.\n"
        f"z is ours less theirs, in standard errors of the difference; ! marks |z| > "
        f"{paper.TOLERANCE}.\n{describe(results.study)}."
    )
    main, levels = _main_and_levels(results)
    tables = [
        *_by_function(main, cell, lambda snr: [f"SNR {snr:g}: ours", "paper", "z "]),
        *_over_levels(levels, cell, ["Ours", "paper", "z "]),
    ]
    parts = [heading, *(_aligned(title, rows) for title, rows in tables)]
    return "\n\n".join([*parts, _agreement(results), _notes(results.study.labels)]).rstrip()


def latex_tables(results: StudyResults) -> str:
    """A table for each function, in the paper's form. They need no LaTeX package."""
    main, levels = _main_and_levels(results)
    best = {
        min((run for run in main if run.case == case), key=results.amse)
        for case in distinct(run.case for run in main)
    }

    def cell(run: Run) -> list[str]:
        text = _summary(results, run)
        return [bold(text) if run in best else text]

    tables = [
        *_by_function(main, cell, lambda snr: [f"SNR = {snr:g}"]),
        *_over_levels(levels, cell, ["AMSE (SD)"]),
    ]
    conditions = describe(results.study)
    if not results.is_complete:
        conditions = f"Stopped early, with at most {conditions}"
    return typeset((f"{title}: AMSE (SD). {conditions}.", rows) for title, rows in tables)


def _summary(results: StudyResults, run: Run) -> str:
    return f"{decimals(results.amse(run))} ({decimals(results.sd(run))})"


def _finished(results: StudyResults) -> list[Run]:
    return [run for case in results.cases for run in results.runs(case)]


def _main_and_levels(results: StudyResults) -> tuple[list[Run], list[Run]]:
    """The runs of the AMSE tables, and those of the paper's table over J₀, γ and l."""
    published = paper.published_cells(results.study)
    runs = _finished(results)
    levels = [run for run in runs if run in published and published[run].in_levels_table]
    return [run for run in runs if run not in levels], levels


def _by_function(
    runs: Sequence[Run], cell: Callable[[Run], list[str]], heads: Callable[[float], list[str]]
) -> Iterator[tuple[str, Rows]]:
    snrs = distinct(run.case.snr for run in runs)
    for function in distinct(run.case.function for run in runs):
        cells = {
            (r.case.n, r.label, r.case.snr): cell(r) for r in runs if r.case.function == function
        }
        rows = [["n", "Method", *(head for snr in snrs for head in heads(snr))]]
        for n, label in distinct(key[:2] for key in cells):
            found = [cells.get((n, label, snr), [""] * len(heads(snr))) for snr in snrs]
            rows.append([str(n), label, *(text for texts in found for text in texts)])
        yield function.title(), rows


def _over_levels(
    runs: Sequence[Run], cell: Callable[[Run], list[str]], heads: list[str]
) -> Iterator[tuple[str, Rows]]:
    for case in distinct(run.case for run in runs):
        rows = [["Prior", "Method", *heads]]
        for run in (run for run in runs if run.case == case):
            prior = "γ = {gamma}, l = {ell}, J₀ = {j0}".format(**parse_method(run.method)[1])
            rows.append([prior, run.label, *cell(run)])
        yield f"{case}, over J₀, γ and l", rows


def _agreement(results: StudyResults) -> str:
    limit = f"|z| <= {paper.TOLERANCE}"
    rows = [["Method", f"AMSE tables: {limit}", "within 5%", f"Table over J₀: {limit}"]]
    for label in results.study.labels:
        main = paper.agreement(results, label)
        levels = paper.agreement(results, label, levels_table=True)
        counts = (main.matched, main), (main.within_5_percent, main), (levels.matched, levels)
        rows.append([label, *(f"{n}/{of.cells}" if of.cells else "" for n, of in counts)])
    return _aligned("Cells that match", rows, text_columns=1)


def _notes(labels: Iterable[str]) -> str:
    notes = (f"{label}: {paper.NOTES[label]}" for label in labels if label in paper.NOTES)
    return "\n".join(textwrap.fill(note, 100, subsequent_indent="    ") for note in notes)


def _aligned(title: str, rows: Rows, *, text_columns: int = 2) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            text.ljust(width) if place < text_columns else text.rjust(width)
            for place, (text, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    return "\n".join([title, lines[0], "-" * max(map(len, lines)), *lines[1:]])
