"""How each method is drawn."""

from dataclasses import dataclass

from esr_core.drawing.palette import SERIES
from esr_core.methods import METHODS

_FIRST_METHODS = ("esr", "esr-printed", "adaptive")
_DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = ("circle", "diamond", "square", "triangle-up")


@dataclass(frozen=True)
class MethodStyle:
    """In Plotly's terms: `line.color`, `line.dash` and `marker.symbol`."""

    color: str
    dash: str
    symbol: str


def method_style(name: str) -> MethodStyle:
    """A style of its own for each row of the table of methods."""
    order = [*_FIRST_METHODS, *(each for each in METHODS if each not in _FIRST_METHODS)]
    lap, place = divmod(order.index(name), len(SERIES))
    return MethodStyle(SERIES[place], _DASHES[lap % len(_DASHES)], _SYMBOLS[lap % len(_SYMBOLS)])
