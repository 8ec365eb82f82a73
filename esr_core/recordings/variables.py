"""Choosing the signal, its rate and its labels among the named arrays of a MAT or NPZ file."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, BinaryIO, Protocol

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.axes import axis_of_stamps
from esr_core.recordings.kinds import may_be_signal
from esr_core.recordings.matrices import Matrices, channel_axis
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.timing import Stamps, rises, timing

ALL = re.compile(".*", re.DOTALL)
# How far structs and cells within each other are followed.
DEEPEST = 6
_RATE = r"fs|sr|srate|sfreq|fsample|rate|samp(le|ling)?_?(rate|freq(uency)?)(_?hz)?|fs_?hz"
_TIME = r"t|times?|time_?(stamps?|vec(tor)?|axis)|t(ime)?_(m?s|sec)"
_LABELS = r"labels?|(ch|chan|channel|electrode)s?_?(names?|labels?)?|clab"
_SIGNAL = r"data|eeg|eeg_?data|signals?|val"
# Shorter arrays are taken for settings, unless the file has no other.
_SHORT = 32


@dataclass(frozen=True)
class Entry:
    """A real or character array, named as in MATLAB: `EEG.chanlocs(2).labels`."""

    path: str
    shape: tuple[int, ...]
    is_text: bool


class Container(Protocol):
    """A file of named arrays. Text is an array of strings, one for each row."""

    def entries(self, wanted: re.Pattern[str] = ALL) -> list[Entry]:
        """Its arrays. A field or cell whose path is not `wanted` is not looked into."""

    def load(self, path: str, *, as_stored: bool = False) -> NDArray[Any]:
        """An entry's values. MATLAB may store whole doubles as integers."""

    def write(self, destination: BinaryIO, replaced: Mapping[str, NDArray[Any]]) -> None:
        """The same file but for these entries."""


def read_variables(
    container: Container,
    entries: Sequence[Entry],
    format: str,
    options: ReadOptions,
    warnings: list[str],
    *,
    keeps_integers: bool = False,
) -> Recording:
    chosen = _choose(entries, format, options.variable, warnings)
    axis = channel_axis(chosen[0].shape, options.channels_in, warnings)
    arrays = {e.path: container.load(e.path, as_stored=keeps_integers) for e in chosen}
    matrices = Matrices(arrays, axis, keeps_integers=keeps_integers)
    count, length = len(matrices.rows), len(matrices.rows[0])
    labels = _labels(container, entries, chosen, count)
    stated = _rate(container, entries, chosen[0].path, warnings)
    stamps = _stamps(container, entries, chosen, length)
    rate, segments = timing(stamps, length, stated, options, warnings)
    channels = matrices.channels(labels, rate, warnings, segments)
    rewrite = partial(rewrite_variables, container, matrices)
    has_eeg = any(channel.kind == "eeg" for channel in channels)
    own_x = axis_of_stamps(stamps, "time", has_eeg) if stamps else None
    return Recording(channels, format, warnings=tuple(warnings), axis=own_x, _rewrite=rewrite)


def rewrite_variables(
    container: Container, matrices: Matrices, destination: BinaryIO, denoised: Replacements
) -> WriteReport:
    edited, report = matrices.replaced(denoised)
    container.write(destination, edited)
    return report


def _is_named(path: str, pattern: str) -> bool:
    name = re.sub(r"[({]\d+[)}]", "", path).rpartition(".")[2]
    return re.fullmatch(pattern, name, re.IGNORECASE) is not None


def _is_vector(entry: Entry) -> bool:
    return math.prod(entry.shape) == max(entry.shape)


