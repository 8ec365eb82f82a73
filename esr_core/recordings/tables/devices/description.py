"""What a device's layout tells that its file does not spell out."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Heading:
    """A column's label, unit and kind. The kind "signal" leaves that to the general rules."""

    label: str = ""
    unit: str = ""
    kind: str = "signal"


@dataclass(frozen=True, kw_only=True)
class Description:
    """Whatever is left out here is found by the general rules.

    `headings` take the place of a header. In a file that has one, `electrodes` matches the labels
    of EEG in microvolts. `rate` counts as stated in the file, but one of the `usual_rates` only
    if the stamps come near it. `origin` is the time of the first sample, in seconds.
    """

    headings: tuple[Heading, ...] = ()
    electrodes: str | None = None
    first_line: int | None = None
    rate: float | None = None
    usual_rates: tuple[float, ...] = ()
    start: datetime | None = None
    origin: float = 0.0


def numbered(name: str, numbers: Iterable[object], unit: str, kind: str) -> list[Heading]:
    return [Heading(f"{name} {number}", unit, kind) for number in numbers]
