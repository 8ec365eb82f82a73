"""Explore's numbers, for the picture and for each frame of a drag."""

from esr_core.dashboard.explore.comparisons import Overlay
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.samples import Denoiser
from esr_core.dashboard.live.picture import Readout
from esr_core.dashboard.live.scene import Sweep
from esr_core.drawing import palette
from esr_core.results import DenoiseResult
from esr_core.support.checks import FloatArray
from esr_core.teaching.scores import coverage, gain_db, mse, removed_sd


def scores(shown: Exploration, denoiser: Denoiser, signal: FloatArray) -> Sweep:
    """Of `signal`, or of each of its rows, which `denoiser` made."""
    noisy, truth = shown.sample.noisy, shown.sample.truth
    found = {"estimate": shown.estimated_mse(denoiser, signal)} if shown.estimates else {}
    if truth is None:
        return {**found, "removed": removed_sd(signal, noisy)}
    error = mse(signal, truth)
    return {**found, "score": error, "gain": gain_db(mse(noisy, truth), error)}


def percent_covered(shown: Exploration, result: DenoiseResult) -> FloatArray | None:
    truth = shown.sample.truth
    if truth is None or result.lower is None or result.upper is None:
        return None
    return 100 * coverage(result.lower, result.upper, truth)


def readouts(shown: Exploration, overlays: list[Overlay]) -> list[Readout]:
    now = scores(shown, shown.denoiser(shown.by_hand), shown.signal)
    blue, sample = palette.DENOISED, shown.sample
    squared = f"{sample.unit}²" if sample.unit else ""
    if sample.truth is None:
        found = [
            Readout("Noise estimate σ", shown.level.sigma, unit=sample.unit),
            Readout("RMS removed", now["removed"], key="removed", unit=sample.unit, color=blue),
        ]
    else:
        found = [
            Readout("Noisy MSE", mse(sample.noisy, sample.truth)),
            Readout("Denoised MSE", now["score"], key="score", color=blue),
            Readout("Gain", now["gain"], key="gain", unit="dB", decimals=1, color=blue),
        ]
    if shown.estimates:
        found.append(
            Readout("Estimated MSE", now["estimate"], key="estimate", unit=squared, color=blue)
        )
    if (covered := percent_covered(shown, shown.result)) is not None:
        found.append(
            Readout("Truth in band", covered, key="covered", unit="%", decimals=1, color=blue)
        )
    # Several pins would crowd the line, and their table has their scores.
    pins = sum(bool(overlay.pin) for overlay in overlays)
    for overlay in overlays:
        if (pins == 1 or not overlay.pin) and all(overlay.name != each.label for each in found):
            found.append(Readout(overlay.name, overlay.score, unit=squared, color=overlay.color))
    return found
