"""What a scene shows. assets/live/ draws these field for field."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from esr_core.dashboard.live.controls import Control
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Picks:
    """Choosing a trace's point i sets `name` to `values[i]`, or to i, and makes the changes `also`.

    The point `chosen` gets a ring.
    """

    name: str
    values: FloatArray | None = None
    also: Mapping[str, Any] = field(default_factory=dict)
    chosen: int | None = None


@dataclass(frozen=True)
class Trace:
    """`x` is an array, or the start and step of an even one.

    A trace with a `key` moves: a sweep's frames under that key replace its y, and those under
    "<key>:x" its x. Stems rise from `base`, by y times `scale`. A band fills from `low` up to y,
    and "<key>:low" moves that edge.
    """

    name: str
    x: FloatArray | tuple[float, float]
    y: FloatArray
    color: str
    _: KW_ONLY
    key: str | None = None
    kind: Literal["line", "area", "dots", "stems", "band"] = "line"
    width: float = 2.0
    dash: str = "solid"
    legend: bool = True
    base: float = 0.0
    scale: float = 1.0
    low: FloatArray | None = None
    picks: Picks | None = None


@dataclass(frozen=True)
class Axis:
    """The title is in Plotly's markup. `ticks` pairs places with their labels.

    On an axis of `dates`, places are milliseconds since 1970.
    """

    title: str
    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    dates: bool = False
    ticks: Sequence[tuple[float, str]] | None = None


@dataclass(frozen=True)
class Heat:
    """Cells at whole-number places, coloured from the smallest value up to `ceiling`.

    Each column and row has a name in the state, the value that a click gives it, and a label.
    None leaves a gap. The keyboard starts from the cell `here`.
    """

    name: str
    values: list[list[float | None]]
    ceiling: float
    columns: list[tuple[str, float | str, str] | None]
    rows: list[tuple[str, float | str, str] | None]
    here: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class Panel:
    """One plot. `span` is its width in sixths of the row.

    A saved picture has the `note` under its title. Where a panel `selects`, a drag sets those two
    names to the x at its ends. A `bare` one has no axes.
    """

    key: str
    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace]
    _: KW_ONLY
    span: int = 3
    slot: str = "plots"
    heat: Heat | None = None
    note: str = ""
    selects: tuple[str, str] | None = None
    bare: bool = False


@dataclass(frozen=True)
class Readout:
    """A number beside the plots. With a `key`, it follows a sweep."""

    label: str
    value: Any
    _: KW_ONLY
    key: str | None = None
    unit: str = ""
    decimals: int | None = None
    color: str | None = None
    slot: str = "readouts"


@dataclass(frozen=True)
class Picture:
    """`captions` maps slots to plain text. `late` asks the browser to fetch the slow panels."""

    controls: Sequence[Control]
    panels: Sequence[Panel]
    readouts: Sequence[Readout] = ()
    captions: dict[str, str] = field(default_factory=dict)
    late: bool = False
