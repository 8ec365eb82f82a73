"""The fields of an EDF or BDF header that an output may change."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import BinaryIO

from esr_core.recordings.edf.header import PATIENT, SIGNAL_FIELDS, Header, field_offset
from esr_core.recordings.model import Channel


def as_ascii(text: str) -> str:
    """Text as a header may hold it."""
    plain = unicodedata.normalize("NFKD", text.replace("°", "deg")).replace("μ", "u")
    return "".join(c if " " <= c <= "~" else "?" for c in plain if not unicodedata.combining(c))


def note_prefilters(
    destination: BinaryIO, header: Header, channels: Sequence[Channel], texts: Mapping[int, str]
) -> None:
    """Add to the channels' prefiltering fields. The old words that no longer fit give way."""
    places, width = list(header.channels), SIGNAL_FIELDS["prefilter"]
    for index, text in texts.items():
        old, new = as_ascii(channels[index].prefilter), as_ascii(text).strip()[:width]
        while len(joined := f"{old} {new}".strip()) > width:
            old = old.rpartition(" ")[0].rstrip()
        destination.seek(field_offset("prefilter", places[index], len(header.signals)))
        destination.write(joined.encode().ljust(width))


def blank_patient(destination: BinaryIO, header: Header) -> None:
    """Replace who was recorded, and by whom, with the X that EDF+ has for "unknown"."""
    # Readers check this date against the header's own, so it stays.
    dated = re.match(rb"Startdate \d\d-[A-Z]{3}-\d{4}", header.recording_field)
    destination.seek(PATIENT.start)
    destination.write(b"X X X X".ljust(80))
    destination.write(((dated[0] if dated else b"Startdate X") + b" X X X").ljust(80))
