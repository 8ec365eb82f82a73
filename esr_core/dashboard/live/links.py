"""A scene's state, to and from a link's query string. docs/guide.md lists the parameters."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

VERSION = "1"
_LONGEST_QUOTE = 40

State = dict[str, Any]


@dataclass(frozen=True)
class Number:
    """A default of None leaves the value to a formula."""

    default: float | None
    low: float
    high: float
    whole: bool = False

    def read(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not self.low <= value <= self.high or (self.whole and not value.is_integer()):
            kind = "whole number" if self.whole else "number"
            raise ValueError(f"a {kind} from {self.low:g} to {self.high:g}")
        return int(value) if self.whole else value


@dataclass(frozen=True)
class OneOf:
    default: Any
    options: Collection[Any]

    def read(self, text: str) -> Any:
        for option in self.options:
            if str(option) == text:
                return option
        raise ValueError("one of the page's choices")


@dataclass(frozen=True)
class Nested:
    """Another state, kept as its own query string."""

    fields: "Fields"
    default: None = None

    def read(self, text: str) -> str:
        state, problems = read_link(text, self.fields)
        if problems:
            raise ValueError("a valid set of settings")
        return write_link(state, self.fields)


@dataclass(frozen=True)
class Text:
    longest: int
    default: None = None

    def read(self, text: str) -> str:
        if not (0 < len(text) <= self.longest and text.isprintable()):
            raise ValueError(f"a text of 1 to {self.longest} characters")
        return text


@dataclass(frozen=True)
class ByLevel:
    """A number for all levels, "6:30,-1:12" for some, or "9,8,7" for each from the coarsest."""

    each: Number
    default: None = None

    def read(self, text: str) -> float | tuple[tuple[int, float], ...]:
        if "," not in text and ":" not in text:
            return self.each.read(text)
        values = {}
        for place, entry in enumerate(text.split(",")):
            level, _, value = entry.rpartition(":")
            if level and not re.fullmatch(r"-?[0-9]{1,2}", level):
                raise ValueError("a list such as 6:0.5,7:0.9")
            values[int(level or place)] = self.each.read(value)
        return tuple(sorted(values.items()))


Field = Number | OneOf | Nested | Text | ByLevel
Fields = Mapping[str, Field]
SWITCH = OneOf(0, (0, 1))


def defaults(fields: Fields) -> State:
    return {name: field.default for name, field in fields.items()}


def read_link(query: str, fields: Fields) -> tuple[State, list[str]]:
    """The state, with defaults in place of whatever cannot be used, and a notice for each."""
    state, notices = defaults(fields), []
    given = dict(parse_qsl(query, keep_blank_values=True))
    if (version := given.pop("v", VERSION)) != VERSION:
        return state, [f"This link has version {_quoted(version)}, which this app cannot read."]
    for name, text in given.items():
        if name not in fields:
            notices.append(f"The link's {_quoted(name)} is not a setting, so it is ignored.")
            continue
        try:
            state[name] = fields[name].read(text)
        except ValueError as expected:
            notices.append(
                f"The link's {name} is {_quoted(text)}, not {expected}, so the default is used."
            )
    return state, notices[:5]


def write_link(state: State, fields: Fields) -> str:
    """The version, and each value that is not its default."""
    changed = {
        name: _spelled(state[name])
        for name, field in fields.items()
        if state[name] != field.default
    }
    return urlencode({"v": VERSION, **changed}, safe=":,")


def as_changes(state: State, fields: Fields) -> dict[str, str | None]:
    """What a control sends to set these values. None restores a default."""
    return {
        name: None if value == fields[name].default else _spelled(value)
        for name, value in state.items()
    }


def _spelled(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(f"{level}:{_spelled(each)}" for level, each in value)
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _quoted(text: str) -> str:
    return f"“{text[:_LONGEST_QUOTE]}{'…' if len(text) > _LONGEST_QUOTE else ''}”"
