import io
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from esr_core import denoise
from esr_core.cli.main import main
from esr_core.support.parallel import run_each
from esr_core.workbench import batch, drafts, ledger
from esr_core.workbench.ledger import NAME as LEDGER
from tests.cli.tasks import die_once_after
from tests.conftest import cluster  # noqa: F401
from tests.workbench.files import HALF_STEP, edf_samples, noisy_sine, write_edf

NAMES = ["a.edf", "b.edf", "deep/a.edf"]
# As release 1.0.0 wrote it, for its own sample recording and settings.
VERSION_1 = (
    '\n{"version": 1, "output": "recording.edf", '
    '"receipt": "2a5507802b0b42232bc5ee5b386e840509a28fc07600f0b08fac1532e1fffdfe"}'
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(NAMES):
        write_edf(tmp_path / "in" / name, seed=seed)


@pytest.fixture
def esr(command):
    return lambda line: command(f"denoise --method esr {line}")


def contents(folder):
    files = [path for path in Path(folder).rglob("*") if path.is_file() and path.name != LEDGER]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(files)}


def stamps(folder):
    return [
        (path.stat().st_ino, path.stat().st_mtime_ns)
        for path in sorted(Path(folder).rglob("*.edf"))
    ]


def test_bad_files_do_not_stop_the_rest(esr):
    Path("in/aa.edf").write_bytes(b"0       broken")
    Path("in/notes.md").write_text("Not a recording.")
    status, printed = esr("in missing.edf -o out")
    assert status == 1
    assert list(contents("out")) == [f"in/{name}" for name in NAMES]
    assert "aa.edf: failed" in printed
    assert "missing.edf: failed. There is no such file" in printed
    assert "3 written, 0 already done, 2 failed" in printed


def test_one_file_goes_to_a_file_or_into_a_folder(esr):
    assert esr("in/a.edf -o one/x.edf -q") == (0, "")
    assert esr("in/a.edf -o two")[0] == esr("in/a.edf -o three.d/ --format csv")[0] == 0
    assert list(Path("one").iterdir()) == [Path("one/x.edf")]
    assert contents("two") == {"a.edf": Path("one/x.edf").read_bytes()}
    assert contents("three.d")["a.csv"].startswith(b"time (s),Fp1")


def test_nothing_is_overwritten_unless_asked(esr):
    Path("x.edf").write_text("mine")
    assert esr("in/a.edf -o x.edf")[0] == 1
    assert Path("x.edf").read_text() == "mine"
    assert esr("in/a.edf -o x.edf --overwrite")[0] == 0
    assert Path("x.edf").read_bytes().startswith(b"0   ")


@pytest.mark.parametrize("line", ["in -o in", "in/a.edf -o in/deep/../a.edf", "in -o link"])
def test_an_input_is_never_overwritten(esr, line):
    Path("link").symlink_to("in")
    before = contents("in")
    status, printed = esr(line + " --overwrite")
    assert (status, contents("in")) == (1, before)
    assert "is an input" in printed


def test_two_inputs_never_share_an_output(esr):
    status, printed = esr("in/a.edf in/deep/a.edf in/b.edf ./in/b.edf -o out --overwrite")
    assert (status, list(contents("out"))) == (1, ["b.edf"])
    assert printed.count("Another input") == 2


def test_outputs_inside_the_input_folder_are_not_taken_for_inputs(esr):
    esr("in -o in/out")
    assert "0 written, 3 already done, 0 failed" in esr("in -o in/out")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("in -o out.edf", "need a folder"),
        ("in -o out --method best", "Choose from"),
        ("in -o out --option j0", "NAME=VALUE"),
        ("in -o out --option beta=1:2,1:3", "different levels"),
        ("in -o out --band 0.9 --method sure", "band"),
        ("in -o out --report r.pdf", "must end in"),
        ("in -o out --rate -1", "rate"),
        ("in -o out --jobs 0", "jobs"),
        ("in -o out --settings none.json", "none.json"),
    ],
)
def test_bad_arguments_end_with_status_2(esr, line, cause):
    status, printed = esr(line)
    assert status == 2
    assert cause in printed
    assert not Path("out").exists()


def test_an_open_question_names_its_flag(esr):
    rows = [f"{value:.2f}" for value in noisy_sine()]
    Path("t.csv").write_text("\n".join(["Cz", *rows[:900], "oops", *rows[900:]]))
    status, printed = esr("t.csv -o u.csv")
    assert status == 1
    assert "--bad-cells 'missing'" in printed
    assert esr("t.csv -o u.csv --bad-cells missing")[0] == 0


def test_a_band_is_written_beside_the_output(esr):
    assert esr("in/a.edf -o x.edf --band 0.9 --sigma varying --option beta=-1:20,-2:30")[0] == 0
    before = edf_samples("in/a.edf")
    expected = denoise(before[:2], method="esr", band=0.9, sigma="varying", beta={-1: 20, -2: 30})
    for name, field in [("x", "signal"), ("x_lower", "lower"), ("x_upper", "upper")]:
        after = edf_samples(f"{name}.edf")
        np.testing.assert_allclose(after[:2], getattr(expected, field), atol=HALF_STEP, rtol=0)
        np.testing.assert_array_equal(after[2], before[2])


