"""Bytes to `Recording` and back. docs/formats.md describes each format and the limits."""

from esr_core.recordings.building import recording_from_arrays
from esr_core.recordings.exports import spreadsheet_text
from esr_core.recordings.labels import microvolts_per_unit
from esr_core.recordings.model import Annotation, Axis, Channel, Recording, Segment, WriteReport
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.reading import SUFFIXES, read_recording
from esr_core.recordings.writing import FORMATS, write_recording

__all__ = [
    "FORMATS",
    "SUFFIXES",
    "Annotation",
    "Axis",
    "Channel",
    "OptionNeeded",
    "ReadOptions",
    "Recording",
    "Segment",
    "WriteReport",
    "microvolts_per_unit",
    "read_recording",
    "recording_from_arrays",
    "spreadsheet_text",
    "write_recording",
]
