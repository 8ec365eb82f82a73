"""The words of the lessons and of the paper's figures, from assets/lessons/."""

import tomllib
from dataclasses import dataclass, field

from esr_core.dashboard import ASSETS


@dataclass(frozen=True, kw_only=True)
class Text:
    """`body` is Markdown and `formula` LaTeX. Computed numbers fill `explanation`."""

    tab: str
    title: str
    body: str
    formula: str
    question: str = ""
    options: dict[str, str] = field(default_factory=dict)
    explanation: str = ""


def unbroken(markdown: str) -> str:
    """Keeps each "α = 0.9" on one line."""
    return markdown.replace(" = ", "\u00a0=\u00a0")


def _read(name: str) -> dict[str, Text]:
    entries = tomllib.loads((ASSETS / "lessons" / f"{name}.toml").read_text(encoding="utf-8"))
    return {key: Text(**entry) for key, entry in entries.items()}


LESSONS = _read("lessons")
FIGURES = _read("figures")
TEXTS = LESSONS | FIGURES
