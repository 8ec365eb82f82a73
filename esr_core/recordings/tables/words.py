"""Columns of words: markers and remarks, which become annotations."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.kinds import LEFT_ALONE
from esr_core.recordings.model import Annotation, Channel
from esr_core.recordings.tables.columns import Body, Column
from esr_core.recordings.tables.grid import Grid, Integers


def read_events(
    body: Body, time: Column | None, grid: Grid, warnings: list[str]
) -> list[tuple[int, str]]:
    """The line and the word, wherever a column of words changes to a new one."""
    events: list[tuple[int, str]] = []
    for column in body.columns:
        expected = column.named_kind in LEFT_ALONE
        if column.is_numeric and not (column.holds_codes and column.is_text.any()):
            continue
        if not column.is_text.any():
            if column.label and not expected:
                warnings.append(f"The {column.name} is empty and is not a channel.")
            continue
        texts, rows = pa.concat_arrays(column.texts), np.flatnonzero(column.is_text)
        codes = pc.dictionary_encode(texts).indices.to_numpy()
        if time and _names_channels_in_turn(codes, time):
            raise EsrError(
                f"The {column.name} names another channel on each row of one time. "
                "Pivot the table so that each channel has its own column."
            )
        if not expected:
            example = grid.plain(texts[0].as_py())[:40]
            warnings.append(
                f"The {column.name} holds text, such as {example!r}, and is no channel."
            )
        new = np.flatnonzero((np.diff(codes, prepend=-1) != 0) | (np.diff(rows, prepend=-2) > 1))
        is_constant = len(new) == 1 and column.is_text.all()
        names_rows = not column.holds_codes and len(new) > max(10, 0.9 * len(body.lines))
        if is_constant or names_rows:
            continue
        if len(events) + len(new) > limits.ANNOTATIONS:
            warnings.append(
                f"The {len(new):,} events of {column.name} pass the limit of "
                f"{limits.ANNOTATIONS:,} annotations. Only the file's own format keeps them."
            )
            continue
        words = map(grid.plain, texts.take(new).to_pylist())
        events += zip(body.lines[rows[new]].tolist(), words, strict=True)
    return sorted(events)


def _names_channels_in_turn(codes: Integers, time: Column) -> bool:
    count = int(codes.max()) + 1
    cycles = 1 < count <= len(time.values) // 2 and len(codes) == len(time.values)
    return bool(
        cycles and (codes[count:] == codes[:-count]).all() and time.values[0] == time.values[1]
    )


def drop_event_rows(body: Body, channels: list[Column], events: list[tuple[int, str]]) -> None:
    """Some programs give an event a row of its own, which holds a time but is not a sample."""
    alone = np.isin(body.lines, [line for line, _ in events])
    for column in channels:
        alone &= np.isnan(column.values) & ~column.is_text
    body.keep(~alone)


def annotations_of(
    events: list[tuple[int, str]], lines: Integers, channel: Channel, warnings: list[str]
) -> tuple[Annotation, ...]:
    if events and channel.rate is None:
        warnings.append(
            "Without a rate, events have no time. Only the file's own format keeps them."
        )
    if not events or channel.rate is None:
        return ()
    rows = np.searchsorted(lines[:-1], [line for line, _ in events])
    onsets = channel.times()[rows].tolist()
    return tuple(Annotation(at, None, word) for at, (_, word) in zip(onsets, events, strict=True))
