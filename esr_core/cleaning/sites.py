"""What labels say of electrodes: where they are on the head, and how they see the eyes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from esr_core.recordings.vocabulary import kind_of_label
from esr_core.support.checks import FloatArray

# With so many channels, a source in the brain always shows on several.
ENOUGH_CHANNELS = 8
# The rows of the 10-10 system, in steps of 10% of the way from the vertex to the front.
_ROWS = {"n": 5, "fp": 4, "af": 3, "f": 2, "fc": 1, "ft": 1, "c": 0, "t": 0}
_ROWS |= {"cp": -1, "tp": -1, "p": -2, "po": -3, "o": -4, "i": -5}
_OTHER_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8", "t1": "ft9", "t2": "ft10"}
_OTHER_NAMES |= {"a1": "t9", "a2": "t10", "m1": "tp9", "m2": "tp10"}
_EARS = ("a1", "a2", "m1", "m2")
_SITE = re.compile(rf"({'|'.join(_ROWS)})(z|10|[1-9])")
_STEP = np.pi / 10
# Sources that give the eyes' fields: the brow for up and down, and the temples for sideways.
_BROW = np.array([[-0.3, 1.2, -0.1], [0.3, 1.2, -0.1]])
_TEMPLES = np.array([[-1.5, 1.1, 0.15], [1.5, 1.1, 0.15]])


def is_not_eeg(label: str) -> bool:
    return kind_of_label(label) in ("eog", "ecg", "emg", "trigger", "status")


@dataclass(frozen=True)
class Montage:
    """For each channel, its electrode and, if it is bipolar, the other one. NaN if not known.

    They are points on a unit sphere, with x to the right, y to the nose and z up.
    """

    places: FloatArray
    references: FloatArray

    @classmethod
    def of(cls, labels: Sequence[str]) -> "Montage":
        pairs = np.array([_electrodes(label) for label in labels]).reshape(-1, 2, 3)
        return cls(pairs[:, 0], pairs[:, 1])

    @cached_property
    def known(self) -> np.ndarray:
        return ~np.isnan(self.places[:, 0])

    @property
    def is_known(self) -> bool:
        return self.known.mean() > 0.5

    @cached_property
    def is_bipolar(self) -> bool:
        """Whether the channels have different references."""
        named = self.references[~np.isnan(self.references[:, 0])]
        return len(np.unique(named, axis=0)) > 1

    @cached_property
    def to_electrodes(self) -> FloatArray:
        """The matrix that turns bipolar channels into electrodes. Others stay as they are."""
        if not self.is_bipolar or not self.known.all():
            return np.eye(len(self.places))
        ends = np.nan_to_num(np.vstack([self.places, self.references]))
        index = np.unique(ends, axis=0, return_inverse=True)[1].ravel()
        plus, minus = np.split(np.eye(index.max() + 1)[index], 2)
        return np.asarray(np.linalg.pinv(plus - minus), float)

    @cached_property
    def eye_fields(self) -> FloatArray:
        """For each known channel, a model of a blink, which is 1 at Fp, and of a glance."""
        return (_eye_fields(self.places) - np.nan_to_num(_eye_fields(self.references)))[self.known]


def _eye_fields(places: FloatArray) -> FloatArray:
    brow, temples = (
        1 / ((places[:, None] - sources) ** 2).sum(axis=2) for sources in (_BROW, _TEMPLES)
    )
    return np.column_stack([brow.sum(axis=1) / 5.5, temples[:, 0] - temples[:, 1]])


def _electrodes(label: str) -> tuple[FloatArray, FloatArray]:
    words = re.findall(r"[a-z]+\d*", re.sub(r"^\W*eeg|#\d+$", " ", label.casefold()))
    sites = [word for word in words if not np.isnan(_place(word)[0])]
    # An ear is an ordinary reference.
    other = sites[1] if len(sites) > 1 and sites[1] not in _EARS else ""
    return _place(sites[0] if sites else ""), _place(other)


@cache
def _place(name: str) -> FloatArray:
    if not (site := _SITE.fullmatch(_OTHER_NAMES.get(name, name))):
        return np.full(3, np.nan)
    row, number = _ROWS[site[1]], 0 if site[2] == "z" else int(site[2])
    column, side = (number + 1) // 2, -1 if number % 2 else 1
    middle = np.array([0, np.sin(row * _STEP), np.cos(row * _STEP)])
    # A row runs from the midline to the ring through Fp1, T7 and O1. 9 and 10 lie below the ring.
    around, down = (5 - np.clip(row, -4, 4)) * _STEP, max(column, abs(row), 4) * _STEP
    end = np.array([side * np.sin(around), np.cos(around), 0]) * np.sin(down) + [0, 0, np.cos(down)]
    share = min(1, column if abs(row) >= 4 else column / 4)
    place = middle + share * (end - middle)
    return place / np.linalg.norm(place)
