"""The AMSE table, with the progress bar and the downloads around it."""

from functools import lru_cache
from html import escape
from itertools import groupby

import streamlit as st

from esr_core.dashboard.compare.queue import QUEUE, WATCH_SECONDS, Progress
from esr_core.dashboard.compare.session import Session
from esr_core.dashboard.messages import escape_markdown
from esr_core.dashboard.method_styles import method_style
from esr_core.study import Case, Run, StudyResults, results_csv
from esr_core.study.tables import decimals, describe, latex_tables

_MOST_COLUMNS = 6


def live_table(session: Session, drawn: Progress) -> None:
    """Fills in while the study runs. `drawn` is what the rest of the page shows."""
    interval = _interval()

    @st.fragment(run_every=interval if session.running else None)
    def follow() -> None:
        progress = session.look()
        crowded = session.running and _interval() > 2 * interval
        if session.stage(progress) != session.stage(drawn) or crowded:
            st.rerun()
        _status(session, progress)
        st.html(table_html(progress.results))

    follow()
    st.caption(
        "Mean squared error against the true function, averaged over the replications, with its SD "
        "in brackets. ★ marks the lowest. Lightly shaded cells are not clearly worse than it "
        "(paired 95% interval)."
    )


def _interval() -> float:
    """The more pages are waiting, the less often each one asks."""
    return min(max(0.5, QUEUE.watchers / 10), WATCH_SECONDS / 2)


def _status(session: Session, progress: Progress) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="compare_status"):
        if session.running:
            st.progress(progress.share, f"Running: {progress.share:.0%}")
            if st.button("Stop", icon=":material/stop:"):
                session.stop()
                st.rerun()
            return
        if progress.is_over:
            st.caption(f"{describe(session.study)}.", width="stretch")
        else:
            st.progress(progress.share, f"Stopped at {progress.share:.0%}")
            if st.button("Resume", icon=":material/play_arrow:"):
                session.resume()
                st.rerun()
        _downloads(progress.results)
    if progress.error:
        st.error(escape_markdown(progress.error))


def _downloads(results: StudyResults) -> None:
    for label, name, mime, make in (
        ("CSV", "study.csv", "text/csv", lambda: results_csv(results).encode("utf-8-sig")),
        ("LaTeX", "study.tex", "text/plain", lambda: latex_tables(results)),
    ):
        st.download_button(
            label,
            make,
            name,
            mime,
            icon=":material/download:",
            on_click="ignore",
            disabled=not results.cases,
        )


@lru_cache(maxsize=32)
def table_html(results: StudyResults) -> str:
    """Methods down and cases across, in as many tables as it takes to fit the width."""
    tables: list[list[Case]] = []
    for _, members in groupby(results.study.cases, _group):
        group = list(members)
        if tables and len(tables[-1]) + len(group) <= _MOST_COLUMNS:
            tables[-1] += group
        else:
            tables.append(group)
    return "".join(_table(results, cases) for cases in tables)


def _group(case: Case) -> str:
    return f"{case.function.title()}, n = {case.n}"


def _table(results: StudyResults, cases: list[Case]) -> str:
    groups = "".join(
        f'<th scope="colgroup" colspan="{len(list(members))}">{name}</th>'
        for name, members in groupby(cases, _group)
    )
    snrs = "".join(f'<th scope="col">SNR {case.snr:g}</th>' for case in cases)
    rows = "".join(
        f'<tr><th scope="row"><i style="background:{method_style(runs[0].method).color}"></i>'
        f"{escape(runs[0].label)}</th>{''.join(_cell(results, run) for run in runs)}</tr>"
        for runs in zip(*(results.study.cases[case] for case in cases), strict=True)
    )
    return (
        '<div class="esr-amse" tabindex="0"><table>'
        f'<thead><tr><th rowspan="2">AMSE (SD)</th>{groups}</tr><tr>{snrs}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _cell(results: StudyResults, run: Run) -> str:
    if len(results.mse.get(run, ())) < 2:
        return "<td><small>…</small></td>"
    best = results.best(run.case)
    text = f"{decimals(results.amse(run))} <small>({decimals(results.sd(run))})</small>"
    if run == best:
        return f'<td class="best">★ {text}</td>'
    return f'<td class="{"" if results.difference(run, best).is_clear else "close"}">{text}</td>'
