"""Our simulation against the numbers that the paper prints."""

from dataclasses import replace

import numpy as np
import pytest

from esr_core import EsrError, donoho_johnstone
from esr_core.study import Case, Run, paper, paper_study, run_study
from esr_core.wavelets.transform import decompose


def amse_tables(**part):
    study = paper_study(**part)
    cells = paper.published_cells(study)
    return replace(study, runs=tuple(run for run in cells if not cells[run].in_levels_table))


@pytest.fixture(scope="module")
def esr():
    return run_study(paper_study(methods=["esr-printed", "esr"]))


def test_the_printed_rule_matches_the_published_cells(esr):
    found = paper.agreement(esr, "ESR as printed")
    assert found.cells == 36
    assert found.matched >= 35


def test_the_printed_rule_matches_the_table_over_levels(esr):
    found = paper.agreement(esr, "ESR as printed", levels_table=True)
    assert (found.cells, found.matched) == (16, 16)


def test_the_posterior_mean_is_within_about_12_percent(esr):
    cells = paper.published_cells(amse_tables(methods=["esr"]))
    ratios = [esr.amse(run) / cell.amse for run, cell in cells.items()]
    assert len(ratios) == 36
    assert 0.94 < min(ratios) < max(ratios) < 1.13


@pytest.mark.parametrize(
    "method", ["universal", "fdr", "cv", "sure", "abe", "beta", "gamma-minimax"]
)
def test_the_reproducible_rivals_match(method):
    results = run_study(amse_tables(methods=[method], replications=30))
    found = paper.agreement(results, results.study.labels[0])
    assert found.cells == 36
    assert found.matched >= 35


@pytest.mark.parametrize(("method", "label"), [("bams", "BAMS (fitted)"), ("lpm", "LPM (fitted)")])
def test_the_fitted_settings_come_within_10_percent(method, label):
    study = amse_tables(methods=[method], sizes=[1024], replications=150)
    results = run_study(replace(study, runs=tuple(r for r in study.runs if r.label == label)))
    cells = paper.published_cells(results.study)
    assert len(cells) == 12
    for run, cell in cells.items():
        assert results.amse(run) == pytest.approx(cell.amse, rel=0.1)


def test_logistic_matches_at_snr_3_and_its_published_row_is_raw_noise_at_snr_02():
    results = run_study(amse_tables(methods=["logistic"], sizes=[512], snrs=[3], replications=50))
    assert paper.agreement(results, "LOGISTIC").matched == 4
    for cell in paper.published_cells(amse_tables(methods=["logistic"], snrs=[0.2])).values():
        assert cell.amse == pytest.approx(35**2, rel=0.01)


def test_the_published_tpp_row_is_the_risk_of_keeping_only_the_coarse_levels():
    close = 0
    for run, cell in paper.published_cells(amse_tables(methods=["tpp"])).items():
        case, j0 = run.case, 3 if run.case.snr == 0.2 else 6
        truth = donoho_johnstone(case.function, case.n)
        lost = np.concatenate(decompose(truth, wavelet="db10", boundary="periodic").details[j0:])
        risk = (2**j0 * (7 / case.snr) ** 2 + lost @ lost) / case.n
        close += abs(risk / cell.amse - 1) < 0.02
    assert close >= 34


def test_the_study_has_every_published_cell():
    cells = paper.published_cells(paper_study())
    assert sum(not cell.in_levels_table for cell in cells.values()) == 36 * (12 + 3)
    assert sum(cell.in_levels_table for cell in cells.values()) == 16 * (3 + 1)
    assert cells[Run(Case("bumps", 512, 3), "sure", "SURE")] == paper.Published(4.596, 0.685)


def test_the_distance_counts_both_simulations_errors():
    # Ours has mean 11 and variance 2 from 2 replications, and theirs variance 900 from 300.
    assert paper.Published(7, 30).distance(np.array([10.0, 12.0])) == pytest.approx(4 / 2)


def test_other_conditions_have_no_published_values():
    assert paper.published_cells(replace(paper_study(), wavelet="haar")) == {}


def test_a_part_that_the_paper_lacks_is_refused():
    with pytest.raises(EsrError, match="n is one of 512, 1024, 2048"):
        paper_study(sizes=[100])
