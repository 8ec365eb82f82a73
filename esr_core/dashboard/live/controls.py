"""The inputs of a scene. Each names the part of the state that it sets, and its slot."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from esr_core.dashboard.live.links import Nested, Number, OneOf
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Slider:
    """A range input with a box for an exact value. `stops` lie evenly along its track.

    `by_formula` is None where there is no formula to go back to.
    """

    name: str
    symbol: str
    label: str
    value: float | None
    stops: FloatArray
    limits: Number | OneOf | Nested
    _: KW_ONLY
    by_formula: bool | None = None
    slot: str = "sliders"
    kind: str = "slider"


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    value: Any
    options: Sequence[tuple[Any, str]]
    _: KW_ONLY
    slot: str = "options"
    kind: Literal["menu", "tabs"] = "menu"


@dataclass(frozen=True)
class Box:
    """A typed number. Left empty it goes back to its default, which `hint` may describe."""

    name: str
    label: str
    value: float | None
    limits: Number | OneOf | Nested
    _: KW_ONLY
    hint: str = ""
    slot: str = "options"
    kind: str = "box"


@dataclass(frozen=True)
class Switch:
    name: str
    label: str
    value: int
    _: KW_ONLY
    slot: str = "switches"
    kind: str = "switch"


@dataclass(frozen=True)
class Button:
    """Makes `changes` to the state, where None restores a default."""

    name: str
    label: str
    changes: Mapping[str, Any]
    _: KW_ONLY
    slot: str = "buttons"
    kind: str = "button"


Control = Slider | Choice | Box | Switch | Button
