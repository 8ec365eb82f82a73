"""What the readers of FIF and GDF take from MNE."""

from datetime import datetime, timedelta
from typing import Any

from esr_core.recordings import limits
from esr_core.recordings.model import Annotation


def annotations_of(raw: Any) -> tuple[Annotation, ...]:
    notes = raw.annotations
    limits.check(len(notes), limits.ANNOTATIONS, "annotations")
    found = (
        Annotation(
            round(float(onset - raw.first_time), 6), round(float(lasts), 6) or None, str(text)
        )
        for onset, lasts, text in zip(notes.onset, notes.duration, notes.description, strict=True)
        if abs(onset) + lasts < 1e15
    )
    # MNE marks a skip anew beside the mark that it stored.
    return tuple(dict.fromkeys(found))


def start_of(raw: Any) -> datetime | None:
    """The first sample's time, which may be later than the measurement's."""
    date = raw.info["meas_date"]
    if date and raw.info.get("utc_offset"):
        date = date.astimezone(datetime.strptime(raw.info["utc_offset"], "%z").tzinfo)
    return date and date + timedelta(seconds=float(raw.first_time))
