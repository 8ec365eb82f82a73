"""The palette is in esr_core.drawing."""

from esr_core.dashboard.method_styles import method_style as method_style
from esr_core.drawing.palette import *  # noqa: F403
