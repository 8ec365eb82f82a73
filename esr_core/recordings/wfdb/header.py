"""The lines of a WFDB header, as far as they name files and sum up their samples."""

import re
from collections.abc import Mapping

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.companions import Companion
from esr_core.recordings.source import Source

_MOST_BYTES = 2**22
_FIRST_VALUE = 5


class Header:
    """`files` are the files of samples, in order, and `named` is each signal's among them."""

    def __init__(self, source: Source) -> None:
        limits.check(source.size, _MOST_BYTES, "bytes for a WFDB header")
        # Words are at the odd places, so that joining the parts gives a line back.
        self._lines = [re.split(rb"(\S+)", line) for line in source.whole().splitlines(True)]
        self._record, *signals = [
            number
            for number, parts in enumerate(self._lines)
            if len(parts) > 1 and not parts[1].startswith(b"#")
        ] or [0]
        if not signals:
            raise EsrError("The WFDB header describes no signal.")
        self.name: str = self._lines[self._record][1].decode("latin-1")
        if "/" in self.name:
            raise EsrError(
                "The WFDB header only lists the segments of a long record. "
                "Open the header of a segment."
            )
        self._signals = signals
        self.named = [self._lines[number][1].decode("latin-1") for number in signals]
        limits.check(len(signals), limits.CHANNELS, "channels")
        if "~" in self.named:
            raise EsrError("The WFDB header names no file of samples.")
        self.files = {name: Companion(name, ".dat") for name in self.named}

    def endings(self) -> list[str]:
        """What follows the record's name in each file's, and differs from the others."""
        endings = [
            re.sub(r"[^-\w.]", "_", each.base.removeprefix(self.name), flags=re.ASCII)
            if len(self.files) > 1
            else each.ending
            for each in self.files.values()
        ]
        if len({*endings, ".hea", ".atr"}) < len(endings) + 2:
            raise EsrError("The WFDB header names files that cannot be told apart.")
        return endings

    def renamed(self, stem: str, sums: Mapping[int, tuple[int, int]]) -> bytes:
        """The header of a record named `stem`, with these signals' first values and checksums."""
        if not re.fullmatch(r"[-\w]+", stem, re.ASCII):
            raise EsrError(f"A WFDB record's name has only letters, digits, - and _, not {stem!r}.")
        lines, endings = (
            [*map(list, self._lines)],
            dict(zip(self.files, self.endings(), strict=True)),
        )
        lines[self._record][1] = stem.encode()
        for index, (number, name) in enumerate(zip(self._signals, self.named, strict=True)):
            parts = lines[number]
            parts[1] = (stem + endings[name]).encode()
            for place, value in zip(
                range(2 * _FIRST_VALUE + 1, len(parts), 2), sums.get(index, ()), strict=False
            ):
                if re.fullmatch(rb"-?\d+", parts[place]) and (int(parts[place]) - value) % 2**16:
                    parts[place] = b"%d" % value
        return b"".join(b"".join(parts) for parts in lines)
