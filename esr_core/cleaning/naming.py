"""Names each source: an eye, a muscle, an electrode, a movement, or else the brain."""

import numpy as np
from numpy.typing import NDArray

from esr_core.cleaning import scalp
from esr_core.cleaning.background import Band
from esr_core.cleaning.blinks import Blinks
from esr_core.cleaning.sites import ENOUGH_CHANNELS, Montage
from esr_core.cleaning.sources import Sources
from esr_core.cleaning.traits import FAST, Traits, lasting_rhythm, measure_traits
from esr_core.wavelets.gaps import BoolArray

BRAIN = "brain"
# Muscle has this share of its power in the fast bands and lasts longer than a spike, or has twice
# the share.
_FAST_SHARE, _BURST_SECONDS = 0.3, 0.4
# A slow wave, such as an eye movement, has at most this share above about 6 Hz.
_SLOW_SHARE = 0.12
# Alpha and spindles have this share from about 6 to 25 Hz.
_ALPHA_SHARE = 0.7
_ROUGH, _ROUGH_IN_COMPANY = 0.33, 0.15
# Sizes by the number of channels. With few, a spike too can show on one alone, so only its size
# tells an electrode from the brain.
_ROUGH_SIZE = (4, 8, 12), (25.0, 14.0, 0.0)
_GIANT_SIZE = (4, 8), (25.0, 60.0)
_REFERENCE_SIZE = 5.0
_OUTLIER_SIZE = 5.0
# The peak at which an event is clear, by the number of channels: many give chance more room.
_CLEAR_PEAK, _CLEAR_MUSCLE = ((1, 19), (11.0, 56.0)), 32.0
# With many channels, an event below this size must be so many times clearer.
_SMALL, _CLEARER = 4.0, 2.5


def name_sources(
    sources: Sources, bands: list[Band], montage: Montage, blinks: Blinks | None, *, strong: bool
) -> NDArray[np.str_]:
    """A kind for each source. One that is not within a hop of a clear artefact is left as BRAIN."""
    traits, count = measure_traits(sources, bands), sources.maps.shape[1]
    burst = (traits.share(FAST) > _FAST_SHARE) & (traits.burst_seconds > _BURST_SECONDS)
    muscle, clear = burst | (traits.share(FAST) > 2 * _FAST_SHARE), _is_clear(traits, burst, count)
    # A tense muscle has many units, not each of which lasts, and it shifts electrodes.
    tense = np.isin(sources.at, sources.at[burst & clear])
    muscle |= tense & (traits.share(FAST) > _FAST_SHARE)
    # A slow wave is no part of a fast rhythm, unless that has lasting slow waves too.
    near_rhythm = lasting_rhythm(bands, 4, 16)[sources.at]
    near_rhythm &= (traits.share(4) > 0.25) | lasting_rhythm(bands, 1, 4)[sources.at]
    in_rhythm = near_rhythm & _stays(sources)

    maps = sources.maps @ montage.to_electrodes.T
    roughness = scalp.roughness(maps, bands, montage) * (count > 4)
    slow = traits.share(8) < _SLOW_SHARE
    no_spike = tense | (slow & (count >= ENOUGH_CHANNELS))
    roughness *= no_spike | (traits.size > np.interp(count, *_ROUGH_SIZE))
    giant = (traits.size > np.interp(count, *_GIANT_SIZE)) & ~in_rhythm
    on_one = scalp.on_one_electrode(maps) & (giant | (roughness > _ROUGH))
    on_reference = scalp.on_the_reference(sources.maps) & (traits.size > _REFERENCE_SIZE)
    like_the_eyes = scalp.like_the_eyes(sources.maps, montage, blinks)
    # When the head or a cable moves, a smoother source often comes with the rough ones.
    moving = clear & ~muscle & ~on_one & (roughness > np.where(tense, 1, 1.5) * _ROUGH)
    in_company = np.isin(sources.at, sources.at[moving]) & ~in_rhythm
    rhythmic = (traits.share(8, 16) > _ALPHA_SHARE) & (roughness < 2 * _ROUGH)
    rhythmic |= in_rhythm & (traits.share(4, 16) > 0.2) & ~(on_one & (count >= 16))

    first_that_fits = {
        "blink": sources.is_blink,
        "muscle": muscle,
        BRAIN: rhythmic,
        "electrode": on_one | on_reference,
        "eye": like_the_eyes & (slow | _beside_a_blink(sources)),
        "motion": giant | (roughness > np.where(in_company, _ROUGH_IN_COMPANY, _ROUGH)),
    }
    kinds = np.select(list(first_that_fits.values()), list(first_that_fits), BRAIN)
    if count >= ENOUGH_CHANNELS:
        alike = scalp.likeness(maps - maps.mean(axis=1, keepdims=True)) > 0.965
        kinds[_brain_elsewhere(alike & clear & ~in_company, sources, kinds)] = BRAIN
    if strong:
        kinds[(kinds == BRAIN) & ~rhythmic & ~near_rhythm] = "outlier"
        clear |= traits.size > _OUTLIER_SIZE
    events = sources.at[(clear & (kinds != BRAIN)) | sources.is_blink]
    return np.where(np.isin(sources.at, [events - 1, events, events + 1]), kinds, BRAIN)


def _is_clear(traits: Traits, burst: BoolArray, count: int) -> BoolArray:
    least = float(np.interp(count, *_CLEAR_PEAK))
    small = (traits.size < _SMALL) & (count >= ENOUGH_CHANNELS)
    return traits.peak > np.where(burst, min(least, _CLEAR_MUSCLE), least * _CLEARER**small)


def _beside_a_blink(sources: Sources) -> BoolArray:
    """Whether the blink in its window has nearly its map, as when one eye closes harder."""
    alike = (scalp.likeness(sources.maps) > 0.9) & (sources.at[:, None] == sources.at)
    return alike @ sources.is_blink


def _stays(sources: Sources) -> BoolArray:
    """Whether a map much like it is in most of the nine windows around it."""
    alike = (scalp.likeness(sources.maps) > 0.85) & (np.abs(sources.at[:, None] - sources.at) <= 4)
    return np.array([np.unique(sources.at[row]).size > 4 for row in alike])


def _brain_elsewhere(witnesses: BoolArray, sources: Sources, kinds: NDArray[np.str_]) -> BoolArray:
    """A spike keeps its map, so where it is seen alone it speaks for the spikes among artefacts."""
    elsewhere = witnesses & (np.abs(sources.at[:, None] - sources.at) > 3)
    return (elsewhere @ np.where(kinds == BRAIN, 1, -1) > 0) & np.isin(kinds, ["eye", "motion"])