def _choose(
    entries: Sequence[Entry], format: str, variable: str | None, warnings: list[str]
) -> list[Entry]:
    """One matrix, or vectors of one length that are a channel each."""
    arrays = [entry for entry in entries if not entry.is_text and math.prod(entry.shape) > 1]
    if not arrays:
        raise EsrError(f"The {format} file holds no array of real numbers.")
    arrays.sort(key=lambda entry: -math.prod(entry.shape))
    if variable is not None:
        if named := [entry for entry in arrays if entry.path == variable]:
            return named[:1]
        cause = f"The {format} file has no array of numbers named {variable!r}."
        raise OptionNeeded(cause, "variable", [entry.path for entry in arrays[:100]])
    likely = [entry for entry in arrays if not _is_named(entry.path, _TIME)] or arrays
    likely = [entry for entry in likely if max(entry.shape) >= _SHORT] or likely
    first, others = likely[0], likely[1:]
    if others and all(_is_vector(e) and max(e.shape) == max(first.shape) for e in likely):
        limits.check(len(likely), limits.CHANNELS, "channels")
        return likely
    rivals = [entry for entry in others if may_be_signal(entry.path)]
    close = [entry for entry in rivals if 2 * math.prod(entry.shape) > math.prod(first.shape)]
    if rivals and not (
        _is_named(first.path, _SIGNAL) and not any(_is_named(e.path, _SIGNAL) for e in close)
    ):
        listed = ", ".join(f"{e.path} ({' × '.join(map(str, e.shape))})" for e in likely[:8])
        cause = f"The {format} file holds several arrays that may be the signal: {listed}."
        raise OptionNeeded(cause, "variable", [entry.path for entry in likely[:100]])
    if others:
        warnings.append(
            f"The variable {first.path} was read, and not {', '.join(e.path for e in others[:5])}. "
            "The option variable changes that."
        )
    return [first]


def _nearest(entries: Sequence[Entry], path: str) -> list[Entry]:
    """The entries in the same struct as `path` if there are any, else all of them."""
    home = path.rpartition(".")[0]
    return [entry for entry in entries if entry.path.rpartition(".")[0] == home] or list(entries)


def _rate(
    container: Container, entries: Sequence[Entry], path: str, warnings: list[str]
) -> float | None:
    scalars = [e for e in entries if not e.is_text and math.prod(e.shape) == 1]
    named = _nearest([entry for entry in scalars if _is_named(entry.path, _RATE)], path)
    rates = {float(container.load(entry.path).item()) for entry in named[:20]}
    rates = {rate for rate in rates if 1e-9 < rate < 1e12}
    if len(rates) > 1:
        listed = ", ".join(entry.path for entry in named[:5])
        warnings.append(f"The variables {listed} give different rates, so none of them is used.")
    return rates.pop() if len(rates) == 1 else None


def _stamps(
    container: Container, entries: Sequence[Entry], chosen: Sequence[Entry], length: int
) -> Stamps | None:
    fitting = [
        entry
        for entry in entries
        if _is_named(entry.path, _TIME) and not entry.is_text and entry not in chosen
        if _is_vector(entry) and max(entry.shape) == length
    ]
    for entry in _nearest(fitting, chosen[0].path)[:1]:
        values = container.load(entry.path).astype(np.float64).ravel()
        if np.isfinite(values).all() and rises(values):
            # EEGLAB keeps EEG.times in milliseconds.
            in_ms = entry.path.endswith(("_ms", "EEG.times"))
            return Stamps(values, "ms" if in_ms else None, f"time variable {entry.path}")
    return None


def _labels(
    container: Container, entries: Sequence[Entry], chosen: Sequence[Entry], count: int
) -> list[str] | None:
    if len(chosen) > 1:
        return [entry.path for entry in chosen]
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.is_text and _is_named(entry.path, _LABELS):
            groups.setdefault(re.sub(r"\d+(?=[)}])", "", entry.path), []).append(entry)
    for group in groups.values():
        if len(group) <= count:
            labels = [str(text).strip() for e in group for text in container.load(e.path).ravel()]
            if len(labels) == count and all(labels):
                return labels
    return [chosen[0].path] if count == 1 else None
