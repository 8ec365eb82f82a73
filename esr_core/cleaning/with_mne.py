"""`clean_raw`: cleaning for MNE's Raw."""

from __future__ import annotations

from dataclasses import fields
from itertools import pairwise
from typing import TYPE_CHECKING, Any
from warnings import warn

from esr_core.cleaning.cleaner import Cleaner
from esr_core.cleaning.recipe import Cleaning
from esr_core.errors import EsrError
from esr_core.support.checks import one_of

if TYPE_CHECKING:
    from mne.io import BaseRaw


def clean_raw(raw: BaseRaw, **options: Any) -> BaseRaw:
    """A copy of MNE's `raw` with its EEG channels cleaned as by `clean_eeg`.

    Each repair becomes an annotation such as "repaired blink". Since none starts with "bad", MNE
    keeps the epochs that hold one. Warnings come as Python warnings.

    Parameters
    ----------
    raw : it is not modified. Channels in `info["bads"]` stay as they are, unless `bad` names them.
        Recordings that were joined are cleaned apart.
    **options : those of `clean_eeg`, apart from `labels`.

    Examples
    --------
    >>> import mne, numpy as np
    >>> t = np.arange(30 * 128) / 128
    >>> eeg = np.random.default_rng(0).normal(0, 5e-6, (2, t.size))
    >>> eeg += sum(150e-6 * np.exp(-(((t - at) / 0.1) ** 2)) for at in (4, 11, 17, 25))
    >>> raw = mne.io.RawArray(eeg, mne.create_info(["Fp1", "Fp2"], 128, "eeg"), verbose=False)
    >>> clean_raw(raw).annotations.count()
    {'repaired blink': 4}
    """
    if not hasattr(raw, "n_times"):
        raise EsrError(
            f"clean_raw takes MNE's Raw, not {type(raw).__name__}. "
            "Clean before cutting epochs, or use clean_eeg for an array."
        )
    for name in options:
        one_of(name, "option of clean_raw", [each.name for each in fields(Cleaning)])
    cleaning, rate = Cleaning(**options), raw.info["sfreq"]
    left_out = set(raw.info["bads"]) - set(cleaning.bad)
    typed = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    names = [name for name, kind in typed if kind == "eeg" and name not in left_out]
    if not names:
        raise EsrError("The Raw has no good channel of type eeg. Set the types of its channels.")
    cleaned = raw.copy().load_data(verbose=False)
    rows = cleaned.get_data(names)
    result = Cleaner(lambda a, b: rows[:, a:b], _segments(raw), rate, names, cleaning).whole()
    cleaned[names, :] = result.signal
    cleaned.info["bads"] = [name for name in raw.info["bads"] if name in left_out]
    cleaned.annotations.append(
        [raw.first_time + event.onset for event in result.events],
        [event.duration for event in result.events],
        [f"repaired {event.kind}" for event in result.events],
        [event.channels for event in result.events],
    )
    for warning in result.warnings:
        warn(warning, stacklevel=2)
    return cleaned


def _segments(raw: BaseRaw) -> list[tuple[float, int, int]]:
    """MNE marks a join as "EDGE boundary", and EEGLAB as "boundary"."""
    rate, size = raw.info["sfreq"], int(raw.n_times)
    joins = {
        round((note["onset"] - raw.first_time) * rate)
        for note in raw.annotations
        if note["description"].casefold().startswith(("edge", "boundary"))
    }
    edges = [0, *sorted(join for join in joins if 0 < join < size), size]
    return [(start / rate, start, stop) for start, stop in pairwise(edges)]
