"""The results file and the tables."""

import io

import numpy as np
import pandas as pd
import pytest

from esr_core import EsrError
from esr_core.study import (
    Case,
    Run,
    StudyResults,
    paper_study,
    read_results,
    results_csv,
    run_study,
)
from esr_core.study.tables import latex_tables, text_report

VERSION_1 = """\
function,n,snr,method,label,replications,amse,sd,published_amse,published_sd,distance,\
wavelet,boundary,variant,seed,version,mse
doppler,64,1.0,gamma-minimax,Γ-minimax,3,2.0,1.0,,,,haar,periodic,original,7,1,1.0 2.0 3.0
doppler,64,1.0,lpm:k=1.2,LPM (k=1.2),3,6.0,2.0,,,,haar,periodic,original,7,1,4.0 6.0 8.0
"""
VERSION_2 = """\
function,n,snr,method,label,replications,amse,sd,published_amse,published_sd,distance,\
wavelet,boundary,variant,seed,noise,version,mse
doppler,512,1.0,sure,SURE,3,2.0,1.0,,,,,periodic,wavethresh,7,correlated,2,1.0 2.0 3.0
"""


def read(text):
    return read_results(io.StringIO(text))


def test_a_version_1_file_opens_and_is_written_back_the_same():
    results = read(VERSION_1)
    study = results.study
    assert (study.wavelet, study.variant, study.seed, study.replications) == (
        "haar",
        "original",
        7,
        3,
    )
    assert results.mse[Run(Case("doppler", 64, 1), "lpm:k=1.2", "LPM (k=1.2)")].tolist() == [
        4,
        6,
        8,
    ]
    assert study.noise == "gaussian"
    assert results_csv(results) == VERSION_1


def test_a_version_2_file_keeps_its_noise_and_is_not_set_beside_the_paper():
    results = read(VERSION_2)
    assert results.study.noise == "correlated"
    assert results_csv(results) == VERSION_2
    assert "correlated noise" in text_report(results)


def test_every_digit_survives_and_pandas_reads_the_summary():
    results = run_study(paper_study(methods=["sure"], sizes=[512], snrs=[3], replications=4))
    text = results_csv(results)
    again = read(text)
    assert again.study == results.study
    assert all(np.array_equal(again.mse[run], mse) for run, mse in results.mse.items())
    assert pd.read_csv(io.StringIO(text)).published_amse.tolist() == [4.596, 3.367, 1.793, 0.889]


def test_many_replications_survive():
    run = read(VERSION_1).study.runs[0]
    mse = np.random.default_rng(0).random(20_000)
    text = results_csv(StudyResults(read(VERSION_1).study, {run: mse}))
    assert np.array_equal(read(text).mse[run], mse)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a results file"),
        ("a,b\n1,2\n", "no column function"),
        (VERSION_1.splitlines()[0], "no rows"),
        (VERSION_1.replace(",7,1,", ",7,3,"), "version 3"),
        (VERSION_1.replace(",7,1,", ",7,2,"), "no column noise"),
        (VERSION_2.replace("correlated", "pink"), "pink"),
        (VERSION_1[:-5], "Line 3.*incomplete"),
        (VERSION_1.replace("8.0", "nan"), "Line 3.*incomplete"),
        (VERSION_1.replace("doppler,64", "doppler,many"), "Line 2"),
        (VERSION_1.replace(",7,1,4", ",8,1,4"), "not one study"),
        (VERSION_1 + VERSION_1.splitlines()[1], "Line 4.*repeats"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(text, message):
    with pytest.raises(EsrError, match=message):
        read(text)


def test_the_text_table_marks_the_best():
    lines = [line.split() for line in text_report(read(VERSION_1)).splitlines()]
    assert lines[-2] == ["64", "Γ-minimax", "2.000", "(1.000)", "*"]
    assert lines[-1] == ["64", "LPM", "(k=1.2)", "6.000", "(2.000)"]


def test_the_latex_table_marks_the_best():
    latex = latex_tables(read(VERSION_1))
    assert r"64 & $\Gamma$-minimax & \textbf{2.000 (1.000)} \\" in latex
    assert r" & LPM (k=1.2) & 6.000 (2.000) \\" in latex
    assert latex.isascii()


def test_a_label_stays_text():
    results = read(VERSION_1.replace("LPM (k=1.2)", r"=1&\x_"))
    assert r",'=1&\x_," in results_csv(results)
    assert r"=1\&\textbackslash{}x\_" in latex_tables(results)


def test_a_stopped_study_says_so():
    results = read(VERSION_1)
    stopped = StudyResults(results.study, {run: mse[:2] for run, mse in results.mse.items()})
    assert "Stopped early" in latex_tables(stopped)
    assert "Stopped early" not in latex_tables(results)
