"""One case of the study in detail."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from esr_core.dashboard.compare import charts
from esr_core.dashboard.figures import show_figure
from esr_core.study import Case, Run, StudyResults
from esr_core.study.plan import distinct


def choose_case(results: StudyResults) -> tuple[Case, Run]:
    """A case, and the run on it that the others are measured against."""
    cases = results.cases
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        function = _pick("Function", (case.function for case in cases), str.title)
        cases = [case for case in cases if case.function == function]
        n = _pick("n", (case.n for case in cases), str)
        cases = [case for case in cases if case.n == n]
        snr = _pick("SNR", (case.snr for case in cases), "{:g}".format, preferred=1.0)
        case = Case(function, n, snr)
        runs = {run.label: run for run in results.runs(case)}
        start = list(runs).index("ESR") if "ESR" in runs else 0
        against = st.selectbox("Differences from", list(runs), start, width=180)
    return case, runs[against]


def _pick(
    label: str, values: Iterable[Any], show: Callable[[Any], str], preferred: Any = None
) -> Any:
    options = distinct(values)
    default = preferred if preferred in options else options[0]
    return st.segmented_control(label, options, default=default, required=True, format_func=show)


def show_errors(results: StudyResults, case: Case, reference: Run) -> None:
    with st.container(key="compare_errors"):
        show_figure(charts.box_plots(results, case), key="mse", title="MSE of each replication")
        show_figure(
            charts.paired_differences(results, reference),
            key="differences",
            title="Paired differences, 95% intervals",
        )
        show_figure(
            charts.amse_against_snr(results, case.function, case.n),
            key="amse-by-snr",
            title="AMSE against SNR",
        )
    st.caption(
        "All methods see the same noise, so their differences are known far more precisely than "
        "overlapping boxes suggest. An interval that crosses 0 does not say which method is better."
    )


@st.fragment
def show_fits(results: StudyResults, case: Case) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = st.number_input("Replication", 1, results.study.replications, width=160)
        st.caption(f"{case}. The true function is orange.", width="stretch")
    with st.container(key="compare_fits"):
        for key, title, figure in charts.fit_panels(results.study, case, number - 1):
            show_figure(figure, key=key, title=title)
