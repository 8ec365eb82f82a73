"""Settings to and from a link's query string. A link holds nothing that was read from a file."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any
from urllib.parse import urlencode

from esr_core.cleaning import Cleaning, Undo
from esr_core.errors import EsrError
from esr_core.workbench.settings import Settings, number_or_word

VERSION = "1"
# The names of a link of this version are those of that version of settings files.
_SETTINGS_VERSION = 2
_GROUPS = ("options", "cleaning")
_OF_ONE_FILE = ("channels", "reading", "cleaning.bad")


def for_any_file(settings: Settings) -> Settings:
    """Without what names a file's channels, times or layout."""
    return replace(without_choices(settings), channels=None, reading={})


def without_choices(settings: Settings) -> Settings:
    """Without the channels marked bad and the single repairs undone in one recording."""
    if not (cleaning := settings.cleaning):
        return settings
    kinds = tuple(undo for undo in cleaning.undo if undo == Undo(kind=undo.kind or "channel"))
    return replace(settings, cleaning=replace(cleaning, bad=(), undo=kinds))


def changed_from_default(settings: Settings) -> dict[str, Any]:
    """By the names in a link, such as `options.beta`."""
    settings = for_any_file(settings)
    default = _flat(Settings(cleaning=settings.cleaning and Cleaning()))
    changed = {name: value for name, value in _flat(settings).items() if default.get(name) != value}
    if settings.cleaning is None:
        return changed
    return {"cleaning.artefacts": settings.cleaning.artefacts, **changed}


def write_link(settings: Settings | None, **extra: str) -> str:
    """With no settings, a file opens with those that suit it."""
    named = changed_from_default(settings) if settings else {}
    if settings and not settings.cleaning:
        named = {"cleaning": None, **named}
    texts = {
        name: value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
        for name, value in (named | extra).items()
    }
    return f"?{urlencode({'v': VERSION, **texts})}" if texts else ""


def read_link(query: Mapping[str, str]) -> Settings | None:
    """None if the link gives no setting."""
    given = dict(query)
    if (version := given.pop("v", VERSION)) != VERSION:
        raise EsrError(f"It has version {version[:20]!r}, and only {VERSION} can be read.")
    stored: dict[str, Any] = {}
    for name, text in given.items():
        group, _, inner = name.partition(".")
        if group in _OF_ONE_FILE or name in _OF_ONE_FILE:
            raise EsrError(f"{name[:40]} belongs to one file, so a link cannot set it.")
        try:
            value = number_or_word(text)
        except RecursionError:
            value = text
        if inner and group in _GROUPS and isinstance(stored.setdefault(group, {}), dict):
            stored[group][inner] = value
        else:
            stored[name] = value
    if not stored:
        return None
    return for_any_file(Settings.from_json(json.dumps({**stored, "version": _SETTINGS_VERSION})))


def _flat(settings: Settings) -> dict[str, Any]:
    values = asdict(settings)
    if cleaning := values["cleaning"]:
        cleaning["undo"] = [{"kind": undo["kind"]} for undo in cleaning["undo"]]
    for group in _GROUPS:
        values |= {f"{group}.{name}": value for name, value in (values.pop(group) or {}).items()}
    return values
