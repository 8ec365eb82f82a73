"""The inputs of a scene. Each names the part of the state that it sets, and its slot."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from esr_core.dashboard.live.links import Field
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Slider:
    """A range input with a box for an exact value. `stops` lie evenly along its track.

    `by_formula` is None where there is no formula to go back to. Otherwise `source` says where the
    value comes from, and `resets` are the changes that go back. `shown` is the value, rounded.

    A slider whose value is not itself part of the state gives it to `sets`, and names the link
    that its sweep depends on. The middle of the track gives exactly `home`, if there is one.
    """

    name: str
    symbol: str
    label: str
    value: float | None
    stops: FloatArray
    limits: Field
    _: KW_ONLY
    by_formula: bool | None = None
    source: str = ""
    source_when_moved: str = ""
    resets: Mapping[str, Any] | None = None
    shown: float | None = None
    sets: str | None = None
    sweep_link: str | None = None
    home: float | None = None
    steps: int = 216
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
    # Changes that go with any choice.
    also: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Box:
    """A typed number. Left empty it goes back to its default, which `hint` may describe."""

    name: str
    label: str
    value: float | None
    limits: Field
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
    """Makes `changes` to the state, where None restores a default.

    Or it has an `action`: one of assets/live/actions.js, or else an event for the page.
    """

    name: str
    label: str
    changes: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    action: str = ""
    hint: str = ""
    slot: str = "buttons"
    kind: str = "button"


@dataclass(frozen=True)
class Row:
    """`text` can be edited, which sets `name`. `color` and `dash` are those of its curves."""

    name: str
    text: str
    about: str
    score: str
    color: str
    dash: str
    buttons: Sequence[Button]


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    headings: Sequence[str]
    rows: Sequence[Row]
    _: KW_ONLY
    slot: str = "table"
    kind: str = "table"


Control = Slider | Choice | Box | Switch | Button | Table
