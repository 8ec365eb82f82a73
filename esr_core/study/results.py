"""A study's mean squared errors, and their summaries."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from esr_core.errors import EsrError
from esr_core.study.plan import Case, Run, Study
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Difference:
    """A mean difference in MSE, with its 95% confidence interval."""

    mean: float
    low: float
    high: float

    @property
    def is_clear(self) -> bool:
        return self.low > 0 or self.high < 0


@dataclass(frozen=True, eq=False)
class StudyResults:
    """A study's mean squared errors, and their summaries.

    Attributes
    ----------
    study : Study
        What was planned.
    mse : mapping
        For each run, a value for each replication. A stopped study has only the first ones.

    Examples
    --------
    >>> from esr_core.study import plan_study, run_study
    >>> study = plan_study(methods=["esr", "adaptive"], functions=["blocks"], replications=5)
    >>> results = run_study(study)
    >>> best = results.best(results.cases[-1])
    >>> print(best.case, best.method, sep=": ")
    Blocks, n = 1024, SNR 3: adaptive
    """

    study: Study = field(repr=False)
    mse: Mapping[Run, FloatArray] = field(repr=False)

    def runs(self, case: Case) -> list[Run]:
        """The runs of `case` that have enough replications for an SD."""
        return [run for run in self.study.cases[case] if len(self.mse.get(run, ())) > 1]

    @property
    def cases(self) -> list[Case]:
        """The cases that have results."""
        return [case for case in self.study.cases if self.runs(case)]

    @property
    def is_complete(self) -> bool:
        return all(len(self.mse.get(run, ())) == self.study.replications for run in self.study.runs)

    def amse(self, run: Run) -> float:
        return float(self.mse[run].mean())

    def sd(self, run: Run) -> float:
        return float(self.mse[run].std(ddof=1))

    def best(self, case: Case) -> Run:
        """The run with the lowest AMSE."""
        return min(self.runs(case), key=self.amse)

    def difference(self, run: Run, reference: Run) -> Difference:
        """MSE(run) − MSE(reference), paired by replication, with Student's t interval."""
        from scipy.special import stdtrit

        if run.case != reference.case:
            raise EsrError("Only runs of the same case share their noise and can be paired.")
        pairs = self.mse[run] - self.mse[reference]
        margin = stdtrit(pairs.size - 1, 0.975) * pairs.std(ddof=1) / np.sqrt(pairs.size)
        mean = float(pairs.mean())
        return Difference(mean, mean - float(margin), mean + float(margin))
