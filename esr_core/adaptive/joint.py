"""Channels denoised together. docs/joint.md explains the steps.

Each level is turned to its principal components across channels, where a source that many
channels see stands clear of the noise. SURE blends that with each channel's own result.
"""

from dataclasses import dataclass

import numpy as np

from esr_core.adaptive import prior
from esr_core.adaptive.bands import Layout, make_bands
from esr_core.adaptive.blocks import in_blocks
from esr_core.adaptive.estimator import Blend
from esr_core.support.checks import FloatArray
from esr_core.wavelets.frames import Samples

_FRAME = "sym4"
# An undecimated level tells a covariance as well as so many times its independent coefficients.
_REDUNDANCY = 1.5
# The size of the nudge, in noise SDs, by which the joint result's slope is measured.
_NUDGE = 0.1
# The evidence that the joint result must give before it counts, against SURE's own noise.
_DOUBT = 6.0
# On so many channels of EEG, the blend gains at most 0.25 dB.
_ENOUGH_RELATED = 8


def smooth_jointly(
    rows: FloatArray,
    sigmas: FloatArray,
    mixing: FloatArray,
    boundary: str,
    window: range,
    *,
    related: bool = False,
) -> FloatArray:
    """The denoised `window` of rows whose noise is `sigmas * (mixing @ white noise)`.

    Enough rows that are known to be `related` need no blend, which is most of the work.
    """
    noise = _joint_noise if related and len(rows) >= _ENOUGH_RELATED else _blended_noise

    def work(block: FloatArray, layout: Layout) -> FloatArray:
        return sigmas * noise(block / sigmas, mixing, layout)

    return rows[:, window.start : window.stop] - in_blocks(work, rows, boundary, window)


def _joint_noise(rows: FloatArray, mixing: FloatArray, layout: Layout) -> FloatArray:
    white, mix, layout = _whitened(rows, mixing, layout)
    return mix @ _white_noise(white, layout)


def _blended_noise(rows: FloatArray, mixing: FloatArray, layout: Layout) -> FloatArray:
    alone, slopes_alone = np.empty_like(rows), np.empty(len(rows))
    for index, y in enumerate(rows):
        blend = Blend(y, layout)
        alone[index], slopes_alone[index] = blend.noise, blend.mean_slope()
    together, slopes = _noise_and_slopes(rows, mixing, layout)
    change = together - alone
    # SURE of alone + step·change is a parabola in the step.
    gain = slopes_alone - slopes - _mean_product(alone, change) - _DOUBT / layout.independent
    steps = np.clip(gain / _mean_product(change, change).clip(1e-12), 0, 1)
    return alone + steps[:, None] * change


def _noise_and_slopes(
    rows: FloatArray, mixing: FloatArray, layout: Layout
) -> tuple[Samples, FloatArray]:
    """The components depend on the data, so the slopes are measured: by adding a little noise."""
    white, mix, layout = _whitened(rows, mixing, layout)
    shape = len(white), layout.independent
    probe = np.random.default_rng(0).standard_normal(shape, np.float32).astype(layout.dtype)
    if layout.independent < layout.size:
        probe = np.hstack([probe, probe[:, ::-1]])
    noise = mix @ _white_noise(white, layout)
    moved = mix @ _white_noise(white + _NUDGE * probe, layout) - noise
    probe = mix @ probe
    return noise, 1 - _mean_product(moved, probe) / (_NUDGE * _mean_product(probe, probe))


def _whitened(
    rows: FloatArray, mixing: FloatArray, layout: Layout
) -> tuple[Samples, Samples, Layout]:
    """The rows with their noise made white, and the way back, in the fastest type that serves."""
    white = np.linalg.pinv(mixing) @ rows
    layout = layout.holding(white)
    return white.astype(layout.dtype), mixing.astype(layout.dtype), layout


def _white_noise(rows: Samples, layout: Layout) -> Samples:
    """What to subtract from rows whose noise is independent and has variance 1."""
    bands = make_bands(_FRAME, layout)
    coefficients = np.empty((len(rows), bands.lengths.sum()), rows.dtype)
    for y, out in zip(rows, coefficients, strict=True):
        out[:] = bands.split(y)
    levels = bands.each(coefficients)
    found = [_Components.of(d, size) for d, size in zip(levels, bands.sizes, strict=True)]
    counts = np.vstack([each.counts for each in found])
    tables = prior.removal_table(prior.fit_weights(counts, prior.coarse_counts(counts.sum(axis=1))))
    tables_by_level = np.split(tables, np.cumsum([len(each.scores) for each in found]))
    for d, components, table in zip(levels, found, tables_by_level, strict=False):
        d -= components.signal(table)
    return np.array([bands.merge(removed) for removed in coefficients])


@dataclass(frozen=True)
class _Components:
    """The principal components of a level that stand out of the noise, each in its noise SDs."""

    loadings: Samples
    scores: Samples
    counts: FloatArray

    @classmethod
    def of(cls, d: Samples, independent: float) -> "_Components":
        ratio = len(d) / (_REDUNDANCY * max(independent, 0.5))
        variances, axes = np.linalg.eigh((d @ d.T).astype(float) / d.shape[1])
        # Noise alone reaches the upper edge of the Marchenko–Pastur law.
        clear = variances > (1 + np.sqrt(ratio)) ** 2
        sds, axes = _noise_sds(variances[clear], ratio), axes[:, clear]
        scores = (axes / sds).T.astype(d.dtype) @ d
        counts = [prior.histograms(prior.bins(prior.grid_position(row)), 1) for row in scores]
        shares = np.reshape(counts, (-1, prior.GRID.size)) / d.shape[1]
        return cls((axes * sds).astype(d.dtype), scores, shares * independent)

    def signal(self, removal_tables: FloatArray) -> Samples:
        """The level's coefficients with these components shrunk, and the others dropped."""
        shrunk = np.empty_like(self.scores)
        for z, table, out in zip(self.scores, removal_tables, shrunk, strict=True):
            position = prior.grid_position(z)
            out[:] = z - prior.interpolated(table, position, prior.bins(position))[0]
        return self.loadings @ shrunk


def _noise_sds(variances: FloatArray, ratio: float) -> FloatArray:
    """A component's axis leans toward the noise, so it holds more noise than a fixed axis would.

    With this much, a linear rule is the best shrinker of the level's singular values.
    """
    excess = (variances - 1 - ratio) / 2
    source = excess + np.sqrt((excess**2 - ratio).clip(0))
    return np.sqrt(1 + ratio + 2 * ratio / source)


def _mean_product(a: Samples, b: Samples) -> FloatArray:
    return np.einsum("cn,cn->c", a, b, dtype=float) / a.shape[1]
