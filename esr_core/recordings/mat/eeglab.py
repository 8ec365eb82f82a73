"""EEGLAB's datasets, with their samples inside the .set file or in an .fdt file beside it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.building import joined_segments, numbered_labels
from esr_core.recordings.companions import Companion
from esr_core.recordings.declared import declared_kind
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.lanes import Lane, matrix_lanes, rewrite_lanes
from esr_core.recordings.matrices import Matrices
from esr_core.recordings.model import Annotation, Recording, Replacements, SetRewriter, WriteReport
from esr_core.recordings.options import OptionNeeded, ReadOptions, settle_rate
from esr_core.recordings.source import Source
from esr_core.recordings.variables import Container, Entry, rewrite_variables

# The fields are variables, or are in a struct, in a struct within that, or in ALLEEG.
_NEAR_THE_TOP = re.compile(r"(ALLEEG\(\d+\)|\w+(\.EEG)?)(\.\w+)?")
_UNIT = "µV"


@dataclass(frozen=True)
class Dataset:
    """`fields` are named without the `prefix` of their paths."""

    container: Container
    prefix: str
    fields: dict[str, Entry]

    def value(self, name: str) -> Any:
        return self.container.load(self.prefix + name).item()

    def count(self, name: str) -> int:
        value = float(self.value(name)) if name in self.fields else 1.0
        if not (1 <= value < 2**40 and value.is_integer()):
            raise EsrError(f"The dataset's {name} is {value:g}, which is not a count.")
        return int(value)

    def companion(self) -> Companion | None:
        if "data" not in self.fields:
            raise EsrError("The EEGLAB dataset holds no samples, and names no file of them.")
        return Companion(self.value("data"), ".fdt") if self.fields["data"].is_text else None

    def records(self, name: str, fields: str) -> dict[int, dict[str, Any]]:
        """Some fields of an array of structs, by each struct's number. Empty ones are left out."""
        home = re.escape(self.prefix + name)
        field = re.compile(rf"{home}(?:\((\d+)\))?\.({fields})")
        above = "|".join(re.escape(self.prefix[:n]) for n, c in enumerate(self.prefix) if c == ".")
        found: dict[int, dict[str, Any]] = {}
        for entry in self.container.entries(re.compile(f"{above}|{home}|{field.pattern}")):
            if match := field.fullmatch(entry.path):
                value = self.container.load(entry.path).flat[0].item()
                found.setdefault(int(match[1] or 1), {})[match[2]] = value
        return found


def find_dataset(container: Container, variable: str | None) -> Dataset | None:
    """The dataset, unless there is none or `variable` asks for something else."""
    entries = {entry.path: entry for entry in container.entries(_NEAR_THE_TOP)}
    prefixes = [path[:-6] for path in entries if re.fullmatch(r"(.*\.)?nbchan", path)]
    prefixes = [prefix for prefix in prefixes if {f"{prefix}pnts", f"{prefix}srate"} <= {*entries}]
    choices = {f"{prefix}data": prefix for prefix in prefixes}
    if variable is None and len(choices) > 1:
        raise OptionNeeded("The file holds several EEGLAB datasets.", "variable", choices)
    prefix = next((choices[path] for path in choices if variable in (None, path)), None)
    if prefix is None:
        return None
    own = {path.removeprefix(prefix): e for path, e in entries.items() if path.startswith(prefix)}
    return Dataset(container, prefix, own)


