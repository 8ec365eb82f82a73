"""A lesson's question and its answer, in the form that assets/lessons/question.js shows."""

import re
from typing import Any

from esr_core.dashboard.learn.scenes import SCENES
from esr_core.dashboard.learn.texts import LESSONS, unbroken
from esr_core.dashboard.live.links import defaults
from esr_core.teaching.answers import ANSWERS


def question(name: str) -> dict[str, Any]:
    """`setting` is the scene's whole state for the question, which Reveal moves the picture to."""
    text, answer = LESSONS[name], ANSWERS[name]()
    explanation = text.explanation.strip().format_map(answer.setting | answer.numbers)
    return {
        "lesson": name,
        "asks": unbroken(text.question.format_map(answer.setting)),
        "options": list(text.options.items()),
        "right": answer.option,
        "explanation": unbroken(re.sub(r"-(?=\d)", "−", explanation)),
        "setting": defaults(SCENES[name].fields) | answer.setting,
    }
