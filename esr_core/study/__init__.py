"""Simulation studies: many methods on the same noisy test functions. See docs/study.md."""

from esr_core.study.paper import paper_study
from esr_core.study.plan import Case, Run, Study, plan_study
from esr_core.study.results import StudyResults
from esr_core.study.simulation import run_study
from esr_core.study.storage import read_results, results_csv

__all__ = [
    "Case",
    "Run",
    "Study",
    "StudyResults",
    "paper_study",
    "plan_study",
    "read_results",
    "results_csv",
    "run_study",
]
