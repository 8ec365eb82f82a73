"""The results file: a CSV with a row for each run, which can be read back. See docs/study.md."""

import csv
import io
from os import PathLike
from typing import IO, Any

import numpy as np

from esr_core.errors import EsrError
from esr_core.study.paper import published_cells
from esr_core.study.plan import Case, Run, Study
from esr_core.study.results import StudyResults

VERSION = 2
_CONDITIONS = ("wavelet", "boundary", "variant", "seed", "noise")
_COLUMNS = (
    *("function", "n", "snr", "method", "label", "replications", "amse", "sd"),
    *("published_amse", "published_sd", "distance", *_CONDITIONS, "version", "mse"),
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def results_csv(results: StudyResults) -> str:
    """The text of the results file.

    Parameters
    ----------
    results : StudyResults
        From `run_study`.

    Examples
    --------
    >>> from esr_core.study import plan_study, results_csv, run_study
    >>> results = run_study(plan_study(methods=["esr"], replications=2))
    >>> results_csv(results).split(",")[:4]
    ['function', 'n', 'snr', 'method']
    """
    study, published = results.study, published_cells(results.study)
    text = io.StringIO()
    # The lowest version that can say it, so that earlier releases open what they can.
    version = 1 if study.noise == "gaussian" else VERSION
    columns = [name for name in _COLUMNS if version > 1 or name != "noise"]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for run in (run for case in results.cases for run in results.runs(case)):
        mse = results.mse[run]
        row = {
            **vars(run.case),
            "method": run.method,
            # A spreadsheet would run text that starts like a formula.
            "label": "'" * run.label.startswith(_FORMULA_STARTS) + run.label,
            "replications": mse.size,
            "amse": results.amse(run),
            "sd": results.sd(run),
            **{name: getattr(study, name) for name in _CONDITIONS},
            "version": version,
            "mse": " ".join(map(repr, mse.tolist())),
        }
        if cell := published.get(run):
            distance = round(cell.distance(mse), 2)
            row |= {"published_amse": cell.amse, "published_sd": cell.sd, "distance": distance}
        writer.writerow(row)
    return text.getvalue()


def read_results(file: str | PathLike[str] | IO[Any]) -> StudyResults:
    """The results in a file that `results_csv` or `esr study -o` wrote.

    Parameters
    ----------
    file : path or open file
        The results file.

    Returns
    -------
    StudyResults

    Examples
    --------
    >>> from io import StringIO
    >>> from esr_core.study import plan_study, read_results, results_csv, run_study
    >>> study = plan_study(methods=["esr"], replications=2)
    >>> read_results(StringIO(results_csv(run_study(study)))).study == study
    True
    """
    rows = _rows(file)
    if len({tuple(row[name] for name in _CONDITIONS) for row in rows}) > 1:
        raise EsrError(
            "The rows differ in wavelet, boundary, variant, seed or noise: not one study."
        )
    mse = {}
    counts: dict[Case, int] = {}
    for line, row in enumerate(rows, start=2):
        try:
            case = Case(row["function"], int(row["n"]), float(row["snr"]))
            run = Run(case, row["method"], row["label"])
            values = np.array(row["mse"].split(), dtype=float)
            if values.size != int(row["replications"]) or not np.isfinite(values).all():
                raise EsrError("its mse values are incomplete.")
            if run in mse or not 2 <= values.size == counts.setdefault(case, values.size):
                raise EsrError("it repeats a run, or its replications do not pair with the others.")
            seed = int(row["seed"])
        except ValueError as error:
            raise EsrError(f"Line {line} of the results cannot be read: {error}") from error
        mse[run] = values
    study = Study(
        runs=tuple(mse),
        replications=max(counts.values()),
        seed=seed,
        wavelet=row["wavelet"] or None,
        boundary=row["boundary"],
        variant=row["variant"],
        noise=row["noise"],
    )
    return StudyResults(study, mse)


def _rows(file: str | PathLike[str] | IO[Any]) -> list[dict[str, str]]:
    # The csv module refuses fields as long as `mse` can be.
    import pandas as pd

    try:
        table = pd.read_csv(file, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    except ValueError as error:
        raise EsrError(f"This is not a results file of esr study: {error}") from error
    versions = set(table.get("version", ())) - {""}
    if others := versions - {"1", "2"}:
        raise EsrError(f"The results have version {min(others)}, but this esr reads 1 and 2.")
    if "2" not in versions and "noise" not in table:
        table["noise"] = "gaussian"
    if missing := [name for name in _COLUMNS if name not in table]:
        raise EsrError(f"This is not a results file of esr study: it has no column {missing[0]}.")
    if table.empty:
        raise EsrError("The results file has no rows.")
    return table.fillna("").to_dict("records")
