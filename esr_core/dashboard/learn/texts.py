"""The words of the lessons and of the paper's figures, from assets/lessons/."""

import re
import tomllib
from dataclasses import dataclass, field
from html import escape

from esr_core.dashboard import ASSETS


@dataclass(frozen=True, kw_only=True)
class Text:
    """`body` has paragraphs, **bold** and *italics*. Computed numbers fill `explanation`.

    `formula` is LaTeX, one equation a line. `opening` is the setting that the menu first opens,
    where that is not the one that a bare link means.
    """

    tab: str
    title: str
    body: str
    formula: str
    question: str = ""
    options: dict[str, str] = field(default_factory=dict)
    explanation: str = ""
    opening: dict[str, str] = field(default_factory=dict)

    @property
    def equations(self) -> list[str]:
        return self.formula.strip().splitlines()

    @property
    def body_html(self) -> str:
        marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(unbroken(self.body), quote=False))
        marked = re.sub(r"\*(.+?)\*", r"<i>\1</i>", marked)
        return "".join(f"<p>{paragraph}</p>" for paragraph in marked.strip().split("\n\n"))


def unbroken(text: str) -> str:
    """Keeps each "α = 0.9" and "3 dB" on one line."""
    return re.sub(r" (?=[=≠] |dB|µV)|(?<=[=≠]) ", "\u00a0", text)


def _read(name: str) -> dict[str, Text]:
    entries = tomllib.loads((ASSETS / "lessons" / f"{name}.toml").read_text(encoding="utf-8"))
    return {key: Text(**entry) for key, entry in entries.items()}


LESSONS = _read("lessons")
FIGURES = _read("figures")
TEXTS = LESSONS | FIGURES
