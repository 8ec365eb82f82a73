"""The four soft thresholds against stored output of R's wavethresh (see wavethresh/make.R)."""

import csv
from pathlib import Path

import numpy as np
import pytest

from esr_core import denoise

FOLDER = Path(__file__).with_name("wavethresh")
SIGNALS = [
    np.array(line.split(","), float) for line in (FOLDER / "signals.csv").read_text().split()
]
STORED = list(csv.DictReader((FOLDER / "thresholds.csv").read_text().splitlines()))


def stored(policy, j0):
    for row in STORED:
        if (row["policy"], int(row["j0"])) == (policy, j0):
            y = SIGNALS[int(row["signal"])]
            yield row, y, denoise(y, method=policy, boundary="periodic", j0=j0)


@pytest.mark.parametrize("j0", [0, 3])
@pytest.mark.parametrize("policy", ["universal", "sure", "fdr", "cv"])
def test_thresholds_and_fits_equal_wavethresh(policy, j0):
    compared = 0
    for row, y, result in stored(policy, j0):
        if row["threshold"] in ("NA", "0"):
            continue
        thresholds = [level.parameters["threshold"] for level in result.levels[j0:]]
        assert thresholds == pytest.approx([float(row["threshold"])] * len(thresholds), rel=1e-8)
        assert np.sum((result.signal - y) ** 2) == pytest.approx(float(row["moved"]), rel=1e-8)
        compared += 1
    assert compared >= (11 if policy == "fdr" else 16)


def test_fdr_zeroes_everything_where_wavethresh_finds_no_threshold():
    results = [result for row, _, result in stored("fdr", 0) if row["threshold"] == "NA"]
    assert results
    assert not any(level.after.any() for result in results for level in result.levels)
