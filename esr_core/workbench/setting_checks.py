"""Checks each field of `Settings`, and gives its value one spelling."""

import math
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from numbers import Integral, Real
from typing import Any

from esr_core.cleaning import Cleaning
from esr_core.cleaning.spectra import MAINS
from esr_core.errors import EsrError
from esr_core.methods import find_method
from esr_core.recordings import FORMATS, ReadOptions
from esr_core.support.by_level import tidy_by_level
from esr_core.support.checks import number, one_of, whole_number
from esr_core.wavelets.transform import check_wavelet

SIGMA_RULES = ("per-level", "varying", "mad", "sd")
BY_LEVEL = ("alpha", "beta", "lam")


def _named_values(given: object, name: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise EsrError(f"{name} must map names to values, not be {given!r}.")
    return {key: value for key, value in given.items() if value is not None}


def fields_of(kind: type, given: Mapping[str, Any], what: str) -> Mapping[str, Any]:
    for name in given:
        one_of(name, what, [each.name for each in fields(kind)])
    return given


def checked_options(method: str, given: object) -> dict[str, Any]:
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


def checked_reading(given: object) -> dict[str, Any]:
    options = fields_of(ReadOptions, _named_values(given, "reading"), "reading option")
    return _named_values(asdict(ReadOptions(**options)), "reading")


def _cleaning(given: object) -> Cleaning:
    if isinstance(given, Cleaning):
        return given
    if not isinstance(given, Mapping):
        raise EsrError(f"cleaning must be a Cleaning, or map its names to values, not {given!r}.")
    return Cleaning(**fields_of(Cleaning, given, "cleaning setting"))


def with_notch(cleaning: Cleaning, notch: int) -> Cleaning:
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


UNLESS_NONE: dict[str, Any] = {
    "sigma": _sigma,
    "wavelet": check_wavelet,
    "notch": _notch,
    "channels": _channels,
    "first_samples": lambda value: whole_number(value, "first_samples", low=1),
    "format": lambda value: one_of(value, "format", FORMATS),
    "cleaning": _cleaning,
    "band": _band,
}
