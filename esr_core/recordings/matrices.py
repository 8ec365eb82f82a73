"""A vector or matrix of numbers as channels, and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.building import array_channel, numbered_labels
from esr_core.recordings.labels import reason_from_label
from esr_core.recordings.model import Channel, Replacements, Segment
from esr_core.recordings.options import OptionNeeded
from esr_core.recordings.unlabelled import reason_from_values

_JUDGED_SAMPLES = 2**17


def channel_axis(shape: Sequence[int], channels_in: str | None, warnings: list[str]) -> int:
    """Which axis of the array, squeezed to two, runs over channels: by default the shorter."""
    long = [size for size in shape if size != 1]
    if 0 in shape or not long:
        raise EsrError(f"The array has shape {tuple(shape)}, which is too small to be a signal.")
    if len(long) > 2:
        raise EsrError(
            f"The array has shape {tuple(shape)}. Save one signal, or a matrix of channels and "
            "samples: epochs must be saved one by one or joined."
        )
    if len(long) == 1:
        return 0
    if channels_in is None and long[0] == long[1]:
        cause = f"The array is square ({long[0]} × {long[1]}), so either axis may be time."
        raise OptionNeeded(cause, "channels_in", ["rows", "columns"])
    axis = int(channels_in == "columns" if channels_in else long[1] < long[0])
    if channels_in is None and max(long) < 4 * min(long):
        warnings.append(
            f"The array was read as {long[axis]} channels of {long[1 - axis]} samples. "
            "The option channels_in changes that."
        )
    limits.check(long[axis], limits.CHANNELS, "channels")
    return axis


def rows_of(array: NDArray[Any], axis: int) -> NDArray[Any]:
    """A view of the array as channels × samples."""
    matrix = np.atleast_2d(array.squeeze())
    return matrix.T if axis else matrix


def array_channels(
    rows: Sequence[NDArray[Any]],
    labels: Sequence[str] | None,
    unit: str,
    rate: float | None,
    segments: tuple[Segment, ...] = (),
) -> tuple[Channel, ...]:
    channels = []
    for row, label in zip(rows, labels or numbered_labels(len(rows)), strict=True):
        reason = reason_from_label(label)
        if reason is None and len(rows) > 1:
            whole = array_channel(row, label, unit, rate)
            with np.errstate(all="ignore"):
                # Only what looks odd at its start is read in full.
                reason = reason_from_values(whole.read(0, _JUDGED_SAMPLES))
                reason = reason and reason_from_values(whole.samples)
        channels.append(array_channel(row, label, unit, rate, left_alone=reason, segments=segments))
    return tuple(channels)


def with_rows_replaced(
    array: NDArray[Any], axis: int, denoised: Replacements, notes: list[str]
) -> NDArray[Any]:
    """A copy with new channels. Integers would round the denoising away, so they become floats."""
    edited = None
    for index, samples in denoised:
        if edited is None:
            edited = array.astype(array.dtype if array.dtype.kind == "f" else np.float64, order="K")
        row = rows_of(edited, axis)[index]
        top = np.finfo(edited.dtype).max
        # Infinite samples were read as missing, and stay what they were.
        np.copyto(row, np.clip(samples, -top, top), where=~(np.isnan(samples) & np.isinf(row)))
    if edited is not None and edited.dtype != array.dtype:
        notes.append(f"The {array.dtype} values are written as float64, so that none is rounded.")
    return array if edited is None else edited
