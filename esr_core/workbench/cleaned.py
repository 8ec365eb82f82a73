"""Stretches of channels as they come out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.workbench.findings import Findings
from esr_core.workbench.report import merged

_CURVES = ("samples", "lower", "upper", "local_sigma")


@dataclass(frozen=True, eq=False)
class Cleaned:
    """Denoised samples from `start` on. `sigma` is the median over segments, in their unit.

    `lower` and `upper` are the limits of a band, and `local_sigma` is a varying σ. `remedy` holds
    the settings that the warnings advise.
    """

    start: int
    samples: FloatArray
    sigma: float
    warnings: tuple[str, ...] = ()
    lower: FloatArray | None = None
    upper: FloatArray | None = None
    local_sigma: FloatArray | None = None
    remedy: Mapping[str, Any] = field(default_factory=dict)

    @property
    def stop(self) -> int:
        return self.start + self.samples.size

    def part(self, start: int, stop: int) -> "Cleaned":
        """A view of samples `start:stop`, counted from the channel's first."""
        within = slice(start - self.start, stop - self.start)
        curves = {name: y[within] for name in _CURVES if (y := getattr(self, name)) is not None}
        return replace(self, start=start, **curves)


@dataclass(frozen=True, eq=False)
class Piece:
    """The same stretch of several channels, by their indices, and what was found in it."""

    channels: Mapping[int, Cleaned]
    findings: Findings = field(default_factory=Findings)


def joined(parts: Sequence[Cleaned]) -> Cleaned:
    """Consecutive parts as one. Where a part has no band, its limits are its samples."""

    def curve(name: str) -> FloatArray | None:
        pieces = [getattr(part, name) for part in parts]
        if all(piece is None for piece in pieces):
            return None
        for number, part in enumerate(parts):
            if pieces[number] is None:
                unknown = name == "local_sigma"
                pieces[number] = np.full(part.samples.size, np.nan) if unknown else part.samples
        return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)

    curves: dict[str, Any] = {name: curve(name) for name in _CURVES}
    return Cleaned(
        start=parts[0].start,
        sigma=float(np.median([part.sigma for part in parts if part.sigma] or [0])),
        warnings=merged(text for part in parts for text in part.warnings),
        remedy=next((part.remedy for part in parts if part.remedy), {}),
        **curves,
    )
