"""`esr study`."""

import pytest

from esr_core.cli.main import main
from esr_core.study import read_results

SMALL = "--methods esr,lpm:k=1.2 --functions Doppler --n 64,100 --snr 1,3 --replications 3"


@pytest.fixture
def study(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words):
        status = main(["study", "--jobs", "1", *words.split()])
        captured = capsys.readouterr()
        return status, captured.out + captured.err

    return run


def test_a_study_is_printed_saved_and_shown_again(study, tmp_path):
    status, printed = study(f"{SMALL} --seed 4 --wavelet sym4 -o out/a.csv -o a.tex")
    assert status == 0
    assert printed.count("LPM (k=1.2)") == 2
    saved = read_results(tmp_path / "out" / "a.csv")
    assert (len(saved.mse), saved.study.seed, saved.study.wavelet) == (8, 4, "sym4")
    assert (tmp_path / "a.tex").read_text().count(r"\textbf") == 4
    assert study("--load out/a.csv") == (0, printed)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.csv", "a.tex", "out"]


def test_the_papers_values_stand_beside_ours(study, tmp_path):
    part = "--methods bams,tpp,esr-printed --functions blocks --n 1024 --snr 0.2"
    status, printed = study(f"--paper {part} --replications 5 -o p.csv -o p.tex")
    assert status == 0
    for expected in ("BAMS (fitted)", "959.629", "γ = 2.4, l = 5.8, J₀ = 6", "79.866", "We infer"):
        assert expected in " ".join(printed.split())
    assert study("--load p.csv") == (0, printed)
    assert (tmp_path / "p.tex").read_text().isascii()


def test_a_file_is_replaced_only_when_asked(study, tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    status, printed = study(f"{SMALL} -o a.csv")
    assert (status, (tmp_path / "a.csv").read_text()) == (2, "mine")
    assert "--overwrite" in printed
    assert study(f"{SMALL} -o a.csv --overwrite")[0] == 0
    assert len(read_results(tmp_path / "a.csv").mse) == 8


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o a.xlsx", "ends in .csv or .tex"),
        ("--paper --wavelet haar", "leave out: wavelet"),
        ("--paper --n 64", "n is one of"),
        ("--load missing.csv", "missing.csv"),
        ("--load a.csv --seed 1", "leave out: seed"),
        ("--methods best", "Unknown method"),
        ("--jobs 0", "jobs must be"),
    ],
)
def test_bad_input_is_one_line_and_status_2(study, words, message):
    status, printed = study(words)
    assert status == 2
    assert message in printed
    assert printed.count("\n") == 1


def test_the_noise_is_chosen_saved_and_never_the_papers(study, tmp_path):
    status, printed = study(f"{SMALL} --noise heavy-tailed -o a.csv")
    assert status == 0 and "heavy-tailed noise" in printed
    assert read_results(tmp_path / "a.csv").study.noise == "heavy-tailed"
    assert "leave out: noise" in study("--paper --noise changing")[1]
    assert "correlated, changing" in study(f"{SMALL} --noise pink")[1]
