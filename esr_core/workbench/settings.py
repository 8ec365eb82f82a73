"""Everything that decides the bytes of a denoised file."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from esr_core.cleaning.spectra import MAINS
from esr_core.errors import EsrError
from esr_core.methods import find_method
from esr_core.recordings import FORMATS, ReadOptions, Recording
from esr_core.support.checks import number, one_of, whole_number
from esr_core.wavelets.transform import BOUNDARIES, check_wavelet

VERSION = 1
SIGMA_RULES = ("per-level", "mad", "sd")
_LONGEST_JSON = 2**20


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a recording is read, denoised and written. docs/workbench.md describes each field.

    The first six go to `denoise`, with `options` as the method's own. `reading` holds options
    of `read_recording`, and `format` and `anonymize` go to `write_recording`.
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

    def __post_init__(self) -> None:
        find_method(self.method)
        one_of(self.boundary, "boundary", BOUNDARIES)
        if not isinstance(self.anonymize, bool):
            raise EsrError(f"anonymize must be true or false, not {self.anonymize!r}.")
        # One spelling for each value, so that equal settings compare and print as equal.
        tidy = {
            "strength": number(self.strength, "strength"),
            "options": _options(self.method, self.options),
            "reading": _reading(self.reading),
        }
        for name, check in _UNLESS_NONE.items():
            if (value := getattr(self, name)) is not None:
                tidy[name] = check(value)
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    def to_json(self) -> str:
        """The text of a settings file."""
        return json.dumps({"version": VERSION, **asdict(self)}, indent=2) + "\n"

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
        if (version := stored.pop("version")) != VERSION:
            raise EsrError(f"The settings have version {version!r}. Only {VERSION} can be read.")
        for name in stored:
            one_of(name, "setting", [each.name for each in fields(cls)])
        return cls(**stored)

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


def _named_values(given: object, name: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise EsrError(f"{name} must map names to values, not be {given!r}.")
    return {key: value for key, value in given.items() if value is not None}


def _options(method: str, given: object) -> dict[str, Any]:
    known, options = find_method(method).options, _named_values(given, "options")
    for name, value in options.items():
        if name not in known:
            offered = f"Its options are: {', '.join(known)}." if known else "It has none."
            raise EsrError(f"The method {method} has no option {name!r}. {offered}")
        if isinstance(value, str | bool):
            continue
        if not isinstance(value, Real) or not math.isfinite(value):
            raise EsrError(f"The option {name} must be a finite number or a word, not {value!r}.")
        options[name] = int(value) if isinstance(value, Integral) else float(value)
    return dict(sorted(options.items()))


def _reading(given: object) -> dict[str, Any]:
    options = _named_values(given, "reading")
    for name in options:
        one_of(name, "reading option", [each.name for each in fields(ReadOptions)])
    return _named_values(asdict(ReadOptions(**options)), "reading")


def _sigma(value: object) -> float | str:
    return one_of(value, "sigma", SIGMA_RULES) if isinstance(value, str) else number(value, "sigma")


def _notch(value: Any) -> int:
    if value not in MAINS:
        raise EsrError(f"notch must be 50 or 60 (Hz), not {value!r}.")
    return int(value)


def _channels(names: object) -> tuple[str, ...]:
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise EsrError(f"channels must be a list of names, not {names!r}.")
    return tuple(names)


_UNLESS_NONE: dict[str, Any] = {
    "sigma": _sigma,
    "wavelet": check_wavelet,
    "notch": _notch,
    "channels": _channels,
    "first_samples": lambda value: whole_number(value, "first_samples", low=1),
    "format": lambda value: one_of(value, "format", FORMATS),
}
