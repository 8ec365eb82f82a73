"""Each lesson's and figure's scene, under the name of its text in assets/lessons/."""

from esr_core.dashboard.learn import eeg_lessons, paper_figures, rule_lessons, signal_lessons
from esr_core.dashboard.learn.band_lesson import Uncertainty
from esr_core.dashboard.learn.parts import Lesson
from esr_core.dashboard.learn.wavelet_lesson import OneWavelet

SCENES: dict[str, type[Lesson]] = {
    "wavelet": OneWavelet,
    "sparsity": signal_lessons.Sparsity,
    "thresholds": rule_lessons.Thresholds,
    "prior": rule_lessons.Prior,
    "knobs": rule_lessons.Knobs,
    "levels": signal_lessons.Levels,
    "snr": signal_lessons.LowSnr,
    "uncertainty": Uncertainty,
    "shifts": eeg_lessons.Shifts,
    "blink": eeg_lessons.Blink,
    "densities": paper_figures.Densities,
    "alpha-family": paper_figures.AlphaFamily,
    "lambda-family": paper_figures.LambdaFamily,
    "against-thresholds": paper_figures.AgainstThresholds,
    "lambda-of-s": paper_figures.LambdaOfS,
    "functions": paper_figures.Functions,
}
