"""Ready-made studies, as keywords of `plan_study`, in the order in which the panel lists them."""

from typing import Any

from esr_core.methods import METHODS
from esr_core.signals import FUNCTIONS
from esr_core.study import plan_study

OPENING: dict[str, Any] = {
    "methods": [name for name in METHODS if name in ("adaptive", "esr", "universal", "cv", "bams")],
    "functions": ["blocks", "doppler"],
    "sizes": [512],
    "snrs": [0.2, 1.0, 3.0],
    "replications": 10,
    "seed": 0,
}
_PAPER_BOX_PLOTS: dict[str, Any] = {
    "methods": [name for name in METHODS if name not in ("adaptive", "esr-printed")],
    "functions": list(FUNCTIONS),
    "sizes": [512],
    "snrs": [0.2],
    "replications": 300,
    "seed": 0,
}
PRESETS = {"paper-boxplots": _PAPER_BOX_PLOTS}

OPENING_STUDY = plan_study(**OPENING)
PAPER_BOX_PLOTS_STUDY = plan_study(**_PAPER_BOX_PLOTS)
PAPER_BOX_PLOTS_NOTE = (
    "The study behind the paper's box plots. BAMS, LPM, TPP and LOGISTIC differ from the printed "
    "figure: `esr study --paper` gives the likely reasons."
)
