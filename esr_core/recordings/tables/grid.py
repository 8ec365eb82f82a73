"""Text as lines of cells. Reading and writing share it, so they agree on where each cell is.

A CSV parser forgets quotes, padding and line ends. Here Arrow splits the text, and cells are
replaced by their place in it, so that all other bytes stay.
"""

import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from esr_core.recordings import limits

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

BLOCK_BYTES = 2**22
_LONGEST_TEXT = 1000
# A separator or line end within quotes is hidden as a control character, which text never has.
_HIDDEN = b"\1\2\3"
_LONE_RETURN = b"\4\n"
_PADDING = ' \t\r\x04"'
_COMMENT = r'^[ \t"]*(%|//|sep=.\s*$|#)'
_NOT_COMMENT = r'^[ \t"]*#(N/A|NA\b|NUM!|DIV/0!|VALUE!|REF!|NAME\?|NULL!)'


def is_comment(line: str) -> bool:
    return bool(re.match(_COMMENT, line)) and not re.match(_NOT_COMMENT, line)


def flags(array: pa.Array) -> Mask:
    return array.to_numpy(zero_copy_only=False)


class Block:
    """Whole lines of a grid, from line `first` on, counting from 0."""

    def __init__(self, text: bytes, separator: str, first: int) -> None:
        self.text, self.first = text, first
        # The empty cell after the last line end stands in for the cells that short rows lack.
        ended = text if text.endswith(b"\n") else text + b"\n"
        self.lines = pc.split_pattern(pa.array([ended], pa.large_string()), "\n").flatten()
        rows = pc.split_pattern(self.lines, separator)
        self._raw = rows.flatten()
        self._cells = pc.ascii_trim(self._raw, _PADDING)
        self._bounds = rows.offsets.to_numpy().astype(np.int64)[:-1]
        self._kept: Integers | None = None
        if separator == " ":
            filled = pc.binary_length(pc.ascii_trim(self._raw, _PADDING[:-1])).to_numpy()
            self._kept = np.append(np.flatnonzero(filled), len(self._raw) - 1)
            self._bounds = np.searchsorted(self._kept, self._bounds)
        self.widths = np.diff(self._bounds)
        self.lines = self.lines[:-1]

    def comments(self) -> Mask:
        if not any(mark in self.text for mark in (b"#", b"%", b"/")):
            return np.zeros(len(self.lines), bool)
        marked = flags(pc.match_substring_regex(self.lines, _COMMENT))
        return marked & ~flags(pc.match_substring_regex(self.lines, _NOT_COMMENT))

    def blanks(self) -> Mask:
        """Lines with nothing on them, not even a separator."""
        spaces = pc.binary_length(pc.ascii_trim(self.lines, _PADDING[:-1])).to_numpy() == 0
        return spaces & (self.widths <= 1)

    def cells(self, rows: ArrayLike, columns: ArrayLike) -> pa.Array:
        """The cells without padding or quotes. One that a row lacks is empty."""
        return self._cells.take(self._places(rows, columns))

    def as_written(self, rows: ArrayLike, columns: ArrayLike) -> pa.Array:
        """The cells with their quotes, which alone tell the text's own quotes from the others."""
        return pc.ascii_trim(self._raw.take(self._places(rows, columns)), _PADDING[:-1])

    def quoted(self, rows: Integers, columns: Integers) -> Mask:
        return flags(pc.match_substring(self._raw.take(self._places(rows, columns)), '"'))

    def replaced(self, rows: Integers, columns: Integers, contents: pa.Array) -> bytes:
        """The text with new contents in these cells, within their padding and quotes."""
        places = self._places(rows, columns)
        order = np.argsort(places, kind="stable")
        places = places[order]
        ends = np.cumsum(pc.binary_length(self._raw).to_numpy() + 1)[places] - 1
        unpadded = pc.ascii_ltrim(self._raw.take(places), _PADDING)
        starts = ends - pc.binary_length(unpadded).to_numpy()
        lengths = pc.binary_length(self._cells).to_numpy()[places]
        if (empty := lengths == 0).any():
            # An empty cell is all padding: write before its line end and closing quote.
            padding = self._raw.take(places[empty]).to_pylist()
            starts[empty] -= [
                len(re.split(r'(?="?[\r\4]*$)', cell, maxsplit=1)[1]) for cell in padding
            ]
        edges = np.concatenate([[0], np.c_[starts, starts + lengths].ravel(), [len(self.text)]])
        buffers = [None, pa.py_buffer(edges), pa.py_buffer(self.text)]
        pieces = pa.Array.from_buffers(pa.large_string(), len(edges) - 1, buffers)
        choice = np.arange(len(pieces))
        choice[1::2] = len(pieces) + order
        return joined(pa.concat_arrays([pieces, contents.cast(pa.large_string())]).take(choice))

    def _places(self, rows: ArrayLike, columns: ArrayLike) -> Integers:
        rows, columns = np.asarray(rows), np.asarray(columns)
        last = self._bounds[-1]
        places = np.where(columns < self.widths[rows], self._bounds[rows] + columns, last)
        return places if self._kept is None else self._kept[places]


