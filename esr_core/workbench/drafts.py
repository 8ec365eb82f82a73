"""Hidden files that become outputs only once they are whole."""

import hashlib
import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from esr_core.errors import EsrError


def new_draft(destination: Path) -> Path:
    """A fresh name beside `destination`, from which a later run can tell whose draft it is."""
    return destination.with_name(f"{_stem(destination)}.{secrets.token_hex(4)}.part")


def check_vacant(destination: Path, *, overwrite: bool) -> None:
    if destination.is_dir():
        raise EsrError(f"{destination} is a folder, so the output cannot have that name.")
    if not overwrite and os.path.lexists(destination):
        raise EsrError(f"{destination} exists. Choose another name, or ask to overwrite it.")


def publish(draft: Path, destination: Path, *, overwrite: bool) -> None:
    check_vacant(destination, overwrite=overwrite)
    try:
        draft.replace(destination)
    except OSError as error:
        raise EsrError(f"{destination} cannot be written: {error.strerror}.") from error


def sweep_drafts(destinations: Iterable[Path]) -> None:
    """Remove what killed runs left of these outputs. Other outputs' drafts may be in use."""
    stems = {path.with_name(_stem(path)) for path in destinations}
    for folder in {stem.parent for stem in stems}:
        for draft in folder.glob(".esr-*.part"):
            if folder / draft.name.rsplit(".", 2)[0] in stems:
                with suppress(OSError):
                    draft.unlink()


def _stem(destination: Path) -> str:
    return ".esr-" + hashlib.sha256(os.fsencode(destination.name)).hexdigest()[:16]
