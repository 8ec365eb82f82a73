"""The columns of a table that are channels."""

from dataclasses import replace

import numpy as np

from esr_core.recordings.building import array_channel
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.missing import missing_codes
from esr_core.recordings.model import Channel
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.tables import roles
from esr_core.recordings.tables.columns import Column


def channel_columns(
    numeric: list[Column], times: list[Column], options: ReadOptions, warnings: list[str]
) -> list[Column]:
    """All but times and counts of rows. Their codes for a missing value become NaN."""
    axes = {column for column in numeric if column.clock}
    if options.time_column != "none":
        axes |= {*times, *(column for column in numeric if roles.is_index(column, numeric))}
    guessed = [c.name for c in numeric if c in axes and not c.label and not c.clock]
    if guessed and options.time_column is None:
        warnings.append(
            f"The steadily rising {' and '.join(guessed)} was taken for time, an axis or a count "
            "of rows. To read it as a channel, set the option time_column to 'none'."
        )
    columns = [column for column in numeric if column not in axes]
    if not columns:
        cause = " ".join(["The table has no numbers but times or a count of rows.", *warnings[-3:]])
        raise OptionNeeded(cause, "time_column", ["none"])
    coded = []
    for column in columns:
        if not column.holds_codes and (codes := missing_codes(column.values)):
            column.values[np.isin(column.values, codes)] = np.nan
            coded.append(f"{' and '.join(f'{code:.10g}' for code in codes)} in {column.name}")
    if coded:
        warnings.append(f"Codes for a missing value stay as written: {_listed(coded)}.")
    return columns


def channels_of(
    columns: list[Column], stated_unit: str, has_time: bool, warnings: list[str]
) -> tuple[Channel, ...]:
    """A channel for each column, as yet without a rate."""
    plain = (
        replace(array_channel(c.values, c.label or f"Channel {n}", c.unit, None), kind=c.kind)
        for n, c in enumerate(columns, start=1)
    )
    channels = with_kinds(plain, by_values=True, has_time=has_time)
    holed = [
        f"{missing:,} in {channel.label}"
        for channel, column in zip(channels, columns, strict=True)
        if not channel.left_alone and (missing := np.count_nonzero(np.isnan(column.values)))
    ]
    if holed:
        warnings.append(f"Some cells hold no sample and stay missing: {_listed(holed)}.")
    return tuple(c if c.unit or c.left_alone else replace(c, unit=stated_unit) for c in channels)


def _listed(items: list[str]) -> str:
    return ", ".join(items[:5]) + ", and more" * (len(items) > 5)
