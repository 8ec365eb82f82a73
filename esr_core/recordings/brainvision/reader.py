"""A BrainVision set as a recording whose samples are read on demand."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import PurePosixPath
from typing import BinaryIO

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.brainvision.layout import check_readable, stored_lanes
from esr_core.recordings.brainvision.text import Settings, cells, number
from esr_core.recordings.building import joined_segments
from esr_core.recordings.companions import Companion
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.lanes import Lane, rewrite_lanes
from esr_core.recordings.model import Annotation, Recording, Replacements, SetRewriter, WriteReport
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source

_NEW_SEGMENT = "New Segment"


@dataclass(frozen=True)
class _Marker:
    """`place` counts samples from 0."""

    kind: str
    description: str
    place: float
    size: float
    date: str


def companions(source: Source) -> list[Companion]:
    """The file of samples, and that of markers if there is one."""
    return _named_in(Settings(source), source)


def read_brainvision(source: Source, options: ReadOptions) -> Recording:
    header, warnings = Settings(source), list[str]()
    if "marker infos" in header.sections or b"marker file" in source.read(0, 70).lower():
        raise EsrError("The file holds BrainVision markers. Open the .vhdr file that names it.")
    check_readable(header)
    described = _described_channels(header)
    for_data, *for_markers = _named_in(header, source)
    data = for_data.open(source, warnings)
    stored = stored_lanes(header, data, len(described), warnings)
    lanes = [replace(lane, gain=each[2]) for lane, each in zip(stored, described, strict=True)]
    marker_file = None
    for companion in for_markers:
        if companion.found(source):
            marker_file = Settings(companion.open(source, warnings))
        else:
            warnings.append(f"{companion.missing(source)} There are no annotations without it.")
    markers = _markers(marker_file, warnings) if marker_file else []
    interval = number(header.get("SamplingInterval"))
    stated = float(f"{1e6 / interval:.12g}") if 1e-3 < interval < 1e15 else None
    rate = settle_rate(stated, options.rate, warnings)
    starts = [marker for marker in markers if marker.kind == _NEW_SEGMENT]
    segments = joined_segments([marker.place for marker in starts], len(lanes[0]), rate)
    if len(segments) > 1:
        warnings.append(f"The recording's {len(segments):,} segments are denoised apart.")
    endings = (for_data.ending, ".vmrk")[: 2 if marker_file else 1]
    return Recording(
        with_kinds(
            lane.channel(data, label, unit, rate, segments)
            for lane, (label, unit, _) in zip(lanes, described, strict=True)
        ),
        "BrainVision",
        _annotations(markers, rate) if rate else (),
        tuple(warnings),
        _date(starts[0].date) if starts and starts[0].place <= 0 else None,
        _set=SetRewriter(endings, partial(_rewrite, header, marker_file, data, lanes, endings[0])),
    )


def _named_in(header: Settings, source: Source) -> list[Companion]:
    stem = PurePosixPath(source.name).stem
    data, markers = (header.get(key).replace("$b", stem) for key in ("DataFile", "MarkerFile"))
    return [Companion(data, ".eeg"), *([Companion(markers, ".vmrk")] if markers else [])]


def _described_channels(header: Settings) -> list[tuple[str, str, float]]:
    """Each channel's label, unit and resolution."""
    count, entries = header.count("NumberOfChannels"), header.sections.get("channel infos", {})
    limits.check(count, limits.CHANNELS, "channels")
    if count == 0:
        raise EsrError("The BrainVision header gives no NumberOfChannels.")
    if entries and not all(f"ch{index + 1}" in entries for index in range(count)):
        raise EsrError(f"The header claims {count} channels, but does not describe each of them.")
    described = []
    for index in range(count):
        label, _, resolution, unit = cells(entries.get(f"ch{index + 1}", ""), 4)
        gain = number(resolution or "1")
        if not 1e-100 < abs(gain) < 1e100:
            raise EsrError(f"The resolution of channel {index + 1} reads {resolution[:40]!r}.")
        described.append((label or f"Channel {index + 1}", unit or "µV", gain))
    return described


def _markers(file: Settings, warnings: list[str]) -> list[_Marker]:
    entries = [cells(entry, 6) for entry in file.sections.get("marker infos", {}).values()]
    limits.check(len(entries), limits.ANNOTATIONS, "annotations")
    markers = [
        _Marker(kind, description, number(place) - 1, number(size), date)
        for kind, description, place, size, _, date in entries
        if abs(number(place)) < 1e15
    ]
    if damaged := len(entries) - len(markers):
        warnings.append(f"{damaged:,} damaged entries among the markers could not be read.")
    return sorted(markers, key=lambda marker: marker.place)


def _annotations(markers: Sequence[_Marker], rate: float) -> tuple[Annotation, ...]:
    return tuple(
        Annotation(
            each.place / rate,
            each.size / rate if 0 < each.size < 1e15 else None,
            f"{each.kind}/{each.description}",
        )
        for each in markers
        if each.kind != _NEW_SEGMENT or each.place > 0
    )


def _date(text: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime(text, "%Y%m%d%H%M%S%f")
    return None


def _rewrite(
    header: Settings,
    markers: Settings | None,
    data: Source,
    lanes: Sequence[Lane],
    ending: str,
    files: Sequence[BinaryIO],
    stem: str,
    denoised: Replacements,
) -> WriteReport:
    names = {"DataFile": stem + ending}
    if markers:
        files[1].write(markers.renamed(names))
        names["MarkerFile"] = f"{stem}.vmrk"
    files[-1].write(header.renamed(names))
    return rewrite_lanes(data, lanes, files[0], denoised)
