"""Companions, archives, and outputs of several files."""

import errno
import gzip
import io
import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import (
    file_set,
    find_recordings,
    limits,
    output_names,
    read_recording,
    split_name,
    write_recording,
)
from tests.recordings.files import edf, parts_of, samples_of, says, table, written, zipped
from tests.recordings.sets import COUNTS, brainvision, eeglab, in_folder, on_disk

SET = brainvision()
SHOWN = samples_of(read_recording(SET))
NEW, CHANGED = [(2, COUNTS[0])], COUNTS[[0, 1, 0]]


def naming(path):
    return SET["a.vhdr"].replace(b"=a.eeg", b"=" + path.encode())


def test_a_renamed_set_is_found_by_the_headers_stem(tmp_path):
    path = on_disk(tmp_path, {name.replace("a.", "new."): raw for name, raw in SET.items()})
    assert_array_equal(samples_of(read_recording(path)), SHOWN)
    assert [each.name for each in file_set(path).origins] == ["new.vhdr", "new.eeg", "new.vmrk"]
    (tmp_path / "a.eeg").write_bytes((-COUNTS).tobytes("F"))
    recording = read_recording(path)
    assert_array_equal(samples_of(recording), -SHOWN)
    assert says(recording.warnings, "names a.eeg, which was read, and not new.eeg")


@pytest.mark.parametrize("named", ["../outside.eeg", "..\\outside.eeg", "{}/outside.eeg"])
def test_only_the_base_name_of_a_companion_counts(tmp_path, named):
    (tmp_path / "outside.eeg").write_bytes(SET["a.eeg"])
    path = on_disk(tmp_path / "in", {"a.vhdr": naming(named.format(tmp_path))})
    with pytest.raises(EsrError, match=r"The file outside\.eeg, .* is missing"):
        read_recording(path)
    (tmp_path / "in" / "OUTSIDE.EEG").write_bytes((-COUNTS).tobytes("F"))
    recording = read_recording(path)
    assert_array_equal(samples_of(recording), -SHOWN)
    assert says(recording.warnings, "a.vmrk")


def test_a_link_is_followed_only_into_git_annex(tmp_path):
    path = on_disk(tmp_path / "in", {"a.vhdr": SET["a.vhdr"]})
    store = tmp_path / ".git/annex/objects/key"
    store.parent.mkdir(parents=True)
    for target in (tmp_path / "outside", store):
        target.write_bytes(SET["a.eeg"])
    path.with_suffix(".eeg").symlink_to(tmp_path / "outside")
    with pytest.raises(EsrError, match="link to another folder"):
        read_recording(path)
    path.with_suffix(".eeg").unlink()
    path.with_suffix(".eeg").symlink_to(store)
    assert_array_equal(samples_of(read_recording(path)), SHOWN)


@pytest.mark.parametrize("name", ["a.eeg", "a.vmrk", "a.fdt"])
def test_a_companion_alone_points_to_its_header(tmp_path, name):
    with pytest.raises(EsrError, match=r"\.vhdr"):
        read_recording(on_disk(tmp_path, {name: (SET | eeglab())[name]}))


def test_recordings_are_told_from_companions_and_other_files():
    files = {f"one/{name}": raw for name, raw in (SET | eeglab("e")).items()}
    files |= {"two/a.vhdr": SET["a.vhdr"], "lost.fdt": b"\0", "lost.dat": b"\0", "x.png": b""}
    files |= {"sub-1_events.tsv": b"", "t.dat": table().encode(), "set.zip": zipped(SET)}
    files["many.zip"] = zipped({"../../b.edf": edf(), "c.edf.gz": gzip.compress(edf()), "d.md": ""})
    found, passed_over = find_recordings(files)
    sets = {each.name: pickle.loads(pickle.dumps(each)) for each in found}
    assert {name: len(each.origins) for name, each in sets.items()} == {
        "one/a.vhdr": 3, "one/e.set": 2, "two/a.vhdr": 1, "t.dat": 1, "set.zip": 1,
        "many/b.edf": 1, "many/c.edf.gz": 1,
    }  # fmt: skip
    assert [*passed_over] == ["lost.fdt", "lost.dat", "x.png", "sub-1_events.tsv", "many.zip/d.md"]
    assert sets["set.zip"].size == sets["one/a.vhdr"].size == sum(map(len, SET.values()))
    assert sets["many/c.edf.gz"].size == len(edf())
    with pytest.raises(EsrError, match=r"a\.eeg, .* is missing"):
        read_recording(sets.pop("two/a.vhdr"))
    formats = [read_recording(each).format for each in sets.values()]
    assert formats == ["BrainVision", "EEGLAB", "CSV", "BrainVision", "EDF", "EDF"]
    with pytest.raises(EsrError, match="holds 2 recordings"):
        read_recording(files["many.zip"])