def test_output_in_a_windows_code_page_does_not_crash(monkeypatch):
    write_edf(Path("odd/żółć.edf"))
    output = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    assert main(["denoise", "odd", "-o", "out", "--method", "esr", "--sigma", "0.001"]) == 0
    output.seek(0)
    printed = output.read()
    assert "\\u017có\\u0142\\u0107.edf" in printed
    assert "sigma" in printed


def test_a_name_cannot_steer_the_terminal(esr):
    write_edf(Path("odd/\x1b[2J.edf"))
    status, printed = esr("odd -o out")
    assert status == 0
    assert "\x1b" not in printed


@pytest.mark.parametrize("flag", ["", "--overwrite"])
def test_a_rerun_redoes_only_what_is_missing(esr, flag):
    esr("in -o out")
    first = contents("out")
    Path("out/deep/a.edf").unlink()
    kept = stamps("out")
    with Path("out", LEDGER).open("a") as ledger:
        ledger.write('\n{"version": 1, "outp')
    status, printed = esr(f"in -o out {flag}")
    assert (status, contents("out"), stamps("out")[:2]) == (0, first, kept)
    assert "1 written, 2 already done" in printed


@pytest.mark.parametrize("change", ["settings", "input", "output", "ledger"])
def test_another_file_is_not_mistaken_for_a_finished_one(esr, change):
    line = "in/a.edf -o out/"
    esr(line)
    if change == "settings":
        line += " --strength 2"
    elif change == "ledger":
        Path("out", LEDGER).unlink()
    else:
        path = Path("in/a.edf" if change == "input" else "out/a.edf")
        old = path.stat()
        write_edf(path, seed=9)
        os.utime(path, ns=(old.st_atime_ns, old.st_mtime_ns))
    before = contents("out")
    status, printed = esr(line)
    assert (status, contents("out")) == (1, before)
    assert "--overwrite" in printed
    assert "1 written" in esr(line + " --overwrite")[1]


def test_a_folder_that_release_1_finished_is_already_done(esr, monkeypatch):
    monkeypatch.setattr(ledger, "__version__", "9.0.0")
    release = Path(__file__).parents[1] / "released" / "1.0.0"
    Path("out").mkdir()
    Path("out/recording.edf").write_bytes((release / "esr.edf").read_bytes())
    Path("out", LEDGER).write_text(VERSION_1)
    line = f"{release / 'recording.edf'} -o out --settings {release / 'esr.json'} --report r.tsv"
    assert "0 written, 1 already done" in esr(line)[1]
    assert Path("r.tsv").read_text().splitlines()[1].startswith("recording.edf\tunknown")
    assert esr(line + " --strength 2")[0] == 1


def test_a_version_2_ledger_opens():
    Path(LEDGER).write_text(
        '{"version": 2, "output": "deep/a.vhdr", "receipt": "5e1f", "release": "1.1.0", '
        '"files": {"a.eeg": "9c"}, "summary": {"file": "deep/a.vhdr", "verdict": "good"}}\n'
    )
    row = {"file": "deep/a.vhdr", "verdict": "good"}
    entry = ledger.Entry("5e1f", "1.1.0", {"a.eeg": "9c"}, row)
    assert ledger.Ledger(Path()).entries(Path("deep/a.vhdr")) == (entry,)


def test_a_killed_batch_resumes_and_leaves_no_scraps(esr):
    write_edf(Path("in/b.edf"), labels=[f"E{number}" for number in range(24)], seconds=400)
    command = [sys.executable, "-m", "esr_core", "denoise", "in", "-o", "out", "--method", "esr"]
    being_written = {drafts._stem(Path("b.edf"))}

    def stems():
        return (path.name.rsplit(".", 2)[0] for path in Path("out").glob("*.part"))

    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while not (Path("out/a.edf").exists() and being_written.intersection(stems())):
            assert process.poll() is None
            time.sleep(0.002)
        process.kill()
    assert [name for name in contents("out") if ".part/" not in name] == ["a.edf"]
    assert len(list(Path("out").glob("*.part"))) == 1
    assert "2 written, 1 already done, 0 failed" in esr("in -o out")[1]
    esr("in -o unbroken")
    assert contents("out") == contents("unbroken")
    assert not list(Path("out").glob("*.part"))


@pytest.mark.parametrize("where", ["jobs", "cluster"])
def test_workers_write_the_same_bytes_though_one_is_lost(esr, where, request, monkeypatch):
    line = "in --method adaptive -o "
    esr(line + "alone")
    marker = Path("died").absolute()

    def with_a_death(function, items, **options):
        return run_each(partial(die_once_after, marker, function), items, **options)

    monkeypatch.setattr(batch, "run_each", with_a_death)
    if where == "jobs":
        line += "shared --jobs 2"
    else:
        line += f"shared --scheduler {request.getfixturevalue('cluster').scheduler_address}"
    status, printed = esr(line)
    assert status == 0, printed
    assert marker.exists()
    assert list(contents("shared")) == NAMES
    assert contents("shared") == contents("alone")
