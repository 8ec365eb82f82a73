"""Bytes to `Recording` and back. docs/formats.md describes each format and the limits."""

from esr_core.recordings.building import recording_from_arrays
from esr_core.recordings.exports import spreadsheet_text
from esr_core.recordings.filesets import FileSet, file_set, find_recordings
from esr_core.recordings.formats import COMPANION_SUFFIXES, SUFFIXES
from esr_core.recordings.labels import microvolts_per_unit
from esr_core.recordings.model import Annotation, Axis, Channel, Recording, Segment, WriteReport
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.outputs import split_name
from esr_core.recordings.reading import read_recording
from esr_core.recordings.writing import FORMATS, output_names, write_recording

__all__ = [
    "COMPANION_SUFFIXES",
    "FORMATS",
    "SUFFIXES",
    "Annotation",
    "Axis",
    "Channel",
    "FileSet",
    "OptionNeeded",
    "ReadOptions",
    "Recording",
    "Segment",
    "WriteReport",
    "file_set",
    "find_recordings",
    "microvolts_per_unit",
    "output_names",
    "read_recording",
    "recording_from_arrays",
    "split_name",
    "spreadsheet_text",
    "write_recording",
]
