"""The layouts of EEG headsets and boards."""

import re

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings.tables.devices.description import Description, Heading, numbered
from esr_core.recordings.tables.head import Head
from esr_core.recordings.timing import unit_since_1970
from esr_core.recordings.unlabelled import is_counter, is_whole
from esr_core.recordings.vocabulary import is_electrode

_INDEX = Heading("Sample Index")
_STAMP = Heading("Timestamp")
_MARKER = Heading("Marker")
_ACCELEROMETER = numbered("Accel Channel", range(3), "", "motion")
_CYTON_RATES = (125, 250, 500, 1000)
# By a file's columns up to its time stamp: the board's EEG channels, and its rates.
_BRAINFLOW_BOARDS = {
    6: (4, (250, 256)),
    7: (4, (250, 256)),
    14: (4, (200,)),
    23: (8, _CYTON_RATES),
    31: (16, _CYTON_RATES),
}
_UNICORN = [
    *numbered("EEG", range(1, 9), "uV", "eeg"),
    *numbered("Accelerometer", "XYZ", "g", "motion"),
    *numbered("Gyroscope", "XYZ", "deg/s", "motion"),
    *map(Heading, ("Battery", "Counter", "Validation")),
]


def _board(count: int) -> list[Heading]:
    return [_INDEX, *numbered("EXG Channel", range(count), "uV", "eeg")]


def _auxiliary(count: int) -> list[Heading]:
    return numbered("Aux", range(count), "", "auxiliary")


def _is_stamp(head: Head, column: int) -> bool:
    return head.clocks[column] or unit_since_1970(head.numbers(column)) is not None


def openbci_hexadecimal(head: Head) -> None:
    if any(re.search(r",\d{0,5}[A-F]", line) for line in head.lines):
        raise EsrError(
            "The file is an OpenBCI SD card recording in hexadecimal. Convert it to microvolts "
            "with the OpenBCI GUI, and open the file that this gives."
        )


def openbci_gui(head: Head) -> Description:
    if "text" in head.kinds(head.filled[0]):
        return Description(electrodes=r"E[EX]G.*", usual_rates=(200, *_CYTON_RATES))
    stamps = [column for column in range(head.width) if _is_stamp(head, column)]
    before = min(stamps, default=head.width)
    stated = re.search(r"Number of channels = (\d{1,3})", "\n".join(head.lines[: head.filled[0]]))
    fitting = next((n for n in (16, 8, 4) if before == n + 1 or before >= n + 4), before - 1)
    known = [*_board(int(stated[1]) if stated else fitting), *_ACCELEROMETER]
    known += _auxiliary(head.width)
    return Description(
        headings=tuple(_STAMP if n in stamps else known[n] for n in range(head.width))
    )


def openbci_card(head: Head) -> Description | None:
    """A counter and the channels, with the accelerometer on some rows only."""
    widths = {len(head.grid.split(head.lines[n].rstrip(",;\t\r\4 "))) for n in head.untitled[:-1]}
    if widths not in ({9, 12}, {17, 20}) or not is_counter(head.numbers(0)):
        return None
    return Description(headings=(*_board(min(widths) - 1), *_ACCELEROMETER), rate=250.0)


def brainflow(head: Head) -> Description | None:
    """A packet number, the channels, other sensors, Unix time and, in newer files, a marker."""
    ends = [width for width in (head.filled_width - 1, head.filled_width) if width > 5]
    width = next((end for end in ends if unit_since_1970(head.numbers(end - 1)) == "s"), 0)
    first = head.cells(head.untitled[0])
    as_written = all(re.fullmatch(r"-?\d+\.\d{6}", cell) for cell in first if cell)
    if width == len(_UNICORN) + 1 and is_counter(head.numbers(15)):
        return Description(headings=(*_UNICORN, _STAMP, _MARKER)[: head.filled_width], rate=250.0)
    if width not in _BRAINFLOW_BOARDS or not is_whole(head.numbers(0)):
        return None
    if not (as_written or (width > 7 and is_counter(head.numbers(0)))):
        return None
    count, rates = _BRAINFLOW_BOARDS[width]
    known = [*_board(count), *(_ACCELEROMETER if width > 7 else []), *_auxiliary(width)]
    headings = (*known[: width - 1], _STAMP, _MARKER)
    return Description(headings=headings[: head.filled_width], usual_rates=rates)


def neuroelectrics(head: Head) -> Description | None:
    """Nanovolts, perhaps the accelerometer, a marker and Unix time in milliseconds."""
    count = next((n for n in (8, 20, 32) if head.filled_width - n in (2, 5)), None)
    if not count or unit_since_1970(head.numbers(head.filled_width - 1)) != "ms":
        return None
    first, marker = head.numbers(0), head.numbers(head.filled_width - 2)
    if is_counter(first) or not (np.std(first) > 500 and np.mean(marker == 0) > 0.5):
        return None
    motion = numbered("Accelerometer", "XYZ", "mm/s²", "motion")[: head.filled_width - count - 2]
    channels = numbered("Channel", range(1, count + 1), "nV", "eeg")
    return Description(headings=(*channels, *motion, _MARKER, _STAMP), usual_rates=(500,))


def unicorn(head: Head) -> Description | None:
    if head.filled_width != len(_UNICORN) or not is_counter(head.numbers(15)):
        return None
    is_flag = np.isin(head.numbers(16), (0, 1)).all()
    return Description(headings=tuple(_UNICORN), rate=250.0) if is_flag else None


def emotiv_testbench(head: Head) -> Description | None:
    """All labels are in one cell of the first line."""
    listed = re.search(r'labels: ?([^,;\t"]*)', head.text(head.filled[0]))
    if not listed or len(labels := listed[1].split()) < len(head.value_columns):
        return None
    headings = [Heading(x, "uV", "eeg") if is_electrode(x) else Heading(x) for x in labels]
    return Description(headings=tuple(headings), first_line=head.filled[0] + 1)
