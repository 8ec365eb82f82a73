"""Everything that decides the bytes of a denoised file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from esr_core.cleaning import Cleaning
from esr_core.errors import EsrError
from esr_core.methods import find_method
from esr_core.pipeline.request import make_request
from esr_core.recordings import Recording
from esr_core.support.checks import number, one_of
from esr_core.wavelets.transform import BOUNDARIES
from esr_core.workbench import setting_checks as checks

_VERSIONS = (1, 2)
_SINCE_VERSION_2 = ("cleaning", "joint", "band")
_RELATIVE = ("alpha_shift", "beta_factor", "lam_factor")
_LONGEST_JSON = 2**20


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a recording is read, denoised and written. docs/settings.md describes each field.

    Parameters
    ----------
    method, strength, sigma, wavelet, boundary, joint, band
        As for `denoise`.
    options : mapping
        The method's own options.
    notch : int, optional
        50 or 60, to remove mains hum first.
    channels : list of str, optional
        The names of the channels to change. By default all signals, or with `cleaning` all EEG.
    first_samples : int, optional
        Change only so many samples of each channel, and copy the rest.
    reading : mapping
        Options of `read_recording`.
    format, anonymize
        As for `write_recording`.
    cleaning : Cleaning, optional
        The steps of `clean_eeg`. Without it, only noise is removed.

    Examples
    --------
    >>> from esr_core import Cleaning, Settings
    >>> settings = Settings(cleaning=Cleaning(highpass=1), reading={"rate": 250})
    >>> Settings.from_json(settings.to_json()) == settings
    True
    """

    method: str = "adaptive"
    strength: float = 1.0
    sigma: float | str | None = None
    wavelet: str | None = None
    boundary: str = "symmetric"
    options: Mapping[str, Any] = field(default_factory=dict)
    notch: int | None = None
    channels: Sequence[str] | None = None
    first_samples: int | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    format: str | None = None
    anonymize: bool = False
    cleaning: Cleaning | None = None
    joint: bool = False
    band: float | None = None

    def __post_init__(self) -> None:
        find_method(self.method)
        one_of(self.boundary, "boundary", BOUNDARIES)
        for name in ("anonymize", "joint"):
            if not isinstance(value := getattr(self, name), bool):
                raise EsrError(f"{name} must be true or false, not {value!r}.")
        # One spelling for each value, so that equal settings compare and print as equal.
        tidy: dict[str, Any] = {
            "strength": number(self.strength, "strength"),
            "options": checks.checked_options(self.method, self.options),
            "reading": checks.checked_reading(self.reading),
        }
        for name, check in checks.UNLESS_NONE.items():
            if (value := getattr(self, name)) is not None:
                tidy[name] = check(value)
        if self.cleaning is not None and self.notch is not None:
            tidy |= {"cleaning": checks.with_notch(tidy["cleaning"], tidy["notch"]), "notch": None}
        for name, value in tidy.items():
            object.__setattr__(self, name, value)
        if self.cleaning is not None and self.band is not None:
            raise EsrError(
                "A band covers the removal of noise alone, so it cannot go with cleaning."
            )
        if self.joint or self.band:
            make_request(method=self.method, sigma=self.sigma, joint=self.joint, band=self.band)

    def to_json(self) -> str:
        """The text of a settings file, in the oldest version that can say these settings."""
        stored = asdict(self)
        is_new = (
            any(stored[name] for name in _SINCE_VERSION_2)
            or self.sigma == "varying"
            or any(name in _RELATIVE for name in self.options)
            or any(isinstance(value, tuple | dict) for value in self.options.values())
        )
        if not is_new:
            stored = {name: stored[name] for name in stored if name not in _SINCE_VERSION_2}
        return json.dumps({"version": 2 if is_new else 1, **stored}, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "Settings":
        """The settings in the text of a settings file. What it omits has its default."""
        if len(text) > _LONGEST_JSON:
            raise EsrError("This is too large to be a settings file.")
        try:
            stored = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise EsrError(f"The settings are not valid JSON: {error}.") from error
        if not isinstance(stored, dict) or "version" not in stored:
            raise EsrError('This is not a settings file: it has no "version".')
        if (version := stored.pop("version")) not in _VERSIONS:
            raise EsrError(f"The settings have version {version!r}. Only 1 and 2 can be read.")
        return cls(**checks.fields_of(cls, stored, "setting"))

    def chosen(self, recording: Recording) -> tuple[int, ...]:
        """The indices of the channels to denoise."""
        if self.channels is None:
            return recording.signals
        indices = sorted({recording.index(name) for name in self.channels})
        for index in indices:
            if not recording.channels[index].calibrated:
                name = recording.names[index]
                raise EsrError(f"Channel {name} is not calibrated, so it cannot be denoised.")
        return tuple(indices)


def number_or_word(text: str) -> object:
    """A value as typed: 3 is a whole number, 3.0 is not, and a word needs no quotes."""
    for parse in (json.loads, float):
        try:
            return parse(text)
        except ValueError:
            continue
    return text
