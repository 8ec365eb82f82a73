"""`clean_eeg`: the one way from an EEG array to a cleaned one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from esr_core.cleaning.cleaner import Cleaner
from esr_core.cleaning.events import Event
from esr_core.cleaning.recipe import Cleaning, Undo
from esr_core.cleaning.result import CleanResult
from esr_core.errors import EsrError
from esr_core.support.checks import as_floats, number


def clean_eeg(
    data: ArrayLike,
    rate: float | None,
    *,
    labels: Sequence[str] | None = None,
    artefacts: str | None = "careful",
    highpass: float | None = 0.5,
    notch: str | int | None = "auto",
    noise: bool = True,
    glitches: bool = True,
    repair_channels: bool = True,
    bad: Sequence[str] = (),
    undo: Sequence[Undo | Event] = (),
) -> CleanResult:
    """Remove glitches, drift, hum, bad channels, artefacts and noise from EEG.

    It can mistake a spike or a K-complex for an artefact, so look through the events.
    docs/cleaning.md has the method and the figures.

    Parameters
    ----------
    data : one channel, or channels × samples, all in one unit. NaN marks a gap. It is not modified.
    rate : the sampling rate in Hz. With None, only glitches and noise go; times are in samples.
    labels : the channels' names, by default a DataFrame's index, or "0", "1" and so on. Electrode
        names help to find the eyes. Channels named EOG, ECG or EMG come back as they are.
    artefacts : "careful" removes what looks like an eye, a muscle or an electrode, "strong" every
        brief outlier, and None nothing.
    highpass : the edge in Hz below which drift is removed, or None.
    notch : the mains frequency, 50 or 60; "auto" to remove hum only if it is found; or None.
    noise : whether to shrink the broadband noise that remains.
    glitches : whether to mend single samples that are far off.
    repair_channels : whether to seek bad channels, and rebuild them from the others.
    bad : channels to rebuild in any case.
    undo : repairs to leave out, as events of an earlier result or as `Undo`.

    Returns
    -------
    A `CleanResult`, whose `signal` has the shape, unit and reference of `data`.

    Examples
    --------
    >>> import numpy as np
    >>> t = np.arange(30 * 128) / 128
    >>> eeg = np.random.default_rng(0).normal(0, 5, (2, t.size))
    >>> blinks = sum(150 * np.exp(-(((t - at) / 0.1) ** 2)) for at in (4, 11, 17, 25))
    >>> clean_eeg(eeg + blinks, 128, labels=["Fp1", "Fp2"]).summary
    'Removed 4 blinks and drift'
    """
    if hasattr(data, "apply_function"):
        raise EsrError("This is an object of MNE, not an array. Use clean_raw(raw).")
    if labels is None and hasattr(data, "columns"):
        labels = data.axes[0]  # type: ignore[union-attr]
    values = as_floats(data, "The EEG")
    rows = np.atleast_2d(values)
    if values.ndim not in (1, 2) or values.size == 0:
        raise EsrError(
            f"The EEG must be samples or channels × samples, not of shape {values.shape}."
        )
    if len(rows) > rows.shape[1]:
        raise EsrError(
            f"This would be {len(rows)} channels of {rows.shape[1]} samples each. "
            "Time must run along the last axis: pass the transpose."
        )
    if rate is not None and (rate := number(rate, "rate")) == 0:
        raise EsrError("rate must be above 0 Hz.")
    cleaning = Cleaning(
        artefacts=artefacts,
        highpass=highpass,
        notch=notch,
        noise=noise,
        glitches=glitches,
        repair_channels=repair_channels,
        bad=bad,
        undo=undo,  # type: ignore[arg-type]
    )
    size, names = rows.shape[1], _names(labels, len(rows))
    cleaner = Cleaner(lambda a, b: rows[:, a:b], [(0.0, 0, size)], rate, names, cleaning)
    result = cleaner.whole()
    signal = result.signal.reshape(values.shape)
    return replace(result, signal=signal, labels=tuple(names), rate=rate, _original=rows)


def _names(labels: Sequence[str] | None, count: int) -> list[str]:
    if labels is None:
        return [str(row) for row in range(count)]
    names = [labels] if isinstance(labels, str) else [str(label) for label in labels]
    if len(names) != count:
        raise EsrError(f"There are {len(names)} labels for {count} channels.")
    return names
