"""What every format is read into."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings.edf.header import Header
from esr_core.support.checks import FloatArray

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Annotation:
    """A note on a recording.

    Attributes
    ----------
    onset : float
        Seconds after the first sample.
    duration : float or None
        In seconds.
    text : str
        What it says.

    Examples
    --------
    >>> from esr_core.recordings import Annotation, recording_from_arrays
    >>> notes = [Annotation(0.5, None, "Eyes closed")]
    >>> recording_from_arrays([3, 1, 4], rate=2, annotations=notes).annotations
    (Annotation(onset=0.5, duration=None, text='Eyes closed'),)
    """

    onset: float
    duration: float | None
    text: str


@dataclass(frozen=True)
class Segment:
    """A stretch of a channel that was recorded without a break.

    Attributes
    ----------
    onset : float
        When it begins, in seconds.
    start, stop : int
        Its samples are `start:stop`.

    Examples
    --------
    >>> from esr_core.recordings import recording_from_arrays
    >>> recording_from_arrays([3, 1, 4], rate=2).segments
    (Segment(onset=0.0, start=0, stop=3),)
    """

    onset: float
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Axis:
    """A file's own x, such as dates or wavelengths.

    Attributes
    ----------
    name, unit : str
        As the file gives them.
    values : array
        One for each sample: numbers, which may fall, or datetime64.
    is_even : bool
        Whether they are evenly spaced. Samples are denoised as if they were.

    Examples
    --------
    >>> from esr_core import read_recording
    >>> rows = (f"{800 - n},{n % 7 / 10}" for n in range(100))
    >>> read_recording("\\n".join(["Wavelength (nm),Absorbance", *rows]).encode()).axis
    Axis(name='Wavelength', unit='nm', is_even=True)
    """

    name: str
    unit: str
    values: NDArray[Any] = field(repr=False)
    is_even: bool = True


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal. `len(channel)` is its number of samples, known without reading any.

    Attributes
    ----------
    label, unit : str
        As the file gives them.
    rate : float or None
        In Hz, or None if unknown.
    segments : tuple of Segment
        They cover the samples in order. There is at least one.
    left_alone : str or None
        Why the channel is not denoised by default. None for a signal.
    calibrated : bool
        If false, it holds stored integers and cannot be denoised at all.
    kind : str
        What it measures, such as "eeg", "ecg" or "trigger", and "signal" if unknown.
    limits : (float, float) or None
        The lowest and highest value that the file's own format holds for it.
    prefilter : str
        What an EDF or BDF header says was done to it.

    Examples
    --------
    >>> from esr_core.recordings import recording_from_arrays
    >>> (channel,) = recording_from_arrays([3, 1, 4], rate=2, labels=["Cz"]).channels
    >>> channel.kind, channel.read(1), channel.times(1)
    ('eeg', array([1., 4.]), array([0.5, 1. ]))
    """

    label: str
    unit: str
    rate: float | None
    segments: tuple[Segment, ...] = field(repr=False)
    _read: Callable[[int, int], FloatArray] = field(repr=False)
    left_alone: str | None = None
    calibrated: bool = True
    kind: str = field(default="signal", kw_only=True)
    limits: tuple[float, float] | None = field(default=None, kw_only=True)
    prefilter: str = field(default="", kw_only=True, repr=False)

    def __len__(self) -> int:
        return self.segments[-1].stop

    @property
    def samples(self) -> FloatArray:
        """All physical values, NaN where missing. Each use gives a new array, so keep it."""
        return self.read()

    def read(self, start: int = 0, stop: int | None = None) -> FloatArray:
        """A new array equal to `samples[start:stop]`. Safe to call from several threads."""
        start, stop, _ = slice(start, stop).indices(len(self))
        return self._read(start, stop) if start < stop else np.empty(0)

    def times(self, start: int = 0, stop: int | None = None) -> FloatArray:
        """The times of `read(start, stop)` in seconds, or sample numbers if there is no rate."""
        numbers = np.arange(*slice(start, stop).indices(len(self)), dtype=np.float64)
        if self.rate is None:
            return numbers
        starts, onsets = np.array([(part.start, part.onset) for part in self.segments]).T
        within = np.searchsorted(starts, numbers, side="right") - 1
        return onsets[within] + (numbers - starts[within]) / self.rate


