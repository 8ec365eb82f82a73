"""The curves that the pages and the library both draw, as keywords of a line."""

from typing import TypedDict

from esr_core.drawing import palette


class Style(TypedDict):
    name: str
    color: str
    width: float
    dash: str


def line(name: str, color: str, width: float = 2.0, dash: str = "solid") -> Style:
    return Style(name=name, color=color, width=width, dash=dash)


DENOISED = line("Denoised", palette.DENOISED)
ORIGINAL = line("Original", palette.translucent(palette.ORIGINAL, 0.55), 1)
NO_SHRINKAGE = line("No shrinkage", palette.GUIDE, 1, "dot")
RISK = line("Risk", palette.RISK, 3)
BIAS = line("Squared bias", palette.BIAS, dash="dash")
VARIANCE = line("Variance", palette.VARIANCE)