def joined(pieces: pa.Array, between: str = "") -> bytes:
    whole = pa.LargeListArray.from_arrays([0, len(pieces)], pieces)
    return pc.binary_join(whole, pa.scalar(between, pieces.type))[0].as_buffer().to_pybytes()


class Grid:
    """UTF-8 text whose cells are parted by `separator`. A space means any run of blanks."""

    def __init__(self, text: bytes, separator: str) -> None:
        self.separator = separator
        self._special = separator.encode() + b"\n\r"
        self.text = self._hide(text)
        self.line_count = self.text.count(b"\n") + (not self.text.endswith(b"\n"))
        limits.check(self.line_count, limits.ROWS, "rows")

    def _hide(self, text: bytes) -> bytes:
        """Rewrite the text, reversibly, so that splitting at one character is right."""
        if b'"' in text:
            table = bytes.maketrans(self._special, _HIDDEN)
            edge = re.escape(self._special) + b" \t"
            inner = b'(?:[^"%b]++|"")*+' % re.escape(self._special)
            quoted = rb'"(?<![^%b]")%b[^"](?:[^"]++|"")*+"(?![^%b])' % (edge, inner, edge)
            text = re.sub(quoted, lambda cell: cell[0].translate(table), text)
        if b"\r" in text and text.count(b"\r") != text.count(b"\r\n"):
            text = re.sub(rb"\r(?!\r?\n)", _LONE_RETURN, text)
        return text.replace(b"\t", b"\t ") if self.separator == " " else text

    def restore(self, text: bytes) -> bytes:
        if self.separator == " ":
            text = text.replace(b"\t ", b"\t")
        if any(code in text for code in b"\1\2\3\4"):
            text = text.replace(_LONE_RETURN, b"\r").translate(
                bytes.maketrans(_HIDDEN, self._special)
            )
        return text

    def plain(self, cell: str) -> str:
        """What a cell says, as one line. It must be given as it is written, with its quotes."""
        text = self.restore(cell[:_LONGEST_TEXT].encode()).decode().strip().lstrip("\ufeff")
        if len(text) > 1 and text[0] == text[-1] == '"':
            text = text[1:-1].replace('""', '"')
        text = re.sub(r"\s*[\r\n]\s*", " ", text).strip()
        return re.sub(r"^'(.*)'$|^'(?=[-=+@])", r"\1", text)

    def lines_at(self, numbers: Integers) -> Iterator[tuple[int, str]]:
        """These lines, which must be in order, each with its number."""
        lines = enumerate(io.BytesIO(self.text))
        for wanted in numbers.tolist():
            line = next(line for number, line in lines if number == wanted)
            yield wanted, line[:_LONGEST_TEXT].decode(errors="ignore").rstrip("\n")

    def head(self, count: int, length: int) -> list[str]:
        """The first `count` lines, each cut to `length` bytes."""
        ends = [match.start() for match in islice(re.finditer(b"\n|$", self.text), count)]
        starts = [0, *(end + 1 for end in ends)]
        return [
            self.text[start : min(end, start + length)].decode(errors="ignore")
            for start, end in zip(starts, ends[: self.line_count], strict=False)
        ]

    def split(self, line: str, *, as_written: bool = False) -> list[str]:
        """The cells of one line, as a block would give them."""
        cells = line.split(self.separator)
        if self.separator == " ":
            cells = [cell for cell in cells if cell.strip(_PADDING[:-1])]
        return [cell.strip(_PADDING[:-1] if as_written else _PADDING) for cell in cells]

    def blocks(self) -> Iterator[Block]:
        start = line = 0
        while start < len(self.text):
            stop = self.text.find(b"\n", start + BLOCK_BYTES) + 1 or len(self.text)
            text = self.text[start:stop]
            if len(text) > 2 * BLOCK_BYTES:
                limits.check(text.count(self.separator.encode()), limits.ROWS, "cells in a row")
            block = Block(text, self.separator, line)
            yield block
            start, line = stop, line + len(block.lines)
