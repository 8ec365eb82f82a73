"""What `clean_eeg` returns."""

from dataclasses import dataclass, field

from esr_core.cleaning.events import Event, describe, repaired_channels
from esr_core.support.checks import FloatArray


@dataclass(frozen=True, eq=False)
class CleanResult:
    """The cleaned signal, and what was done to get it.

    `events` are the repairs in order of time, and `undone` those that an undo took back. `hum` and
    `highpass` are the frequencies in Hz that were filtered, or None.
    """

    signal: FloatArray = field(repr=False)
    events: tuple[Event, ...] = field(default=(), repr=False)
    undone: tuple[Event, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    hum: int | None = None
    highpass: float | None = None

    @property
    def bad_channels(self) -> tuple[str, ...]:
        """The channels that were rebuilt from the others, for some or all of the time."""
        return repaired_channels(self.events)

    @property
    def summary(self) -> str:
        return describe(self.events, hum=self.hum, highpass=self.highpass)