def test_a_zip_comes_back_with_its_names_and_other_files(tmp_path):
    def archive(files):
        return {f"s/{name}": raw for name, raw in files.items()} | {"README.txt": b"Kept."}

    recording = read_recording(zipped(archive(SET)))
    assert output_names(recording, "b.zip") == ("b.zip",)
    write_recording(recording, tmp_path / "b.zip", NEW)
    assert parts_of(in_folder(tmp_path)["b.zip"]) == archive(brainvision(stored=CHANGED))


def test_a_set_in_one_file_object_is_a_zip():
    recording = read_recording(SET)
    assert parts_of(written(recording, NEW)[0]) == brainvision(stored=CHANGED)
    assert parts_of(written(recording, name="b.zip")[0]) == brainvision("b")
    assert written(recording, format="csv")[0].startswith(b"time (s),Fp1")


def test_the_name_decides_on_gzip(tmp_path):
    text = table(separator="\t").encode()
    recording = read_recording(gzip.compress(text[:99]) + gzip.compress(text[99:]))
    for name in ("a.tsv", "a.tsv.gz", "a.npy.gz"):
        write_recording(recording, tmp_path / name)
    made = in_folder(tmp_path)
    assert made["a.tsv"] == gzip.decompress(made["a.tsv.gz"]) == text
    assert np.load(io.BytesIO(gzip.decompress(made["a.npy.gz"]))).shape == (3, 200)
    assert split_name("a.b.tsv.gz") == ("a.b", ".tsv.gz")
    report = write_recording(read_recording(SET), tmp_path / "b.vhdr.gz")
    assert report.files == ("b.eeg.gz", "b.vmrk.gz", "b.vhdr.gz")
    assert_array_equal(samples_of(read_recording(tmp_path / "b.vhdr.gz")), SHOWN)


@pytest.mark.parametrize(
    ("pack", "cause"),
    [
        (lambda raw: gzip.compress(raw, 1)[:-4] + bytes(4), "unpacked gzip"),
        (lambda raw: zipped({"a.csv": raw}), "Too many bytes"),
        (lambda raw: zipped({"a.npy": raw}), "Too many bytes"),
        (lambda raw: zipped({"a.zip": zipped({"a.csv": "1"})}), "inside an archive"),
        (lambda raw: gzip.compress(gzip.compress(b"1\n2\n")), "inside an archive"),
    ],
)
def test_archives_obey_the_limits_before_they_are_unpacked(monkeypatch, pack, cause):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**22)
    raw = pack(bytes(2**23))
    tracemalloc.start()
    try:
        with pytest.raises(EsrError, match=cause):
            read_recording(raw)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("fault", ["samples", "rename"])
def test_a_set_appears_whole_or_leaves_the_folder_as_it_was(tmp_path, fault):
    (tmp_path / "b.eeg").write_bytes(b"older")
    if fault == "rename":
        (tmp_path / "b.vhdr").mkdir()
    denoised = [(0, np.full(200, np.nan))] if fault == "samples" else NEW
    with pytest.raises(EsrError, match="NaN" if fault == "samples" else "cannot be written"):
        write_recording(read_recording(SET), tmp_path / "b.vhdr", denoised)
    assert in_folder(tmp_path) == {"b.eeg": b"older"}


def test_a_header_cannot_take_its_companions_name(tmp_path):
    with pytest.raises(EsrError, match=r"End it in \.vhdr"):
        write_recording(read_recording(SET), tmp_path / "b.eeg")


@pytest.mark.parametrize(("number", "cause"), [(errno.ENOSPC, "full"), (errno.EROFS, "read-only")])
def test_a_disk_that_takes_nothing_is_named(tmp_path, monkeypatch, number, cause):
    def refuse(*arguments, **options):
        raise OSError(number, "Refused")

    class Refusing(io.BytesIO):
        write = refuse

    recording = read_recording(edf())
    monkeypatch.setattr(Path, "open", refuse)
    for destination in (tmp_path / "b.edf", Refusing()):
        with pytest.raises(EsrError, match=f"the disk is {cause}"):
            write_recording(recording, destination)


def test_anonymizing_never_claims_more_than_it_does():
    assert says(written(read_recording(eeglab()), anonymize=True)[1].notes, "Nothing is blanked")
