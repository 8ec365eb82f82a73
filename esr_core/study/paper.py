"""The ESR paper's study, and how far our numbers are from the published ones."""

import csv
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.rivals.three_point import LOW_SNR_J0, USUAL_J0
from esr_core.study.plan import Case, Run, Study, distinct, parse_method
from esr_core.study.results import StudyResults
from esr_core.support.checks import FloatArray

REPLICATIONS = 300
# Two honest simulations differ by more standard errors than this once in about 2,000 cells.
TOLERANCE = 3.5

_FOLDER = Path(__file__).with_name("published")
_NAMES = {"UNIV": "universal", "SYM_BETA": "beta", "GAMMA_MINIMAX": "gamma-minimax"}
_FITTED_K = {"bumps": 0.9, "blocks": 1.2, "doppler": 1.2, "heavisine": 1.375}
_FITTED_BAMS = "bams:tuning=fitted:sigma=mad:gamma=2:j0=0"

# The authors' code was not seen, so every reason here is an inference from their numbers.
NOTES = {
    "ESR as printed": "The printed formula limited to ±β. The tables appear to come from it.",
    "ESR": "The true posterior mean, which differs a little from the printed formula.",
    "BAMS (fitted)": "μ = 1/σ in place of 1/σ², τ = 1.25·SD(y), γ = 2 and J₀ = 0. These were "
    "fitted to the published row; the paper does not state them. Ours is 2% low at SNR 0.2.",
    "BAMS (default)": "Tuned as by its own authors. It is not expected to match.",
    "LPM (fitted)": "k = 0.9 for Bumps, 1.2 for Blocks and Doppler, and 1.375 for Heavisine. These "
    "were fitted to the published row; the paper states no k.",
    "LPM (default)": "k = 2. It is not expected to match.",
    "LOGISTIC": "At SNR 0.2 the published AMSE is that of the untouched data. We infer that an "
    "overflow made the paper's integration fail there, and in some replications at SNR 1.",
    "TPP": "The published row equals the risk of keeping the coarse levels and zeroing the rest. "
    "We infer that its bound m was too large for any coefficient to survive.",
    "FDR": "Blocks, n = 2048, SNR 1 is close to SURE's entry, and looks like a copying slip.",
    "Γ-minimax": "Doppler, n = 512, SNR 0.2 looks as if it was swapped with TPP's entry.",
}


@dataclass(frozen=True)
class Published:
    """A cell of the paper. The table over J₀, γ and l gives no SD."""

    amse: float
    sd: float | None

    @property
    def in_levels_table(self) -> bool:
        return self.sd is None

    def distance(self, mse: FloatArray) -> float:
        """Our AMSE less the paper's, in standard errors of that difference."""
        ours = mse.var(ddof=1)
        theirs = ours if self.sd is None else self.sd**2
        return float((mse.mean() - self.amse) / np.sqrt(ours / mse.size + theirs / REPLICATIONS))


@dataclass(frozen=True)
class Agreement:
    """Counts of cells. A matched one is within `TOLERANCE` standard errors."""

    cells: int
    matched: int
    within_5_percent: int


def paper_study(
    *,
    methods: Collection[str] | None = None,
    functions: Collection[str] | None = None,
    sizes: Collection[int] | None = None,
    snrs: Collection[float] | None = None,
    replications: int = REPLICATIONS,
    seed: int = 0,
) -> Study:
    """The paper's four AMSE tables and its table over J₀, γ and l, or a part of them.

    Parameters
    ----------
    methods, functions, sizes, snrs : list, optional
        Keep only the runs with these. Each must be one that the paper has.
    replications : int
        How often the noise is drawn. The default is the paper's.
    seed : int
        The same seed gives the same results.

    Examples
    --------
    >>> from esr_core.study import paper_study
    >>> len(paper_study().cases)
    36
    """
    facts = {
        run: (parse_method(run.method)[0], run.case.function, run.case.n, run.case.snr)
        for run in _cells()
    }
    runs = list(facts)
    wanted = {"method": methods, "function": functions, "n": sizes, "SNR": snrs}
    for place, (what, values) in enumerate(wanted.items()):
        if values is None:
            continue
        offered = distinct(each[place] for each in facts.values())
        if not values or any(value not in offered for value in values):
            raise EsrError(
                f"In the paper's study, {what} is one of {', '.join(map(str, offered))}. "
                f"For {', '.join(map(str, values)) or 'others'}, run a study of your own."
            )
        runs = [run for run in runs if facts[run][place] in values]
    return Study(runs=tuple(runs), replications=replications, seed=seed)


def published_cells(study: Study) -> dict[Run, Published]:
    """The paper's value for each run of `study` that has one."""
    same_transform = study.wavelet in (None, "db10") and study.boundary == "periodic"
    if not same_transform or study.variant != "wavethresh" or study.noise != "gaussian":
        return {}
    return {run: _cells()[run] for run in study.runs if run in _cells()}


def agreement(results: StudyResults, label: str, *, levels_table: bool = False) -> Agreement:
    """How one method's cells agree with the AMSE tables, or with the table over J₀, γ and l."""
    pairs = [
        (cell, results.mse[run])
        for run, cell in published_cells(results.study).items()
        if run.label == label and cell.in_levels_table == levels_table
    ]
    return Agreement(
        cells=len(pairs),
        matched=sum(abs(cell.distance(mse)) <= TOLERANCE for cell, mse in pairs),
        within_5_percent=sum(abs(float(mse.mean()) / cell.amse - 1) <= 0.05 for cell, mse in pairs),
    )


@cache
def _cells() -> dict[Run, Published]:
    cells = {}
    for row in _rows("amse.csv"):
        case = Case(row["function"], int(row["n"]), float(row["snr"]))
        for method, label in _counterparts(row["method"], case):
            cells[Run(case, method, label)] = Published(float(row["amse"]), float(row["sd"]))
    for row in _rows("levels.csv"):
        case = Case(row["function"], 1024, 0.2)
        for method, label in _counterparts(row["method"], case):
            changed = (
                f"{parse_method(method)[0]}:gamma={row['gamma']}:ell={row['l']}:j0={row['j0']}"
            )
            cells[Run(case, changed, label)] = Published(float(row["amse"]), None)
    return cells


def _rows(name: str) -> Iterator[dict[str, str]]:
    return csv.DictReader((_FOLDER / name).read_text(encoding="utf-8").splitlines())


def _counterparts(published_name: str, case: Case) -> list[tuple[str, str]]:
    """The methods, with their labels, that stand beside one of the paper's rows."""
    name = _NAMES.get(published_name, published_name.lower())
    label = METHODS[name].label
    match name:
        case "esr":
            return [("esr-printed", METHODS["esr-printed"].label), (name, label)]
        case "bams" | "lpm":
            fitted = _FITTED_BAMS if name == "bams" else f"lpm:k={_FITTED_K[case.function]}"
            return [(fitted, f"{label} (fitted)"), (name, f"{label} (default)")]
        case "tpp":
            return [(f"tpp:j0={LOW_SNR_J0 if case.snr < 1 else USUAL_J0}", label)]
    return [(name, label)]
