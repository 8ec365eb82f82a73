"""A scene: the state it takes, and the pictures and sweeps that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from esr_core.dashboard.live.controls import Slider
from esr_core.dashboard.live.links import Fields, State
from esr_core.dashboard.live.picture import Panel, Picture
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray

# For each moving trace or readout, its values at even places along a slider, one a row.
Sweep = dict[str, FloatArray]


@dataclass(frozen=True)
class Document:
    """Text to copy or save, and a name for its file."""

    name: str
    text: str


class Scene:
    """Made anew for each request. It may mend `state`, and says why in `notices`."""

    fields: ClassVar[Fields]
    # The names that `document` takes.
    documents: ClassVar[tuple[str, ...]] = ()

    def __init__(self, state: State, *, upload: str = "", rough: bool = False) -> None:
        self.state = state
        self.upload = upload
        # True for a key frame or a hurried sweep, which may trade the last digits for speed.
        self.rough = rough
        self.notices: list[str] = []

    @classmethod
    def is_quick(cls, state: State) -> bool:
        """Whether pictures and sweeps take only milliseconds, even when nothing is cached."""
        return False

    def picture(self) -> Picture:
        raise NotImplementedError

    def late_panels(self) -> Sequence[Panel]:
        return ()

    def document(self, name: str) -> Document:
        raise NotImplementedError

    def sweep(self, name: str) -> Sweep:
        """The moving parts of the picture at each of a slider's stops."""
        for control in self.picture().controls:
            if isinstance(control, Slider) and control.name == name:
                values = control.stops.tolist()
                return stack([moving_parts(self._at(name, value).picture()) for value in values])
        raise EsrError(f"There is no slider named {name!r} here.")

    def _at(self, name: str, value: float) -> "Scene":
        return type(self)({**self.state, name: value}, upload=self.upload, rough=True)


def moving_parts(picture: Picture) -> Sweep:
    parts = {each.key: np.array([each.value], float) for each in picture.readouts if each.key}
    for trace in (trace for panel in picture.panels for trace in panel.traces if trace.key):
        parts[f"{trace.key}"] = trace.y
        if trace.low is not None:
            parts[f"{trace.key}:low"] = trace.low
        if isinstance(trace.x, np.ndarray):
            parts[f"{trace.key}:x"] = trace.x
    return parts


def stack(frames: Sequence[Sweep]) -> Sweep:
    """Frames as one sweep. What never changes is sent once."""
    stacked = {key: np.array([frame[key] for frame in frames]) for key in frames[0]}
    return {key: rows[:1] if (rows == rows[0]).all() else rows for key, rows in stacked.items()}
