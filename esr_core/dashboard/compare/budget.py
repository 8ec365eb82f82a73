"""How much work one study on a shared server may be."""

from esr_core.study import Study
from esr_core.study.plan import parse_method

MOST_SECONDS = 40
# Rough CPU time for each sample. A method that is not listed is taken to be of the dearest kind.
_MICROSECONDS = {
    **dict.fromkeys(["esr", "esr-printed", "universal", "fdr", "sure", "abe", "lpm", "tpp"], 0.2),
    **dict.fromkeys(["cv", "bams"], 0.4),
    **dict.fromkeys(["beta", "gamma-minimax"], 1.0),
    "logistic": 2.5,
}
_DEAREST_MICROSECONDS = 5.0
# Below about this length, the time goes to Python's overhead and not to the samples.
_OVERHEAD_IN_SAMPLES = 500


def estimated_seconds(study: Study) -> float:
    microseconds = sum(
        _MICROSECONDS.get(parse_method(run.method)[0], _DEAREST_MICROSECONDS)
        * (run.case.n + _OVERHEAD_IN_SAMPLES)
        for run in study.runs
    )
    return study.replications * microseconds / 1e6
