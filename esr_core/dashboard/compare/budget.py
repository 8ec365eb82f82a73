"""How much work one study on a shared server may be."""

from esr_core.study import Run, Study
from esr_core.study.plan import parse_method

MOST_SECONDS = 40
# Rough CPU time for each sample, of the methods that fit many replications at once.
_MICROSECONDS = {
    **dict.fromkeys(["esr", "esr-printed", "universal", "fdr", "sure", "abe", "lpm", "tpp"], 0.2),
    **dict.fromkeys(["cv", "bams"], 0.4),
    **dict.fromkeys(["beta", "gamma-minimax"], 1.0),
    "logistic": 2.5,
}
# Python's overhead on a replication costs as much as this many samples.
_OVERHEAD = 500
# Any other method is taken to cost as much as the adaptive one, which is the dearest.
_ADAPTIVE_MICROSECONDS, _ADAPTIVE_OVERHEAD = 7.0, 2000


def estimated_seconds(study: Study) -> float:
    return study.replications * sum(map(_microseconds, study.runs)) / 1e6


def _microseconds(run: Run) -> float:
    name, _ = parse_method(run.method)
    if name in _MICROSECONDS:
        return _MICROSECONDS[name] * (run.case.n + _OVERHEAD)
    return _ADAPTIVE_MICROSECONDS * (run.case.n + _ADAPTIVE_OVERHEAD)
