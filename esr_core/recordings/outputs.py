"""The files of an output: their names, their wrapping, and how they appear all or not at all."""

import gzip
import io
import os
import secrets
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import BinaryIO, cast

from esr_core.errors import EsrError
from esr_core.recordings.archives import without_gz
from esr_core.recordings.model import Recording
from esr_core.recordings.source import WINDOW_BYTES


def split_name(name: str) -> tuple[str, str]:
    """A file name's stem and ending.

    Parameters
    ----------
    name : str
        A last ".gz" belongs to the ending before it.

    Examples
    --------
    >>> from esr_core.recordings import split_name
    >>> split_name("a.tsv.gz")
    ('a', '.tsv.gz')
    """
    plain = without_gz(name)
    stem = plain.removesuffix(PurePosixPath(plain).suffix)
    return stem, name[len(stem) :]


def is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def plain_names(recording: Recording, name: str, kind: str | None) -> list[str]:
    """The files before any wrapping, with the header last. `kind` is that of a new file."""
    if is_zip(name):
        origin = recording._provenance
        stem, ending = split_name(origin.name)
        stem = split_name(name)[0] if origin.archived is None else stem
        is_kept = kind is None and ending and not is_zip(ending)
        name = stem + (ending if is_kept else f".{kind}" if kind else recording.suffix)
    name = without_gz(name)
    endings = recording._set.endings if recording._set and kind is None else ()
    names = [*(split_name(name)[0] + ending for ending in endings), name]
    if len({each.casefold() for each in names}) < len(names):
        raise EsrError(f"{name} is the name of a companion. End it in {recording.suffix}.")
    return names


def wrapped_names(name: str, plain: Sequence[str]) -> tuple[str, ...]:
    gz = name[len(without_gz(name)) :]
    return (name,) if is_zip(name) else tuple(each + gz for each in plain)


@contextmanager
def drafts(folder: Path, names: Sequence[str]) -> Iterator[list[BinaryIO]]:
    """Hidden files that get these names at the end. If anything fails, the folder is as it was."""
    token = secrets.token_hex(8)
    paths = [folder / f".{token}{number}.part" for number in range(len(names))]
    try:
        with ExitStack() as stack:
            yield [stack.enter_context(path.open("x+b")) for path in paths]
        _publish(paths, [folder / name for name in names])
    finally:
        for path in filter(os.path.lexists, paths):
            path.unlink()


def _publish(drafts: Sequence[Path], targets: Sequence[Path]) -> None:
    """The last rename is the one that counts. Until then, the earlier ones can be taken back."""
    earlier = []
    with ExitStack() as undo:
        for draft, target in zip(drafts[:-1], targets[:-1], strict=True):
            if target.is_file():
                earlier.append(target.replace(draft.with_suffix(".old")))
                undo.callback(earlier[-1].replace, target)
            draft.replace(target)
            undo.callback(target.unlink)
        drafts[-1].replace(targets[-1])
        undo.pop_all()
    for path in earlier:
        path.unlink()


@contextmanager
def scratch(count: int, folder: Path | None) -> Iterator[list[BinaryIO]]:
    """Files without a name. Samples that are bound for memory never touch the disk."""
    with ExitStack() as stack:
        yield [
            cast(BinaryIO, stack.enter_context(tempfile.TemporaryFile(dir=folder)))
            if folder
            else io.BytesIO()
            for _ in range(count)
        ]


def write_gzip(destination: BinaryIO, content: BinaryIO) -> None:
    with gzip.GzipFile("", "wb", 6, destination, mtime=0) as packed:
        _copy(content, cast(BinaryIO, packed))


def write_zip(
    destination: BinaryIO, files: Mapping[str, BinaryIO], others: Mapping[str, Callable[[], bytes]]
) -> None:
    with zipfile.ZipFile(destination, "w") as archive:
        for name in sorted({*files, *others}):
            content = files[name] if name in files else io.BytesIO(others[name]())
            entry = zipfile.ZipInfo(name)
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            entry.file_size = content.seek(0, io.SEEK_END)
            with archive.open(entry, "w") as member:
                _copy(content, cast(BinaryIO, member))


def _copy(content: BinaryIO, destination: BinaryIO) -> None:
    content.seek(0)
    shutil.copyfileobj(content, destination, WINDOW_BYTES // 8)
