"""Which of the steps asked for suit a recording, and why the others do not."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from esr_core.cleaning.glitches import find_glitches
from esr_core.cleaning.likeness import SHORTEST_SECONDS, why_not_eeg
from esr_core.cleaning.mains import find_hum, notched_frequencies
from esr_core.cleaning.recipe import Cleaning
from esr_core.cleaning.spectra import spectrum
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray

# channels × samples, for a start and a stop.
Read = Callable[[int, int], FloatArray]

_PROBES, _PROBE_SECONDS, _CHANNELS_PROBED = 3, 40, 32
# Of the high-pass's edge. A shorter record has no drift to tell from its signal.
_LEAST_PERIODS = 0.25


def applicable_steps(
    asked: Cleaning, read: Read, spans: Sequence[range], rate: float | None, labels: Sequence[str]
) -> tuple[Cleaning, list[str]]:
    """The steps, with the notch as a frequency or None, and a warning for each that is left out."""
    spatial = {"artefacts": None, "repair_channels": False}
    if rate is None:
        needs_rate = replace(asked, highpass=None, notch=None, **spatial)  # type: ignore[arg-type]
        said = "Drift, hum and artefacts stay: removing them needs the sampling rate."
        return needs_rate, [said] * (needs_rate != asked)
    if asked.highpass and asked.highpass >= rate / 2:
        raise EsrError(f"A high-pass at {asked.highpass:g} Hz needs a rate above {rate:g} Hz.")
    probes = [read(span.start, span.stop) for span in _probes(spans, rate)]
    steps, warnings = asked, []
    if asked.highpass and max(map(len, spans)) < _LEAST_PERIODS * rate / asked.highpass:
        warnings.append(
            f"Drift stays: a high-pass at {asked.highpass:g} Hz takes "
            f"{_LEAST_PERIODS / asked.highpass:.3g} s without a break."
        )
        steps = replace(steps, highpass=None)
    if asked.notch == "auto":
        steps = replace(steps, notch=_hum(probes, rate))
    elif isinstance(asked.notch, int) and not notched_frequencies(asked.notch, rate).size:
        warnings.append(f"Not notched: a rate of {rate:g} Hz cannot hold {asked.notch} Hz.")
        steps = replace(steps, notch=None)
    if not asked.artefacts and not asked.repair_channels:
        return steps, warnings
    reasons = [why_not_eeg(rows, rate, labels) for rows in probes]
    if all(reasons):
        warnings.append(f"Artefacts were not sought, as this does not look like EEG: {reasons[0]}.")
        return replace(steps, **spatial), warnings  # type: ignore[arg-type]
    if short := sum(len(span) < SHORTEST_SECONDS * rate for span in spans):
        where = "" if short == len(spans) else f" in {short:,} of the {len(spans):,} segments"
        warnings.append(
            f"Artefacts were not sought{where}: it takes {SHORTEST_SECONDS} s without a break "
            "to tell them from the EEG."
        )
    return steps, warnings


def _probes(spans: Sequence[range], rate: float) -> list[range]:
    """A few stretches, spread over the longest segments."""
    length = round(_PROBE_SECONDS * rate) or 1
    longest = sorted(spans, key=len, reverse=True)[:_PROBES]
    stretches = [span[i : i + length] for span in longest for i in range(0, len(span), length)]
    whole = [each for each in stretches if 2 * len(each) > min(length, len(longest[0]))]
    return [whole[i] for i in np.unique(np.linspace(0, len(whole) - 1, _PROBES).astype(int))]


def _hum(probes: Sequence[FloatArray], rate: float) -> int | None:
    found = []
    for rows in probes:
        rows = rows[:: -(-len(rows) // _CHANNELS_PROBED)].copy()
        # A glitch would bury the line.
        for glitch in find_glitches(np.nan_to_num(rows)):
            rows[:, glitch.span] -= glitch.removed
        found += [find_hum(power) for y in rows if (power := spectrum(y, rate))]
    strongest = max(filter(None, found), key=lambda hum: hum.decibels, default=None)
    return strongest.frequency if strongest else None
