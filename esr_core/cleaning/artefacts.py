"""Eye, muscle and electrode artefacts: the paper's model turned round.

The background EEG is the noise, and an artefact is the sparse signal under a spike and
Epanechnikov slabs. Its posterior mean is what gets subtracted.
"""

from dataclasses import replace

import numpy as np
import scipy

from esr_core.adaptive import prior
from esr_core.cleaning.background import learn_background, usual_sd
from esr_core.cleaning.blinks import find_blinks
from esr_core.cleaning.grouping import grouped
from esr_core.cleaning.naming import BRAIN, name_sources
from esr_core.cleaning.octaves import CELLS, hop_length, make_octaves, taper
from esr_core.cleaning.repairs import Repair
from esr_core.cleaning.sites import Montage
from esr_core.cleaning.sources import Sources, find_sources
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray
from esr_core.wavelets.noise import NORMAL_QUARTILE

# Hops of mirror image before the recording, and at least as many after it.
_PADDING = 4
# A window's slow waves reach so many hops past its ends.
_TAIL = 2
# The prior numbers its bins in 16 bits.
_ROWS_AT_ONCE = 200
# With so many blinks a second, the eyes are never still.
_CROWDED = 0.42
# A sample so many SDs out is an outlier to the eye.
_LOUD = 6
# Imagined, since a slow band has too few of its own to fit.
_ONE_WIDE_COEFFICIENT = np.append(0, prior.SLAB_WIDTHS / prior.SLAB_WIDTHS.sum())


def find_artefacts(
    rows: FloatArray, rate: float, montage: Montage, *, strong: bool
) -> list[Repair]:
    size, hop = rows.shape[1], hop_length(rate)
    octaves = make_octaves(hop, scipy.fft.next_fast_len(size // hop + 1 + 2 * _PADDING, real=True))
    inside = slice(_PADDING * hop, _PADDING * hop + size)
    rows = rows - np.linspace(rows[:, :hop].mean(axis=1), rows[:, -hop:].mean(axis=1), size, axis=1)
    unit = np.median(np.abs(np.diff(rows[:, :: hop // CELLS]))) or np.abs(rows).max()
    rows /= unit
    margins = (0, 0), (inside.start, hop * octaves.hops - inside.stop)

    blinks = find_blinks(np.pad(rows, margins, "symmetric"), hop, inside, montage)
    pieces = [piece.within(inside) for piece in (blinks.pieces if blinks else [])]
    for piece in pieces:
        rows[:, piece.span] -= piece.removed
    cells = slice(_PADDING * CELLS, inside.stop * CELLS // hop)
    crowded = len(pieces) > _CROWDED * size / hop
    bands = learn_background(np.pad(rows, margins, "symmetric"), octaves, cells, crowded=crowded)
    hops = range(_PADDING, -(-inside.stop // hop) + 1)
    if sources := find_sources(bands, hops, blinks, _loud_hops(rows, hop) if strong else ()):
        kinds = name_sources(sources, bands, montage, blinks, strong=strong)
        chosen = kinds != BRAIN
        starts, waves = (sources.at[chosen] - 1 - _TAIL) * hop, _waves(sources, chosen, hop)
        pieces += [
            Repair(str(kind), int(start), scalp[:, None], wave[None]).within(inside)
            for kind, start, scalp, wave in zip(
                kinds[chosen], starts, sources.maps[chosen], waves, strict=True
            )
        ]
    peaks = ((blinks.hops - _PADDING) * hop).astype(int).tolist() if blinks else []
    repairs = grouped(pieces, size, hop, usual_sd(bands), peaks)
    return [replace(repair, maps=repair.maps * unit) for repair in repairs]


def _loud_hops(rows: FloatArray, hop: int) -> set[int]:
    """Those on either side of each sample that is far out on its own channel."""
    distance = np.abs(rows - scipy.ndimage.uniform_filter1d(rows, hop))
    sds = np.median(distance[:, :: hop // CELLS], axis=1, keepdims=True) / NORMAL_QUARTILE
    before = _PADDING + np.flatnonzero((distance > _LOUD * sds).any(axis=0)) // hop
    return set(np.union1d(before, before + 1).tolist())


def _waves(sources: Sources, chosen: BoolArray, hop: int) -> FloatArray:
    """The posterior mean of each chosen source, over its window and the tails."""
    if not chosen.any():
        return np.empty(0)
    octaves, bands = make_octaves(hop, 2 + 2 * _TAIL), []
    for band, (centre, step) in enumerate(zip(octaves.centres, octaves.steps, strict=True)):
        shrunk = _shrunk(sources.scores[band][chosen], independent=4 * centre)
        shrunk *= sources.sds[chosen, band, None] * taper(step)
        bands.append(np.pad(shrunk, ((0, 0), (_TAIL * step, _TAIL * step))))
    return octaves.merge(bands)


def _shrunk(scores: FloatArray, *, independent: float) -> FloatArray:
    """The adaptive method's rule, with a prior fitted to each row."""
    shrunk = scores.copy()
    for rows in np.array_split(shrunk, len(shrunk) // _ROWS_AT_ONCE + 1):
        count, position = len(rows), prior.grid_position(rows)
        bins = prior.bins(position, np.arange(count, dtype=np.int16)[:, None])
        counts = prior.histograms(bins.ravel(), count) * (independent / rows.shape[1])
        weights = prior.fit_weights(counts, np.tile(_ONE_WIDE_COEFFICIENT, (count, 1)))
        rows -= prior.interpolated(prior.removal_table(weights), position, bins)[0]
    return shrunk
