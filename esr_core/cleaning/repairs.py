"""What one repair takes away, kept so that it can be put back."""

from dataclasses import dataclass

import numpy as np

from esr_core.support.checks import FloatArray

# A channel is named in an event if its change is at least this share of the greatest.
_NAMED_SHARE = 0.25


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

    @property
    def rows(self) -> list[int]:
        """The channels that change most, the greatest first."""
        energy = np.einsum("ck,ck->c", self.maps @ (self.waves @ self.waves.T), self.maps)
        # Rounded, so that the unit cannot change the order of a tie.
        share = np.round(energy / (energy.max() or 1), 6)
        order = np.argsort(-share, kind="stable")
        return order[share[order] >= _NAMED_SHARE**2].tolist()

    def among(self, rows: list[int], count: int) -> "Repair":
        """The same repair, if its channels are those `rows` of `count`."""
        maps = np.zeros((count, self.maps.shape[1]))
        maps[rows] = self.maps
        return Repair(self.kind, self.start, maps, self.waves)
