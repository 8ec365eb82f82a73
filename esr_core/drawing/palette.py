"""One colour for each thing, everywhere.

The hues are Okabe and Ito's colour-blind-safe set, at a lightness that reads on both themes.
"""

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
# The light theme, for figures away from the dashboard.
TEXT, PAPER = "#1d2530", "#fdfcfa"
# For members of a family of curves, in order.
SERIES = (_BLUE, _VERMILION, _GREEN, _VIOLET, _PINK, _SKY, _OLIVE)


def translucent(color: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity:g})"
