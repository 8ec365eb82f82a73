"""What every format is read into."""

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
    """A note at `onset` seconds after the first sample."""

    onset: float
    duration: float | None
    text: str


@dataclass(frozen=True)
class Segment:
    """Samples `start:stop` of a channel, recorded without a break from `onset` seconds on."""

    onset: float
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Axis:
    """A file's own x, with one value for each sample: numbers that may fall, or datetime64.

    Samples are denoised as if evenly spaced. `is_even` tells whether they are.
    """

    name: str
    unit: str
    values: NDArray[Any] = field(repr=False)
    is_even: bool = True


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal. `len(channel)` is its number of samples, known without reading any.

    `rate` is in Hz, or None if unknown. `left_alone` says why the channel is not denoised by
    default, and is None for a signal. One that is not `calibrated` holds stored integers and
    cannot be denoised at all. `segments` cover the samples in order; there is at least one.

    `kind` is what it measures, such as "eeg", "ecg" or "trigger", and "signal" if unknown.
    `limits` are the lowest and highest value that the file's own format holds for it, or None if
    there are none. `prefilter` is what an EDF or BDF header says was done to it.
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

    `clipped` maps a channel's index to its number of clipped samples, if it has any. `notes` are
    sentences for the user, and tell of the clipping too. `files` are the names written beside a
    path, with its own last.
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

    `format` is EDF, EDF+C, EDF+D, BDF, BDF+C, BDF+D, CSV, TSV, TXT, XLSX, NPY, NPZ, MAT, WAV,
    EEGLAB, BrainVision, XDF, FIF, GDF or WFDB.
    A file of annotations alone has no channels, and a warning that says so.
    `axis` is the file's own x, if it has a column or variable for that.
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
    ) -> "go.Figure":
        """The channels of these names, stacked, with the annotations, as a Plotly figure.

        By default: the first 32 signals, and the first 10 s of a long recording. Without a rate,
        `start` and `seconds` count samples.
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