@dataclass(frozen=True)
class WriteReport:
    """What writing changed beyond the samples asked for.

    Attributes
    ----------
    clipped : mapping
        From a channel's index to its number of clipped samples, if it has any.
    notes : tuple of str
        Sentences for the user. They tell of the clipping too.
    files : tuple of str
        The names written beside a path, with its own last.

    Examples
    --------
    >>> from esr_core.recordings import recording_from_arrays, write_recording
    >>> report = write_recording(recording_from_arrays([3, 1, 4], rate=2), "made.csv")
    >>> report.files, report.clipped
    (('made.csv',), {})
    """

    clipped: Mapping[int, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    files: tuple[str, ...] = ()


Replacements = Iterable[tuple[int, FloatArray]]
Rewriter = Callable[[BinaryIO, Replacements], WriteReport]
_SUFFIXES = {"BrainVision": ".vhdr", "EEGLAB": ".set", "WFDB": ".hea"}


@dataclass(frozen=True)
class SetRewriter:
    """`write` fills a file for each of the companions' `endings`, then the header, for a stem."""

    endings: tuple[str, ...]
    write: Callable[[Sequence[BinaryIO], str, Replacements], WriteReport]


@dataclass(frozen=True)
class Provenance:
    """The name of the file that was read and, if it was in a zip, the files that were not."""

    name: str = ""
    archived: Mapping[str, Callable[[], bytes]] | None = None


@dataclass(frozen=True, eq=False)
class Recording:
    """The channels and annotations of a file, and what the user should know about its reading.

    Attributes
    ----------
    channels : tuple of Channel
        A file of annotations alone has none, and a warning that says so.
    format : str
        EDF, EDF+C, EDF+D, BDF, BDF+C, BDF+D, CSV, TSV, TXT, XLSX, NPY, NPZ, MAT, WAV, EEGLAB,
        BrainVision, XDF, FIF, GDF or WFDB.
    annotations : tuple of Annotation
        Its events and notes.
    warnings : tuple of str
        Sentences for the user.
    start : datetime or None
        When the first sample was taken.
    axis : Axis or None
        The file's own x, if it has a column or variable for that.

    Examples
    --------
    >>> from esr_core import read_recording
    >>> recording = read_recording(b"time,Cz,Marker\\n0,3.5,0\\n0.25,1.5,1\\n0.5,4.5,0\\n")
    >>> recording.names, recording.signals, recording.index("cz")
    (('Cz', 'Marker'), (0,), 0)
    >>> figure = recording.plot()
    """

    channels: tuple[Channel, ...]
    format: str
    annotations: tuple[Annotation, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    start: datetime | None = None
    axis: Axis | None = field(default=None, kw_only=True)
    _rewrite: Rewriter | None = field(default=None, repr=False)
    _set: SetRewriter | None = field(default=None, repr=False)
    _provenance: Provenance = field(default=Provenance(), repr=False)
    _edf_header: Header | None = field(default=None, repr=False)

    @property
    def suffix(self) -> str:
        """The usual ending of a file of this format, such as ".edf"."""
        return _SUFFIXES.get(self.format, "." + self.format.partition("+")[0].lower())

    @property
    def names(self) -> tuple[str, ...]:
        """A unique name for each channel: its label, with " #2", " #3"... on repeats."""
        labels = {channel.label for channel in self.channels}
        seen: Counter[str] = Counter()
        names = []
        for channel in self.channels:
            name = channel.label
            seen[name] += 1
            while seen[channel.label] > 1 and name in labels:
                name = f"{channel.label} #{seen[channel.label]}"
                seen[channel.label] += name in labels
            names.append(name)
        return tuple(names)

    @property
    def signals(self) -> tuple[int, ...]:
        """The indices of the channels that are denoised by default."""
        return tuple(i for i, channel in enumerate(self.channels) if channel.left_alone is None)

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The segments of the fastest channel. Every channel's have the same onsets."""
        return max(self.channels, key=len).segments if self.channels else ()

    @property
    def gaps(self) -> tuple[tuple[float, float], ...]:
        """When each break between segments begins and ends, in seconds. Needs a rate.

        A break between epochs has no length.
        """
        rate = max(self.channels, key=len).rate if self.channels else None
        if rate is None:
            return ()
        ends = (
            (before.onset + (before.stop - before.start) / rate, after.onset)
            for before, after in pairwise(self.segments)
        )
        # Epochs follow on, but for rounding.
        return tuple((a if b - a > 1e-6 / rate else b, b) for a, b in ends)

    def plot(
        self,
        channels: str | Sequence[str] | None = None,
        *,
        start: float | None = None,
        seconds: float | None = None,
    ) -> go.Figure:
        """Channels, stacked, with the annotations, as a Plotly figure.

        Parameters
        ----------
        channels : str or list of str, optional
            Their names. By default, the first 32 signals.
        start, seconds : float, optional
            The stretch to show, by default the first 10 s of a long recording. Without a rate,
            both count samples.
        """
        from esr_core.recordings.looks import recording_figure

        return recording_figure(self, channels, start, seconds)

    def _repr_html_(self) -> str:
        from esr_core.recordings.looks import recording_summary

        return recording_summary(self)

    def index(self, name: str) -> int:
        """The index of the channel of that name. Case and padding dots count only in a tie."""
        names = self.names
        if name in names:
            return names.index(name)
        wanted = name.strip(". ").casefold()
        close = [i for i, other in enumerate(names) if other.strip(". ").casefold() == wanted]
        if len(close) != 1:
            raise EsrError(f"No channel is named {name!r}. The channels are: {', '.join(names)}.")
        return close[0]
