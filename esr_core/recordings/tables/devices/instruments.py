"""The layouts of physiological recorders, oscilloscopes and spectrometers."""

import json
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from esr_core.recordings.labels import is_unit
from esr_core.recordings.tables.devices.description import Description, Heading
from esr_core.recordings.tables.head import Head
from esr_core.recordings.tables.values import number_in
from esr_core.recordings.vocabulary import kind_of_label

_SPECTRUM_AXES = {
    "1/CM": Heading("Wavenumber", "1/cm", "axis"),
    "NANOMETERS": Heading("Wavelength", "nm", "axis"),
}


def _settings(head: Head, column: int = 0) -> dict[str, list[str]]:
    """The cells that follow each name in a column. The first line of a name counts."""
    rows = (head.words(number)[column:] for number in reversed(head.filled[:60]))
    return {row[0]: [*row[1:], ""] for row in rows if row}


def _line_with(head: Head, word: str) -> int:
    """The first line that has this cell. A title may stand above a device's own first line."""
    return next((n for n in head.filled[:60] if word in head.words(n)), head.filled[0])


def opensignals(head: Head) -> Description | None:
    """Line 2 is JSON, with an entry for each device whose columns stand side by side."""
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        entries = json.loads(head.text(1).lstrip("# ")).values()
        headings = []
        for device in sorted(entries, key=lambda entry: entry.get("position", 0)):
            sensors = dict(zip(device["label"], device["sensor"], strict=False))
            for label in device["column"]:
                sensor = re.sub("BIT(REV)?$", "", sensors.get(label, ""))
                is_digital = label not in sensors and re.fullmatch(r"[IO]\d|DI", label)
                kind = "trigger" if is_digital else kind_of_label(sensor.replace("XYZ", "ACC"))
                headings.append(Heading(label, "", kind))
        if len(headings) == len(head.value_columns):
            return Description(headings=tuple(headings), start=_opensignals_start(device))
    return None


def _opensignals_start(device: dict[str, str]) -> datetime | None:
    with suppress(KeyError, ValueError):
        return datetime.strptime(f"{device['date']} {device['time']}", "%Y-%m-%d %H:%M:%S.%f")
    return None


def acqknowledge(head: Head) -> Description | None:
    """The number of channels, two lines for each, then perhaps their numbers and their lengths."""
    lines = [head.text(n).strip(' \t\r,;"') for n in range(min(len(head.lines), 300))]
    counts = (re.fullmatch(r"(\d{1,2}) channels?", line) for line in lines)
    at, count = next(((n, int(match[1])) for n, match in enumerate(counts) if match), (0, 0))
    first, timed = at + 1 + 2 * count, len(head.value_columns) - count
    if not count or first + 2 >= len(lines) or timed not in (0, 1):
        return None
    names = lines[at + 1 : first]
    headings = [Heading(*pair) for pair in zip(names[::2], names[1::2], strict=True)]
    time_unit = ""
    if re.search(r"\bCH\d", lines[first]):
        time_unit = head.words(first)[0]
        lengths = [cell for cell in head.cells(first + 1) if cell]
        has_lengths = len(lengths) == count and all(
            re.fullmatch(r"\d+ samples|[1-9]\d+", cell) for cell in lengths
        )
        first += 1 + has_lengths
    return Description(
        headings=(Heading("Time", time_unit),) * timed + (*headings,), first_line=first
    )


def labchart(head: Head) -> Description | None:
    """Rows of settings with a cell for each channel. A comment follows the samples of its row."""
    settings = _settings(head)
    titles = [title for title in settings.get("ChannelTitle=", []) if title]
    before = head.value_columns[-1] + 1 - len(titles)
    if not titles or before not in (0, 1, 2):
        return None
    blank = [""] * len(titles)
    ranges = [cell.partition(" ")[2] for cell in settings.get("Range=", [])] + blank
    named = settings.get("UnitName=", []) + blank
    channels = [Heading(x, named[n].strip("*") or ranges[n]) for n, x in enumerate(titles)]
    times = [Heading("Time", "s"), Heading("Date")][:before]
    start = None
    if settings.get("TimeFormat=", [""])[0] == "StartOfBlock" and before:
        first = next((head.cells(n)[0] for n in head.filled if head.kinds(n)[0] == "number"), "")
        days = number_in(settings.get("ExcelDateTime=", [""])[0])
        with suppress(ValueError, OverflowError):
            start = datetime(1899, 12, 30) + timedelta(days, number_in(first))
    return Description(headings=(*times, *channels, Heading("Comment", "", "marker")), start=start)


def tektronix(head: Head) -> Description | None:
    """For each channel three columns of settings, then time and the samples."""
    columns = head.value_columns
    if columns[0] != 3 or len(columns) % 2:
        return None
    headings = [Heading()] * head.width
    for time, samples in zip(columns[::2], columns[1::2], strict=True):
        settings = {name: cells[0] for name, cells in _settings(head, time - 3).items()}
        unit = settings.get("Horizontal Units", "s")
        headings[time] = Heading("Frequency" if unit == "Hz" else "Time", unit)
        headings[samples] = Heading(settings.get("Source", ""), settings.get("Vertical Units", ""))
    return Description(headings=tuple(headings), first_line=_line_with(head, "Record Length"))


def rigol(head: Head) -> Description | None:
    """Labels over units, and beside them the start and the interval."""
    top = _line_with(head, "Start")
    labels, below = head.words(top), head.words(min(top + 1, len(head.lines) - 1))
    if "Start" not in labels or len(below) < (count := labels.index("Start")) + 2:
        return None
    origin, interval = map(number_in, below[count : count + 2])
    if not (1e-15 < interval < 1e9 and abs(origin) < 1e9):
        return None
    headings = [
        Heading("Sample Index") if label == "X" else Heading(label, unit * is_unit(unit))
        for label, unit in zip(labels[:count], below, strict=False)
    ]
    rate = float(f"{1 / interval:.12g}")
    return Description(headings=tuple(headings), first_line=top + 2, rate=rate, origin=origin)


def jasco(head: Head) -> Description:
    """Settings name the axis and each column of a spectrum."""
    settings = {name: cells[0] for name, cells in _settings(head).items()}
    x = settings.get("XUNITS", "")
    axis = _SPECTRUM_AXES.get(x.upper(), Heading(x.capitalize()))
    names = ["YUNITS", *(f"Y{number}UNITS" for number in range(2, head.width))]
    return Description(headings=(axis, *(Heading(settings.get(name, "")) for name in names)))


def empatica(head: Head) -> Description | None:
    """Line 1 is the start in Unix time and line 2 the rate, in every column."""
    rows = [{number_in(cell) for cell in head.cells(n) if cell} for n in head.untitled[:3]]
    if len(rows) < 3 or len(rows[0]) != 1 or len(rows[1]) != 1:
        return None
    start, rate, first = map(max, rows)
    if not (1e9 < start < 4e9 and 0 < rate <= 4096 and abs(first) < 1e6):
        return None
    # Of its sensors, only the pulse wave has this rate.
    return Description(
        headings=(Heading(kind="ppg" if rate == 64 else "signal"),) * head.filled_width,
        first_line=head.untitled[2],
        rate=rate,
        start=datetime.fromtimestamp(start, UTC),
    )
