"""Text on a page: users' words kept as plain text, and failures said calmly."""

import logging
import re

import streamlit as st

from esr_core.errors import EsrError

UNEXPECTED = "Something went wrong, and nothing was changed. The server's log has the details."

_log = logging.getLogger("esr")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji and icons after it has removed the backslashes. An invisible
# word joiner breaks those patterns up.
_PATTERN_STARTS = re.compile(r":(?=\S)|@|(?<=www)(?=\.)|-(?=[->])|<(?=-)|[<>~](?==)", re.IGNORECASE)


def escape_markdown(text: object) -> str:
    """`text`, safe to put in any Streamlit label, caption or message."""
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _PATTERN_STARTS.sub("\\g<0>\u2060", one_line))


def explain(error: Exception) -> str:
    """What to tell the user. Anything but bad input is logged, with its traceback."""
    if isinstance(error, EsrError):
        return str(error)
    _log.error("Unexpected failure in the dashboard", exc_info=error)
    return UNEXPECTED


def show_failure(error: Exception) -> bool:
    """Put `error` on the page. True tells Streamlit not to show it again."""
    st.error(escape_markdown(explain(error)))
    return True
