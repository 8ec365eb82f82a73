"""Choosing the signal, its rate and its labels among the variables of a MAT file."""

import math
import re
import struct
from collections.abc import Sequence
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.labels import reason_from_label
from esr_core.recordings.mat.container import Entry, Version4, Version5
from esr_core.recordings.matrices import array_channels, channel_axis, rows_of, with_rows_replaced
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.timing import Stamps, rises, timing

Container = Version4 | Version5

_RATE = r"fs|sr|srate|sfreq|fsample|rate|samp(le|ling)?_?(rate|freq(uency)?)(_?hz)?|fs_?hz"
_TIME = r"t|times?|time_?(stamps?|vec(tor)?|axis)|t(ime)?_(m?s|sec)"
_LABELS = r"labels?|(ch|chan|channel|electrode)s?_?(names?|labels?)?|clab"
_SIGNAL = r"data|eeg|eeg_?data|signals?|val"
# Shorter arrays are taken for settings, unless the file has no other.
_SHORT = 32


def is_version_4(head: bytes) -> bool:
    """Such a file has no signature. It starts with a type code, a shape and a name."""
    for order in "<>":
        if len(head) > 20:
            code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", head)
            name = head[20 : 20 + length]
            if code < 2000 and imaginary < 2 and re.fullmatch(rb"[A-Za-z_]\w*\0", name):
                return max(rows, columns) < 2**31
    return False


def read_mat(source: Source, options: ReadOptions) -> Recording:
    raw = source.whole()
    if raw[124:128] == b"\0\2IM" and not is_version_4(raw[:512]):
        raise EsrError(
            "The MAT file is of version 7.3 (HDF5), which cannot be read. "
            "In MATLAB, save it again with save(..., '-v7')."
        )
    warnings: list[str] = []
    with damage_reported("MAT"):
        container: Container = Version4(raw) if is_version_4(raw[:512]) else Version5(raw)
        chosen = _choose(container.entries, options.variable, warnings)
        axis = channel_axis(chosen[0].shape, options.channels_in, warnings)
        arrays = {entry.path: container.load(entry.path) for entry in chosen}
        rows = [row for array in arrays.values() for row in rows_of(array, axis)]
        labels = _labels(container, chosen, len(rows))
        stated = _rate(container, chosen[0].path, warnings)
        stamps = _stamps(container, chosen, len(rows[0]))
    rate, segments = timing(stamps, len(rows[0]), stated, options, warnings)
    channels = array_channels(rows, labels, "", rate, segments)
    rewrite = partial(_rewrite, container, arrays, axis)
    return Recording(channels, "MAT", warnings=tuple(warnings), _rewrite=rewrite)


def _is_named(path: str, pattern: str) -> bool:
    name = re.sub(r"[({]\d+[)}]", "", path).rpartition(".")[2]
    return re.fullmatch(pattern, name, re.IGNORECASE) is not None


def _is_vector(entry: Entry) -> bool:
    return math.prod(entry.shape) == max(entry.shape)


def _choose(entries: Sequence[Entry], variable: str | None, warnings: list[str]) -> list[Entry]:
    """One matrix, or vectors of one length that are a channel each."""
    arrays = [entry for entry in entries if not entry.is_text and math.prod(entry.shape) > 1]
    if not arrays:
        raise EsrError("The MAT file holds no array of real numbers.")
    arrays.sort(key=lambda entry: -math.prod(entry.shape))
    if variable is not None:
        if named := [entry for entry in arrays if entry.path == variable]:
            return named[:1]
        cause = f"The MAT file has no array of numbers named {variable!r}."
        raise OptionNeeded(cause, "variable", [entry.path for entry in arrays[:100]])
    likely = [entry for entry in arrays if not _is_named(entry.path, _TIME)] or arrays
    likely = [entry for entry in likely if max(entry.shape) >= _SHORT] or likely
    first, others = likely[0], likely[1:]
    if others and all(_is_vector(e) and max(e.shape) == max(first.shape) for e in likely):
        limits.check(len(likely), limits.CHANNELS, "channels")
        return likely
    rivals = [entry for entry in others if not reason_from_label(entry.path)]
    close = [entry for entry in rivals if 2 * math.prod(entry.shape) > math.prod(first.shape)]
    if rivals and not (
        _is_named(first.path, _SIGNAL) and not any(_is_named(e.path, _SIGNAL) for e in close)
    ):
        listed = ", ".join(f"{e.path} ({' × '.join(map(str, e.shape))})" for e in likely[:8])
        cause = f"The MAT file holds several arrays that may be the signal: {listed}."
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


def _rate(container: Container, path: str, warnings: list[str]) -> float | None:
    scalars = [e for e in container.entries if not e.is_text and math.prod(e.shape) == 1]
    named = _nearest([entry for entry in scalars if _is_named(entry.path, _RATE)], path)
    rates = {float(container.load(entry.path).item()) for entry in named[:20]}
    rates = {rate for rate in rates if 1e-9 < rate < 1e12}
    if len(rates) > 1:
        listed = ", ".join(entry.path for entry in named[:5])
        warnings.append(f"The variables {listed} give different rates, so none of them is used.")
    return rates.pop() if len(rates) == 1 else None


def _stamps(container: Container, chosen: Sequence[Entry], length: int) -> Stamps | None:
    fitting = [
        entry
        for entry in container.entries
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


def _labels(container: Container, chosen: Sequence[Entry], count: int) -> list[str] | None:
    if len(chosen) > 1:
        return [entry.path for entry in chosen]
    groups: dict[str, list[Entry]] = {}
    for entry in container.entries:
        if entry.is_text and _is_named(entry.path, _LABELS):
            groups.setdefault(re.sub(r"\d+(?=[)}])", "", entry.path), []).append(entry)
    for group in groups.values():
        if len(group) <= count:
            labels = [str(text).strip() for e in group for text in container.load(e.path).ravel()]
            if len(labels) == count and all(labels):
                return labels
    return [chosen[0].path] if count == 1 else None


def _rewrite(
    container: Container,
    arrays: dict[str, NDArray[Any]],
    axis: int,
    destination: BinaryIO,
    denoised: Replacements,
) -> WriteReport:
    notes: list[str] = []
    paths = list(arrays)
    if len(paths) == 1:
        edited = {paths[0]: with_rows_replaced(arrays[paths[0]], axis, denoised, notes)}
    else:
        edited = {
            paths[index]: with_rows_replaced(arrays[paths[index]], 0, [(0, samples)], notes)
            for index, samples in denoised
        }
    container.write(destination, {p: new for p, new in edited.items() if new is not arrays[p]})
    return WriteReport(notes=tuple(dict.fromkeys(notes)))
