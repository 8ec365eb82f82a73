"""Bayesian wavelet shrinkage with the Epanechnikov rule."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.1.0"

# Names load on first use, so that `esr --help` does not wait for NumPy.
_HOMES = {
    "cleaning": ("CleanResult", "Cleaning", "Undo", "clean_eeg", "clean_raw"),
    "denoising": ("denoise",),
    "elicitation": ("elicit_alpha", "elicit_lambda"),
    "errors": ("EsrError",),
    "recordings": ("Recording", "read_recording", "write_recording"),
    "results": ("DenoiseResult", "Level"),
    "risk": ("RiskCurves", "risk_curves"),
    "rules": ("epanechnikov_density", "esr_rule", "hard_threshold", "soft_threshold"),
    "signals": ("add_noise", "donoho_johnstone"),
    "workbench.files": ("denoise_file",),
    "workbench.settings": ("Settings",),
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = list(_HOME_OF)

if TYPE_CHECKING:
    from esr_core.cleaning import Cleaning as Cleaning
    from esr_core.cleaning import CleanResult as CleanResult
    from esr_core.cleaning import Undo as Undo
    from esr_core.cleaning import clean_eeg as clean_eeg
    from esr_core.cleaning import clean_raw as clean_raw
    from esr_core.denoising import denoise as denoise
    from esr_core.elicitation import elicit_alpha as elicit_alpha
    from esr_core.elicitation import elicit_lambda as elicit_lambda
    from esr_core.errors import EsrError as EsrError
    from esr_core.recordings import Recording as Recording
    from esr_core.recordings import read_recording as read_recording
    from esr_core.recordings import write_recording as write_recording
    from esr_core.results import DenoiseResult as DenoiseResult
    from esr_core.results import Level as Level
    from esr_core.risk import RiskCurves as RiskCurves
    from esr_core.risk import risk_curves as risk_curves
    from esr_core.rules import epanechnikov_density as epanechnikov_density
    from esr_core.rules import esr_rule as esr_rule
    from esr_core.rules import hard_threshold as hard_threshold
    from esr_core.rules import soft_threshold as soft_threshold
    from esr_core.signals import add_noise as add_noise
    from esr_core.signals import donoho_johnstone as donoho_johnstone
    from esr_core.workbench.files import denoise_file as denoise_file
    from esr_core.workbench.settings import Settings as Settings
else:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
