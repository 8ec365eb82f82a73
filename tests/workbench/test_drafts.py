import errno
import os
import tempfile
from pathlib import Path

import pytest

from esr_core import Cleaning, EsrError, Settings, denoise_file, read_recording
from esr_core.workbench import spool
from esr_core.workbench.downloads import make_download
from esr_core.workbench.treatment import Treatment
from tests.workbench.files import blinking_eeg, write_brainvision, write_eeg

ESR = Settings(method="esr")


def failing(number):
    def fail(*arguments, **keywords):
        raise OSError(number, os.strerror(number))

    return fail


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["b.eeg", "b.vmrk", "b.vhdr"])
def test_a_set_replaces_another_whole_or_not_at_all(tmp_path, monkeypatch, name):
    source = write_brainvision(tmp_path / "a.vhdr", blinking_eeg()[:2])
    write_brainvision(tmp_path / "b.vhdr", blinking_eeg()[:3])
    before, real = contents(tmp_path), Path.replace

    def replace(path, target):
        is_refused = target == tmp_path / name and path.name == name
        return failing(errno.EIO)() if is_refused else real(path, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(EsrError, match=f"{name} cannot be written"):
        denoise_file(source, tmp_path / "b.vhdr", ESR, overwrite=True)
    assert contents(tmp_path) == before


def test_a_companion_is_never_replaced_unasked_nor_if_it_is_the_inputs(tmp_path):
    source = write_brainvision(tmp_path / "a.vhdr", blinking_eeg()[:2]).rename(tmp_path / "c.vhdr")
    (tmp_path / "b.eeg").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(EsrError, match=r"b\.eeg exists"):
        denoise_file(source, tmp_path / "b.vhdr", ESR)
    with pytest.raises(EsrError, match="is the input"):
        denoise_file(source, tmp_path / "a.vhdr", ESR, overwrite=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("owner", "call", "number"),
    [(Path, "mkdir", errno.EROFS), (Path, "replace", errno.EROFS), (os, "fsync", errno.ENOSPC)],
)
def test_a_full_or_read_only_disk_is_named(tmp_path, monkeypatch, owner, call, number):
    source = write_eeg(tmp_path / "a.edf")
    monkeypatch.setattr(owner, call, failing(number))
    with pytest.raises(EsrError, match=os.strerror(number)) as caught:
        denoise_file(source, tmp_path / "b.edf", ESR)
    assert str(caught.value).startswith(f"{tmp_path / 'b.edf'} cannot be written")
    assert list(tmp_path.iterdir()) == [source]


def test_a_full_temporary_folder_is_named(tmp_path, monkeypatch):
    recording = read_recording(write_eeg(tmp_path / "a.edf"))
    monkeypatch.setattr(spool, "_MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr(tempfile, "TemporaryFile", failing(errno.ENOSPC))
    with pytest.raises(EsrError, match=f"temporary folder.*{os.strerror(errno.ENOSPC)}"):
        make_download(Treatment(recording, Settings(cleaning=Cleaning())), "a.edf")
