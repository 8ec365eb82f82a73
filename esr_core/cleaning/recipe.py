"""Which steps of cleaning are on, and which repairs the user has taken back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from esr_core.cleaning.events import KINDS, Event
from esr_core.cleaning.spectra import MAINS
from esr_core.errors import EsrError
from esr_core.support.checks import number, one_of

MODES = ("careful", "strong")
LOWEST_HIGHPASS = 0.01


@dataclass(frozen=True, kw_only=True)
class Undo:
    """Takes back the repairs that match all that is given.

    Parameters
    ----------
    kind : an event's kind, such as "blink".
    channel : only this channel is restored.
    at : a time in seconds inside one repair.

    Examples
    --------
    >>> Undo(kind="blink", at=12.5)
    Undo(kind='blink', channel=None, at=12.5)
    """

    kind: str | None = None
    channel: str | None = None
    at: float | None = None

    def __post_init__(self) -> None:
        if self.kind is not None:
            one_of(self.kind, "kind of repair", KINDS)
        if not isinstance(self.channel, str | None):
            raise EsrError(f"The channel of an undo must be a name, not {self.channel!r}.")
        if self.at is not None:
            object.__setattr__(self, "at", number(self.at, "The time of an undo", low=-1e18))
        if (self.kind, self.channel, self.at) == (None, None, None):
            raise EsrError("An undo needs a kind, a channel or a time.")

    def covers(self, event: Event) -> bool:
        """Whether the event is of this kind and at this time, on whatever channel."""
        on_time = self.at is None or event.onset <= self.at < event.end
        return on_time and self.kind in (None, event.kind)


@dataclass(frozen=True, kw_only=True)
class Cleaning:
    """The options of `clean_eeg`, checked. With one in `Settings`, a whole file is cleaned.

    Parameters
    ----------
    artefacts : "careful", "strong" or None.
    highpass : the edge in Hz below which drift is removed, or None.
    notch : 50, 60, "auto" or None.
    noise, glitches, repair_channels : whether to take each of these steps.
    bad : channels to rebuild in any case.
    undo : repairs to leave out.

    Examples
    --------
    >>> Cleaning(artefacts="strong", bad=["T8"]).bad
    ('T8',)
    """

    artefacts: str | None = "careful"
    highpass: float | None = 0.5
    notch: str | int | None = "auto"
    noise: bool = True
    glitches: bool = True
    repair_channels: bool = True
    bad: Sequence[str] = ()
    undo: Sequence[Undo] = ()

    def __post_init__(self) -> None:
        if self.artefacts is not None:
            one_of(self.artefacts, "way to remove artefacts", MODES)
        for name in ("noise", "glitches", "repair_channels"):
            if not isinstance(value := getattr(self, name), bool):
                raise EsrError(f"{name} must be true or false, not {value!r}.")
        if self.notch not in (None, "auto", *MAINS):
            raise EsrError(f'notch must be "auto", 50, 60 or None, not {self.notch!r}.')
        if not all(isinstance(name, str) for name in _listed(self.bad, "bad")):
            raise EsrError(f"bad must be a list of channel names, not {self.bad!r}.")
        # One spelling for each value, so that equal recipes compare and print as equal.
        tidy: dict[str, object] = {
            "bad": tuple(dict.fromkeys(self.bad)),
            "undo": tuple(dict.fromkeys(map(_undo, _listed(self.undo, "undo")))),
        }
        if self.highpass is not None:
            tidy["highpass"] = number(self.highpass, "highpass", low=LOWEST_HIGHPASS)
        if self.notch not in (None, "auto"):
            tidy["notch"] = int(self.notch or 0)
        for name, value in tidy.items():
            object.__setattr__(self, name, value)


def _listed(given: object, name: str) -> Sequence[object]:
    if not isinstance(given, list | tuple):
        raise EsrError(f"{name} must be a list, not {given!r}.")
    return given


def _undo(given: object) -> Undo:
    """An undo as it is, from its fields as a settings file has them, or of one event."""
    if isinstance(given, Undo):
        return given
    if isinstance(given, Event):
        channel = given.channels[0] if given.kind == "channel" else None
        middle = None if channel else given.onset + given.duration / 2
        return Undo(kind=given.kind, channel=channel, at=middle)
    if not isinstance(given, Mapping):
        raise EsrError(f"An undo must give a kind, a channel or a time, not be {given!r}.")
    for name in given:
        one_of(name, "part of an undo", [each.name for each in fields(Undo)])
    return Undo(**given)
