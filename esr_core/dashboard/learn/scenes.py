"""Each lesson's and figure's scene, under the name of its text in assets/lessons/."""

from esr_core.dashboard.learn import paper_figures, rule_lessons, signal_lessons
from esr_core.dashboard.live.scene import Scene

SCENES: dict[str, type[Scene]] = {
    "sparsity": signal_lessons.Sparsity,
    "thresholds": rule_lessons.Thresholds,
    "prior": rule_lessons.Prior,
    "knobs": rule_lessons.Knobs,
    "levels": signal_lessons.Levels,
    "snr": signal_lessons.LowSnr,
    "shifts": signal_lessons.Shifts,
    "densities": paper_figures.Densities,
    "alpha-family": paper_figures.AlphaFamily,
    "lambda-family": paper_figures.LambdaFamily,
    "against-thresholds": paper_figures.AgainstThresholds,
    "lambda-of-s": paper_figures.LambdaOfS,
    "functions": paper_figures.Functions,
}
