"""The one table of device layouts. The general rules, in the folder above, name no device."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from esr_core.recordings.tables.devices import headsets, instruments
from esr_core.recordings.tables.devices.description import Description
from esr_core.recordings.tables.head import Head

_TOP_LINES = 60
_TOP_CHARACTERS = 4000


@dataclass(frozen=True)
class Device:
    """`mark` is sought in the top of the file. A layout without one has neither labels nor
    settings, and is told by its shape. A function gives None if the file is not of its layout."""

    name: str
    mark: str | None
    layout: Description | Callable[[Head], Description | None]


DEVICES = (
    Device("OpenBCI SD card", r"^[0-9A-F]{2}(,[0-9A-F]{6}){8}", headsets.openbci_hexadecimal),
    Device("OpenBCI GUI", r"^\W*OpenBCI|Sample Index\W+EXG Channel 0", headsets.openbci_gui),
    Device("Emotiv TestBench", r"\blabels: ?COUNTER ", headsets.emotiv_testbench),
    Device("EmotivPRO", r"\bEEG\.Counter\b", Description(electrodes=r"EEG\.[A-Z]\w?[\dz]\d?")),
    Device(
        "Muse",
        r"(?i:timestamp).*TP9\W+(RAW_)?AF7\W+(RAW_)?AF8\W+(RAW_)?TP10",
        Description(electrodes=r"(RAW_)?(TP9|AF7|AF8|TP10)", usual_rates=(220, 256)),
    ),
    Device(
        "Unicorn Recorder",
        r"^\W*EEG 1\W.*EEG 8\W+(ACC|Accelerometer) X.*(VALID|Validation)",
        Description(electrodes=r"EEG \d", rate=250.0),
    ),
    Device("OpenSignals", r"\A\W*OpenSignals Text File", instruments.opensignals),
    Device("BIOPAC AcqKnowledge", r"sec/sample\W*\d+ channels?", instruments.acqknowledge),
    Device("LabChart", r"^ChannelTitle=", instruments.labchart),
    Device("Tektronix", r"^\W*Record Length\W", instruments.tektronix),
    Device("Rigol", r"\WStart\W+Increment", instruments.rigol),
    Device("JASCO", r"^XUNITS\W(.*\n)+XYDATA", instruments.jasco),
    Device("Empatica E4", None, instruments.empatica),
    Device("BrainFlow", None, headsets.brainflow),
    Device("Neuroelectrics", None, headsets.neuroelectrics),
    Device("Unicorn", None, headsets.unicorn),
    Device("converted OpenBCI SD card", None, headsets.openbci_card),
)


def describe(head: Head, header: str | None, warnings: list[str]) -> Description:
    """What the first layout that fits tells of the table."""
    lines = range(min(_TOP_LINES, len(head.lines)))
    top = "\n".join(head.text(number)[:_TOP_CHARACTERS] for number in lines)
    is_bare = header != "yes" and "text" not in head.kinds(head.untitled[0])
    for device in DEVICES:
        if not (re.search(device.mark, top, re.MULTILINE) if device.mark else is_bare):
            continue
        if found := device.layout(head) if callable(device.layout) else device.layout:
            if not device.mark:
                warnings.append(f"The table has no labels, and was read as {device.name} data.")
            return found
    return Description()
