"""The pictures that a saved lesson carries in place of a server."""

import json
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from esr_core.dashboard.learn.parts import Lesson
from esr_core.dashboard.live.controls import Choice, Slider
from esr_core.dashboard.live.links import State, defaults, write_link
from esr_core.dashboard.live.picture import Picture
from esr_core.dashboard.live.scene import moving_parts
from esr_core.dashboard.live.wire import pack
from esr_core.support.checks import FloatArray


def album(kind: type[Lesson], saved: State, others: Sequence[State] = ()) -> bytes:
    """The picture at `saved`, first. Then what one slider or click makes of it, of `others`, and
    of each choice in its menus. Most of their arrays are the same, and are stored once.
    """
    pictures: dict[tuple[Any, ...], Picture] = {}
    arrays: dict[bytes, int] = {}

    def shoot(state: State) -> Picture:
        key = tuple(state[name] for name in kind.fields)
        if key not in pictures:
            pictures[key] = kind(dict(state)).picture()
        return pictures[key]

    def describe(value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.ndim:
            return {"array": arrays.setdefault(_rounded(value).tobytes(), len(arrays))}
        return value.item() if isinstance(value, np.ndarray | np.generic) else vars(value)

    for start in [saved, *others, *_choices(saved, shoot(saved))]:
        picture, in_pairs = shoot(start), kind.saves_every_setting and start is saved
        for changes in (*_slides(picture, in_pairs), *_clicks(picture)):
            shoot(start | changes)

    shots = []
    for key, picture in pictures.items():
        state = dict(zip(kind.fields, key, strict=True))
        message = {**vars(picture), "link": write_link(state, kind.fields), "notices": []}
        parts = {"picture": message, "moving": moving_parts(picture)}
        shots.append(
            {"state": state} | {name: json.dumps(v, default=describe) for name, v in parts.items()}
        )
    stored = [np.frombuffer(each) for each in arrays]
    return pack({"defaults": defaults(kind.fields), "shots": shots, "arrays": stored})


def _rounded(values: FloatArray) -> FloatArray:
    """To the seven digits that a plot could use, so that the rest compress to nothing."""
    return values.astype(np.float32).astype(float)


def _choices(state: State, picture: Picture) -> Iterator[State]:
    for control in picture.controls:
        if isinstance(control, Choice):
            yield from (state | {control.name: value} for value, _ in control.options)


def _slides(picture: Picture, in_pairs: bool) -> Iterator[State]:
    stops = {
        control.name: [control.value, *(float(f"{stop:.4g}") for stop in control.stops)]
        for control in picture.controls
        if isinstance(control, Slider)
    }
    for names in [list(stops)] if in_pairs else [[name] for name in stops]:
        for values in product(*(stops[name] for name in names)):
            yield dict(zip(names, map(_plain, values), strict=True))


def _clicks(picture: Picture) -> Iterator[State]:
    for trace in (trace for panel in picture.panels for trace in panel.traces):
        if picks := trace.picks:
            values = range(trace.y.size) if picks.values is None else picks.values
            yield from ({picks.name: _plain(value), **picks.also} for value in values)


def _plain(value: float | None) -> float | None:
    """Whole numbers as `int`, which is how a link gives counts and places."""
    return int(value) if value is not None and value == int(value) else value
