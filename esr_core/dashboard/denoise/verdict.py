"""Above the viewer: one sentence on the whole result, and its details a click away."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import streamlit as st

from esr_core.cleaning import CAUTION
from esr_core.cleaning.spectra import BANDS
from esr_core.dashboard.denoise.controls import with_method
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.survey import checked_until, sentence
from esr_core.dashboard.denoise.viewer import Shown
from esr_core.dashboard.denoise.wording import quantity, show_table
from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.workbench.drafts import encoded
from esr_core.workbench.findings import events_tsv
from esr_core.workbench.html_report import html_report
from esr_core.workbench.report import ChannelReport, FileReport, Verdict, counted
from esr_core.workbench.settings import Settings
from esr_core.workbench.treatment import Treatment


def show_verdict(desk: Desk, opened: Opened, shown: Shown) -> None:
    treatment, check = shown.preview.treatment, shown.preview.check
    search = opened.search(treatment)
    if failure := shown.failure or (check and check.failure) or (search and search.failure):
        show_failure(EsrError(str(failure)))
        return
    download = opened.download(desk.settings)
    report = download.report if download else check.result if check else None
    is_whole = bool(download) or checked_until(treatment) is None
    # Without the last verdict's note, the traces would jump up and down at each change.
    verdict = opened.verdict = report.verdict if report else opened.verdict
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_headline(opened, treatment, report, is_whole=is_whole), width="stretch")
        notes = verdict.details if verdict else ()
        label = f"Report ({counted(len(notes), 'note')})" if notes else "Report"
        drawer = st.popover(label, type="tertiary", key="denoise-report", on_change="rerun")
        if drawer.open:
            with drawer, st.container(width=680):
                _show_report(desk, treatment, report, is_whole=is_whole)
    if verdict is None or not verdict.details:
        return
    if verdict.level == "warning":
        where = "" if is_whole else "On the opening stretch: "
        st.warning(escape_markdown(where + verdict.details[0]), icon=":material/warning:")
    elif verdict.remedy:
        _offer_remedy(desk, verdict)
    else:
        st.caption(escape_markdown(verdict.details[0]))


def _offer_remedy(desk: Desk, verdict: Verdict) -> None:
    if not verdict.remedy or not verdict.details:
        return
    advised = str(next(iter(verdict.remedy.values())))
    reason = next((note for note in verdict.details if advised in note), verdict.details[0])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(escape_markdown(reason), icon=":material/info:")
        st.button(_remedy_label(verdict.remedy), on_click=partial(_apply, desk, verdict.remedy))


def _headline(
    opened: Opened, treatment: Treatment, report: FileReport | None, *, is_whole: bool
) -> str:
    if not treatment.chosen:
        return "No channel is chosen, so nothing changes."
    if report and is_whole:
        return f"**{escape_markdown(report.verdict.headline)}**"
    search, cleaning = opened.search(treatment), treatment.settings.cleaning
    if search and cleaning and treatment.groups and (search.share or search.is_running):
        text = escape_markdown(sentence(search.findings, tuple(cleaning.undo)))
        if search.is_running:
            return f"**{text}** so far. Looking through the rest: {search.share:.0%}"
        return f"**{text}\\.**"
    if report:
        return f"**{escape_markdown(report.verdict.headline)}** Measured on its opening stretch."
    return "Checking the result…"


def _remedy_label(remedy: Mapping[str, Any]) -> str:
    name, value = next(iter(remedy.items()))
    if name == "notch":
        return f"Notch {value} Hz"
    if name == "method":
        return f"Use {METHODS[value].label}"
    return "Let σ change over time" if value == "varying" else "Follow this advice"


def _apply(desk: Desk, remedy: Mapping[str, Any]) -> None:
    desk.adopt(replace(desk.step, settings=_with_remedy(desk.settings, remedy), preset=False))


def _with_remedy(settings: Settings, remedy: Mapping[str, Any]) -> Settings:
    changes = dict(remedy)
    if "method" in changes:
        settings = with_method(settings, changes.pop("method"))
    if "notch" in changes and settings.cleaning:
        changes["cleaning"] = replace(settings.cleaning, notch=changes.pop("notch"))
    if "sigma" in changes:
        changes["joint"] = False
    return replace(settings, **changes)


def _show_report(
    desk: Desk, treatment: Treatment, report: FileReport | None, *, is_whole: bool
) -> None:
    if report is None:
        st.caption("The result is still being checked.")
        return
    known = treatment.recording.warnings
    for note in (*report.verdict.details, *(note for note in report.notes if note not in known)):
        st.markdown(escape_markdown(note))
    if report.verdict.level == "warning":
        _offer_remedy(desk, report.verdict)
    if report.findings:
        st.caption(CAUTION)
    if not is_whole:
        st.info("This covers the opening stretch. Prepare the download for the whole recording.")
    name, stem = desk.upload.name, PurePosixPath(desk.upload.name).stem
    files = [("Report (HTML)", lambda: html_report(treatment, report, name), "report.html")]
    if findings := report.findings:
        files.append(("Events (TSV)", lambda: events_tsv(findings), "events.tsv"))
    with st.container(horizontal=True):
        for label, make, ending in files:
            st.download_button(
                label,
                partial(_bytes_of, make),
                f"{stem}_{ending}",
                on_click="ignore",
                icon=":material/download:",
                disabled=not is_whole,
            )
    show_table([_row(channel, with_sigma=not report.findings) for channel in report.channels])


def _bytes_of(make: Callable[[], str]) -> bytes:
    return encoded(make())


def _row(channel: ChannelReport, *, with_sigma: bool) -> dict[str, str]:
    row = {"Channel": channel.name}
    if with_sigma:
        row["σ"] = quantity(channel.sigma, channel.unit)
    row["Removed"] = quantity(channel.removed_rms, channel.unit)
    row["Clipped"] = f"{channel.clipped:,}"
    for band in BANDS:
        row[f"{band.title()} kept"] = f"{channel.kept[band]:.0%}" if band in channel.kept else ""
    return row
