"""The signal on show: a test function with noise, or a piece of someone's upload."""

import secrets
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

import numpy as np

from esr_core.dashboard.live.memo import Memo
from esr_core.errors import EsrError
from esr_core.signals import add_noise, donoho_johnstone
from esr_core.support.checks import FloatArray
from esr_core.teaching.tuning import Tuning
from esr_core.wavelets.gaps import find_holes

if TYPE_CHECKING:
    from esr_core.recordings import Channel

LONGEST = 8192
_SHORTEST = 16


@dataclass(frozen=True, eq=False)
class Sample:
    """`x` is the first sample's place and the step. What is worked out from it stays in `memo`."""

    name: str
    noisy: FloatArray
    truth: FloatArray | None
    x: tuple[float, float]
    x_title: str
    unit: str = ""
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    memo: Memo = field(default_factory=lambda: Memo(8), repr=False)

    def tuning(self, **options: Any) -> Tuning:
        return self.memo.get(tuple(options.items()), lambda: Tuning(self.noisy, **options))


# Only its owner's session keeps an upload alive, and only that browser knows its token.
UPLOADS: WeakValueDictionary[str, Sample] = WeakValueDictionary()


@lru_cache(maxsize=128)
def noisy_function(name: str, n: int, snr: float, seed: int, variant: str = "wavethresh") -> Sample:
    truth = donoho_johnstone(name, n, variant=variant)
    return Sample(name.title(), add_noise(truth, snr, seed=seed), truth, (1 / n, 1 / n), "Time x")


def sample_from(channel: "Channel", start: int, name: str) -> Sample:
    """Up to `LONGEST` samples from `start`, ending at any break in the recording."""
    from esr_core.recordings import microvolts_per_unit

    end = next((part.stop for part in channel.segments if start < part.stop), start)
    values = channel.read(start, min(start + LONGEST, end))
    if np.isinf(values).any():
        raise EsrError(f"{name} has infinite values here. Choose another channel or start.")
    holes = find_holes(values)
    usable = values if holes is None else values[~holes]
    if usable.size < _SHORTEST or np.ptp(usable) == 0:
        raise EsrError(
            f"{name} is flat or has fewer than {_SHORTEST} usable samples here. "
            "Choose another channel or start."
        )
    # The paper's λ(s) depends on the unit, and was made for microvolts.
    factor = microvolts_per_unit(channel.unit)
    values, unit = (values * factor, "µV") if factor else (values, channel.unit)
    x = float(channel.times(start, start + 1)[0]), 1 / (channel.rate or 1)
    return Sample(name, values, None, x, "Time (s)" if channel.rate else "Sample", unit)
