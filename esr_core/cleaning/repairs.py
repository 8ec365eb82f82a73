"""What one repair takes away, kept so that it can be put back."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esr_core.support.checks import FloatArray

# A channel is named in an event if its change is at least this share of the greatest.
_NAMED_SHARE = 0.25
# The share of a repair's energy that may lie before its event, and as much after it.
_TAIL = 0.02


@dataclass(frozen=True, eq=False)
class Repair:
    """`maps @ waves` is removed from sample `start` on: a column and a row for each source."""

    kind: str
    start: int
    maps: FloatArray
    waves: FloatArray

    @classmethod
    def of_channel(cls, kind: str, start: int, row: int, count: int, wave: FloatArray) -> "Repair":
        return cls(kind, start, np.eye(count, 1, -row), wave[None])

    @property
    def stop(self) -> int:
        return self.start + self.waves.shape[1]

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def removed(self) -> FloatArray:
        return self.maps @ self.waves

    @cached_property
    def power(self) -> FloatArray:
        """The square of what is removed at each sample, summed over the channels."""
        return np.einsum("kn,kn->n", self.maps.T @ self.maps @ self.waves, self.waves)

    @cached_property
    def core(self) -> range:
        """The samples that count as the event: all but an artefact's faint, slow tails."""
        if self.kind in ("glitch", "channel"):
            return range(self.start, self.stop)
        energy = np.cumsum(self.power)
        first, last = np.searchsorted(energy, energy[-1] * np.array([_TAIL, 1 - _TAIL])).tolist()
        return range(self.start + first, self.start + last + 1)

    @cached_property
    def rows(self) -> list[int]:
        """The channels that change most, the greatest first."""
        energy = np.einsum("ck,ck->c", self.maps @ (self.waves @ self.waves.T), self.maps)
        # Rounded, so that the unit cannot change the order of a tie.
        share = np.round(energy / (energy.max() or 1), 6)
        order = np.argsort(-share, kind="stable")
        return order[share[order] >= _NAMED_SHARE**2].tolist()

    def within(self, part: slice) -> "Repair":
        """What falls in those samples, counted from their start."""
        waves = self.waves[:, max(part.start - self.start, 0) : max(part.stop - self.start, 0)]
        return Repair(self.kind, max(self.start - part.start, 0), self.maps, waves)

    def among(self, rows: list[int], count: int) -> "Repair":
        """The same repair, if its channels are those `rows` of `count`."""
        maps = np.zeros((count, self.maps.shape[1]))
        maps[rows] = self.maps
        return Repair(self.kind, self.start, maps, self.waves)
