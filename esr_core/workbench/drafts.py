"""Hidden folders whose files become outputs only once all of them are whole."""

import hashlib
import os
import secrets
import shutil
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from esr_core.errors import EsrError


def new_draft(destination: Path) -> Path:
    """A fresh folder beside `destination`, from which a later run can tell whose draft it is."""
    folder = destination.with_name(f"{_stem(destination)}.{secrets.token_hex(4)}.part")
    with writing_to(destination):
        folder.mkdir(parents=True)
    return folder


@contextmanager
def writing_to(destination: Path) -> Iterator[None]:
    """A full or read-only disk becomes an error that names the output, and not its draft."""
    try:
        yield
    except (OSError, EsrError) as error:
        cause = error if isinstance(error, OSError) else error.__cause__
        if isinstance(cause, OSError) and (cause is error or ".part" in str(error)):
            reason = cause.strerror or cause
            raise EsrError(f"{destination} cannot be written: {reason}.") from cause
        raise


def check_vacant(destination: Path, *, overwrite: bool) -> None:
    if os.path.isdir(destination):  # noqa: PTH112, for Path.is_dir raises on a name too long
        raise EsrError(f"{destination} is a folder, so the output cannot have that name.")
    if not overwrite and os.path.lexists(destination):
        raise EsrError(f"{destination} exists. Choose another name, or ask to overwrite it.")


def make_durable(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def publish(drafts: Mapping[Path, Path], *, replaceable: Container[Path]) -> None:
    """Give each output its draft, or leave all as they were.

    The last output is the one that is opened, such as a header. It leaves first and arrives last,
    so even a kill never leaves it beside another run's companions.
    """
    for destination in drafts:
        check_vacant(destination, overwrite=destination in replaceable)
    old = [path for path in reversed([*drafts]) if len(drafts) > 1 and os.path.lexists(path)]
    moves = [(path, drafts[path].parent / f"{secrets.token_hex(8)}.old", path) for path in old]
    moves += [(draft, path, path) for path, draft in drafts.items()]
    done = []
    try:
        for source, target, output in moves:
            with writing_to(output):
                source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            with suppress(OSError):
                target.replace(source)
        raise


def discard(draft: Path) -> None:
    shutil.rmtree(draft, ignore_errors=True)
    # The drafts of release 1.0.0 are files.
    with suppress(OSError):
        draft.unlink()


def save_text(destination: Path, text: str) -> None:
    """Write a small file whole, in place of any that has the name."""
    folder = new_draft(destination)
    try:
        with writing_to(destination):
            (folder / destination.name).write_bytes(encoded(text))
        publish({destination: folder / destination.name}, replaceable=[destination])
    finally:
        discard(folder)


def encoded(text: str) -> bytes:
    """A file's name can hold bytes that are no text."""
    return text.encode(errors="backslashreplace")


def sweep_drafts(destinations: Iterable[Path]) -> None:
    """Remove what killed runs left of these outputs. Other outputs' drafts may be in use."""
    stems = {path.with_name(_stem(path)) for path in destinations}
    for folder in {stem.parent for stem in stems}:
        with suppress(OSError):
            for draft in folder.glob(".esr-*.part"):
                if folder / draft.name.rsplit(".", 2)[0] in stems:
                    discard(draft)


def _stem(destination: Path) -> str:
    return ".esr-" + hashlib.sha256(os.fsencode(destination.name)).hexdigest()[:16]
