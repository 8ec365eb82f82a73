"""The steps of cleaning, in order, on a stretch that fits in memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from esr_core.cleaning.artefacts import find_artefacts
from esr_core.cleaning.bad_channels import find_bad_channels, predictor
from esr_core.cleaning.drift import highpass
from esr_core.cleaning.glitches import find_glitches
from esr_core.cleaning.likeness import SHORTEST_SECONDS
from esr_core.cleaning.mains import without_hum
from esr_core.cleaning.recipe import Cleaning
from esr_core.cleaning.repairs import Repair
from esr_core.cleaning.sites import Montage
from esr_core.support.blas import one_blas_thread
from esr_core.support.checks import FloatArray
from esr_core.support.threads import threaded_map
from esr_core.wavelets.gaps import FLAT_RUN, BoolArray, bridge, find_holes, runs

Shrink = Callable[[FloatArray], FloatArray]

# A shorter flat stretch is a clipped peak, which is filtered like any other samples.
_DROPOUT_SECONDS = 1.0
# Channels are compared above this many Hz, whatever the high-pass.
_COMPARED_ABOVE = 1.0


@dataclass(frozen=True, eq=False)
class Block:
    """`signal` has all the repairs. They changed nothing where it is `missing`."""

    signal: FloatArray
    repairs: list[Repair]
    missing: BoolArray
    warnings: list[str]


@one_blas_thread()
def clean_block(
    rows: FloatArray, rate: float, labels: Sequence[str], steps: Cleaning, shrink: Shrink
) -> Block:
    """`steps` holds only those that apply, and its notch is a frequency."""
    missing = np.array([_dropouts(y, rate) for y in rows])
    signal = np.array([_bridged(y, holes) for y, holes in zip(rows, missing, strict=True)])
    repairs = _subtracted(signal, find_glitches(signal)) if steps.glitches else []
    if isinstance(steps.notch, int):
        notched = partial(without_hum, rate=rate, mains=steps.notch)
        signal = np.array(list(threaded_map(notched, list(signal))))
    if steps.highpass:
        signal = highpass(signal, rate, steps.highpass)

    long_enough = rows.shape[1] >= SHORTEST_SECONDS * rate
    live = np.flatnonzero((missing.mean(axis=1) < 0.5) & (np.ptp(signal, axis=1) > 0)).tolist()
    bad = [row for row, label in enumerate(labels) if label in steps.bad]
    good = [row for row in live if row not in bad]
    compared = signal
    if bad or (steps.repair_channels and long_enough):
        compared = highpass(signal, rate, min(_COMPARED_ABOVE, rate / 8))
    if steps.repair_channels and long_enough and good:
        bad += [good[row] for row in find_bad_channels(compared[good])]
        good = [row for row in good if row not in bad]
    if steps.artefacts and long_enough and good:
        montage = Montage.of([labels[row] for row in good])
        found = find_artefacts(signal[good], rate, montage, strong=steps.artefacts == "strong")
        repairs += _subtracted(signal, [repair.among(good, len(rows)) for repair in found])
    warnings = []
    for row in bad:
        weights = predictor(compared, row, good, Montage.of(labels)) if good else np.zeros(0)
        if weights.any():
            repairs += _subtracted(signal, [_rebuilt(signal, row, weights @ signal[good], steps)])
            missing[row] = np.isnan(rows[row])
        else:
            warnings.append(f"{labels[row]} is marked bad, but no other channel can predict it.")
    if steps.repair_channels:
        warnings += [
            f"{labels[row]} is flat or missing. If it is not the reference, mark it bad."
            for row in range(len(rows))
            if row not in live + bad and long_enough and good
        ]

    if steps.noise:
        signal[missing] = np.nan
        signal = shrink(signal)
    # A dropout stays flat, but like the samples around it, it loses its offset.
    signal[missing] = rows[missing] * (0 if steps.highpass else 1)
    felt = [repair for repair in repairs if not missing[repair.rows, repair.span].all()]
    unfelt = [repair for repair in repairs if missing[repair.rows, repair.span].all()]
    for repair in unfelt:
        signal[:, repair.span] += repair.removed * ~missing[:, repair.span]
    return Block(signal, felt, missing, warnings)


def _subtracted(signal: FloatArray, repairs: list[Repair]) -> list[Repair]:
    for repair in repairs:
        signal[:, repair.span] -= repair.removed
    return repairs


def _rebuilt(signal: FloatArray, row: int, prediction: FloatArray, steps: Cleaning) -> Repair:
    error = signal[row] - prediction
    offset = 0 if steps.highpass else error.mean()
    return Repair.of_channel("channel", 0, row, len(signal), error - offset)


def _dropouts(y: FloatArray, rate: float) -> BoolArray:
    """Where a channel is NaN, or flat for long."""
    missing = np.isnan(y)
    if (holes := find_holes(y)) is not None:
        for start, stop in zip(*runs(holes & ~missing), strict=True):
            missing[start:stop] = stop - start >= max(_DROPOUT_SECONDS * rate, FLAT_RUN)
    return missing


def _bridged(y: FloatArray, holes: BoolArray) -> FloatArray:
    if holes.all():
        return np.zeros(y.size)
    return bridge(y, holes) if holes.any() else y
