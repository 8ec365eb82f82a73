"""Everything that decides the bytes of a denoised file."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any

from esr_core.cleaning import Cleaning
from esr_core.cleaning.spectra import MAINS
from esr_core.errors import EsrError
from esr_core.methods import find_method
from esr_core.pipeline.request import make_request
from esr_core.recordings import FORMATS, ReadOptions, Recording
from esr_core.support.by_level import tidy_by_level
from esr_core.support.checks import number, one_of, whole_number
from esr_core.wavelets.transform import BOUNDARIES, check_wavelet

SIGMA_RULES = ("per-level", "varying", "mad", "sd")
BY_LEVEL = ("alpha", "beta", "lam")
_VERSIONS = (1, 2)
_SINCE_VERSION_2 = ("cleaning", "joint", "band")
_RELATIVE = ("alpha_shift", "beta_factor", "lam_factor")
_LONGEST_JSON = 2**20


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a recording is read, denoised and written. docs/settings.md describes each field.

    The first six, `joint` and `band` go to `denoise`, with `options` as the method's own.
    `reading` holds options of `read_recording`, and `format` and `anonymize` go to
    `write_recording`. Without `cleaning`, only noise is removed.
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
            "options": _options(self.method, self.options),
            "reading": _reading(self.reading),
        }
        for name, check in _UNLESS_NONE.items():
            if (value := getattr(self, name)) is not None:
                tidy[name] = check(value)
        if self.cleaning is not None and self.notch is not None:
            tidy |= {"cleaning": _with_notch(tidy["cleaning"], tidy["notch"]), "notch": None}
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
        return cls(**_fields_of(cls, stored, "setting"))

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


def _fields_of(kind: type, given: Mapping[str, Any], what: str) -> Mapping[str, Any]:
    for name in given:
        one_of(name, what, [each.name for each in fields(kind)])
    return given


def _options(method: str, given: object) -> dict[str, Any]:
    known, options = find_method(method).options, _named_values(given, "options")
    for name, value in options.items():
        if name not in known:
            offered = f"Its options are: {', '.join(known)}." if known else "It has none."
            raise EsrError(f"The method {method} has no option {name!r}. {offered}")
        if isinstance(value, str | bool):
            continue
        if name in BY_LEVEL and not isinstance(value, Real):
            options[name] = tidy_by_level(value, name)
            continue
        if not isinstance(value, Real) or not math.isfinite(value):
            raise EsrError(f"The option {name} must be a finite number or a word, not {value!r}.")
        options[name] = int(value) if isinstance(value, Integral) else float(value)
    return dict(sorted(options.items()))


def _reading(given: object) -> dict[str, Any]:
    options = _fields_of(ReadOptions, _named_values(given, "reading"), "reading option")
    return _named_values(asdict(ReadOptions(**options)), "reading")


def _cleaning(given: object) -> Cleaning:
    if isinstance(given, Cleaning):
        return given
    if not isinstance(given, Mapping):
        raise EsrError(f"cleaning must be a Cleaning, or map its names to values, not {given!r}.")
    return Cleaning(**_fields_of(Cleaning, given, "cleaning setting"))


def _with_notch(cleaning: Cleaning, notch: int) -> Cleaning:
    if cleaning.notch in MAINS and cleaning.notch != notch:
        raise EsrError(f"notch is {notch} Hz, but the cleaning's is {cleaning.notch} Hz. Give one.")
    return replace(cleaning, notch=notch)


def _band(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1:
        raise EsrError(f"band must be a probability between 0 and 1, such as 0.95, not {value!r}.")
    return float(value)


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
    "cleaning": _cleaning,
    "band": _band,
}