def read_eeglab(source: Source, dataset: Dataset, options: ReadOptions) -> Recording:
    count, points, epochs = map(dataset.count, ("nbchan", "pnts", "trials"))
    limits.check(count, limits.CHANNELS, "channels")
    limits.check(epochs, limits.SEGMENTS, "epochs")
    length, stated = points * epochs, float(dataset.value("srate"))
    warnings = [f"The {epochs:,} epochs are denoised one by one."] * (epochs > 1)
    rate = settle_rate(stated if 1e-9 < stated < 1e12 else None, options.rate, warnings)
    events = _events(dataset)
    cuts = [at for at, _, text in events if text == "boundary" and epochs == 1]
    segments = joined_segments([*range(0, length, points), *cuts], length, rate)
    if cuts and len(segments) > 1:
        warnings.append(f"The {len(segments):,} parts between boundary events are denoised apart.")
    if "icaact" in dataset.fields:
        warnings.append("The stored ICA activations are not changed. Recompute them in EEGLAB.")
    places = dataset.records("chanlocs", "labels|type")
    labels = [
        _text(places.get(number, {}).get("labels", "")) or numbered
        for number, numbered in enumerate(numbered_labels(count), start=1)
    ]
    if companion := dataset.companion():
        data = companion.open(source, warnings)
        _check_size(data.size / 4, data.name, count, length)
        # Before .fdt there was .dat, which is transposed.
        lanes = matrix_lanes("<f4", count, length, interleaved=companion.ending.lower() != ".dat")
        channels = [
            lane.channel(data, label, _UNIT, rate, segments)
            for lane, label in zip(lanes, labels, strict=True)
        ]
        write = partial(_rewrite_pair, dataset, data, lanes, companion.ending)
        recording = Recording((), "EEGLAB", _set=SetRewriter((companion.ending,), write))
    else:
        entry = dataset.fields["data"]
        if entry.shape[0] != count and count > 1:
            raise EsrError(f"The dataset has {count} channels, but samples of shape {entry.shape}.")
        _check_size(math.prod(entry.shape), "The array of samples", count, length)
        matrix = dataset.container.load(entry.path).reshape(count, length, order="F")
        matrices = Matrices({entry.path: matrix}, 0, has_codes=False)
        channels = matrices.plain_channels(labels, _UNIT, rate, segments)
        format = "MAT" if source.name.lower().endswith(".mat") else "EEGLAB"
        recording = Recording(
            (), format, _rewrite=partial(rewrite_variables, dataset.container, matrices)
        )
    return replace(
        recording,
        channels=with_kinds(
            replace(channel, kind=declared_kind(places.get(number, {}).get("type"), channel.label))
            for number, channel in enumerate(channels, start=1)
        ),
        annotations=tuple(
            Annotation(at / rate, lasts / rate if lasts > 0 else None, text)
            for at, lasts, text in events
            if rate
        ),
        warnings=tuple(warnings),
    )


def _check_size(held: float, holder: str, count: int, length: int) -> None:
    if held != count * length:
        raise EsrError(
            f"{holder} holds {held:,.0f} values, but the dataset has {count} channels of "
            f"{length:,} samples. It is cut off, or belongs to another dataset."
        )


def _text(value: str | float) -> str:
    return value.strip() if isinstance(value, str) else f"{value:.15g}"


def _events(dataset: Dataset) -> list[tuple[float, float, str]]:
    """Each event's place from 0 and its length, in samples, and its type."""
    records = dataset.records("event", "type|latency|duration").values()
    limits.check(len(records), limits.ANNOTATIONS, "annotations")
    events = []
    for event in records:
        at, lasts = (
            value if isinstance(value := event.get(name), int | float) else math.nan
            for name in ("latency", "duration")
        )
        if abs(at) < 1e15:
            text = _text(event.get("type", ""))
            # A boundary's duration is that of what was cut out.
            events.append((at - 1.0, lasts if lasts < 1e15 and text != "boundary" else 0, text))
    return sorted(events, key=lambda event: event[0])


def _rewrite_pair(
    dataset: Dataset,
    data: Source,
    lanes: Sequence[Lane],
    ending: str,
    files: Sequence[BinaryIO],
    stem: str,
    denoised: Replacements,
) -> WriteReport:
    report = rewrite_lanes(data, lanes, files[0], denoised)
    naming = [f for f in ("data", "datfile") if f in dataset.fields and dataset.fields[f].is_text]
    renamed = [field for field in naming if dataset.value(field) != stem + ending]
    dataset.container.write(
        files[1], {dataset.prefix + f: np.array(stem + ending) for f in renamed}
    )
    return report
