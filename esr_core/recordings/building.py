"""Recordings made from arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.model import Annotation, Channel, Recording, Segment
from esr_core.recordings.options import ReadOptions
from esr_core.support.checks import FloatArray


def recording_from_arrays(
    samples: ArrayLike,
    *,
    rate: float | None = None,
    labels: Sequence[str] | None = None,
    unit: str = "",
    annotations: Iterable[Annotation] = (),
) -> Recording:
    """A recording made from numbers. Its own format is CSV.

    Parameters
    ----------
    samples : array
        One signal, or channels × samples. It is copied.
    rate : float, optional
        In Hz.
    labels : list of str, optional
        By default "Channel 1", "Channel 2" and so on.
    unit : str
        The unit of all channels.
    annotations : iterable of Annotation
        Its events and notes.

    Examples
    --------
    >>> from esr_core.recordings import recording_from_arrays
    >>> made = recording_from_arrays([[3, 1, 4], [0, 1, 0]], rate=2, labels=["Cz", "Trigger"])
    >>> [channel.left_alone for channel in made.channels]
    [None, 'a trigger channel']
    """
    try:
        rows = np.atleast_2d(np.array(samples, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise EsrError(f"The samples must be numbers, in rows of one length: {error}.") from error
    if rows.ndim != 2 or rows.size == 0:
        raise EsrError(f"The samples must be channels × samples, not of shape {rows.shape}.")
    labels = numbered_labels(len(rows)) if labels is None else labels
    if len(labels) != len(rows):
        raise EsrError(f"There are {len(labels)} labels for {len(rows)} channels.")
    rate = ReadOptions(rate=rate).rate
    channels = with_kinds(
        array_channel(row, label, unit, rate) for label, row in zip(labels, rows, strict=True)
    )
    return Recording(channels, "CSV", tuple(annotations))


def numbered_labels(count: int) -> list[str]:
    return [f"Channel {number + 1}" for number in range(count)]


def joined_segments(
    starts: Iterable[float], length: int, rate: float | None
) -> tuple[Segment, ...]:
    """Epochs, or the parts between cuts, end to end. A cut beside an end parts nothing off."""
    cuts = sorted({math.ceil(start) for start in starts if 1 < start < length - 1})
    limits.check(len(cuts) + 1, limits.SEGMENTS, "segments")
    return tuple(Segment(a / (rate or 1), a, b) for a, b in pairwise([0, *cuts, length]))


def array_channel(
    values: NDArray[Any],
    label: str,
    unit: str,
    rate: float | None,
    *,
    left_alone: str | None = None,
    segments: tuple[Segment, ...] = (),
) -> Channel:
    """A channel over numbers of any type, which are converted as they are read."""
    segments = segments or (Segment(0.0, 0, len(values)),)
    return Channel(label, unit, rate, segments, partial(as_floats, values), left_alone)


def as_floats(
    values: NDArray[Any], start: int, stop: int, codes: Sequence[float] = ()
) -> FloatArray:
    """A part of the values, with NaN for infinities and for these codes."""
    with np.errstate(all="ignore"):
        samples = np.array(values[start:stop], dtype=np.float64)
    samples[np.isinf(samples) | np.isin(samples, codes)] = np.nan
    return samples
