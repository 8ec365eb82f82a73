"""One colour for each thing, everywhere.

The hues are Okabe and Ito's colour-blind-safe set, at a lightness that reads on both themes.
"""

from dataclasses import dataclass

from esr_core.methods import METHODS

_BLUE, _ORANGE, _GREEN = "#1f7fd6", "#dd8a00", "#009e73"
_VERMILION, _PINK, _VIOLET = "#d9531e", "#cc6fa5", "#8468d9"
_SKY, _OLIVE, _GREY = "#3fb0d8", "#99902a", "#8d96a3"

NOISY = ORIGINAL = _GREY
TRUTH = _ORANGE
DENOISED = _BLUE
REMOVED = _PINK
BIAS = _VERMILION
VARIANCE = _GREEN
RISK = _VIOLET
PRIOR = _OLIVE
# The theme's text colour. Only the live component understands it.
INK = PINNED = "currentColor"
# Reference lines, such as δ(d) = d.
GUIDE = _GREY
HARD, SOFT = _PINK, _SKY
# For members of a family of curves, in order.
SERIES = (_BLUE, _VERMILION, _GREEN, _VIOLET, _PINK, _SKY, _OLIVE)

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


def translucent(color: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity:g})"
