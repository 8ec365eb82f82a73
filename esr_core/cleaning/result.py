"""What `clean_eeg` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from esr_core.cleaning.events import Event, describe, repaired_channels
from esr_core.support.checks import FloatArray

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True, eq=False)
class CleanResult:
    """The cleaned signal, and what was done to get it.

    Attributes
    ----------
    signal : the samples, in the input's shape, unit and reference.
    events, undone : the repairs in order of time, and those that an undo took back.
    warnings : sentences for the user.
    hum, highpass : the frequencies in Hz that were filtered, or None.
    labels, rate : those of the input.

    Examples
    --------
    >>> import numpy as np
    >>> from esr_core import clean_eeg
    >>> y = np.random.default_rng(0).normal(size=2000)
    >>> y[500] = 1000
    >>> clean_eeg(y, 250, labels=["Cz"]).events
    (Event(onset=2.0, duration=0.004, kind='glitch', channels=('Cz',)),)
    """

    signal: FloatArray = field(repr=False)
    events: tuple[Event, ...] = field(default=(), repr=False)
    undone: tuple[Event, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    hum: int | None = None
    highpass: float | None = None
    labels: tuple[str, ...] = field(default=(), repr=False)
    rate: float | None = field(default=None, repr=False)
    _original: FloatArray | None = field(default=None, repr=False)

    @property
    def bad_channels(self) -> tuple[str, ...]:
        """The channels that were rebuilt from the others, for some or all of the time."""
        return repaired_channels(self.events)

    @property
    def summary(self) -> str:
        return describe(self.events, hum=self.hum, highpass=self.highpass)

    def plot(self, *, start: float | None = None, seconds: float = 10.0) -> go.Figure:
        """A stretch of the channels over the original, with the repairs marked.

        Parameters
        ----------
        start : where the stretch begins, in seconds.
        seconds : its length. Without a rate, both count samples.
        """
        from esr_core.drawing.stacks import channels_figure, stretch

        rows, rate = np.atleast_2d(self.signal), self.rate or 1.0
        times = np.arange(rows.shape[1]) / rate
        part = slice(*np.searchsorted(times, stretch(0, times.size / rate, start, seconds)))
        original = (rows if self._original is None else self._original)[:, part]
        if self.highpass:
            # With its offset, the original would lie far from its row.
            offsets = np.ma.median(np.ma.masked_invalid(original - rows[:, part]), axis=1)
            original = original - np.ma.filled(offsets, 0)[:, None]
        return channels_figure(
            rows[:, part],
            original,
            times[part],
            axis="Time (s)" if self.rate else "Sample",
            labels=self.labels,
            name="Cleaned",
            spans=[(e.onset, e.end, e.kind) for e in self.events if e.kind != "channel"],
        )

    def _repr_html_(self) -> str:
        from esr_core.drawing.summary import summary_html

        rows = np.atleast_2d(self.signal)
        facts = {"Channels": len(rows), "Samples": rows.shape[1]}
        table = [
            {
                "Onset": f"{e.onset:.2f}",
                "Duration": e.duration,
                "Kind": e.kind,
                "Most on": e.channels[0],
            }
            for e in self.events
        ]
        return summary_html(self.summary, facts, table=table, warnings=self.warnings)
