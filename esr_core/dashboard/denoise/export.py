"""Taking the result away: the file, a zip of many, and the means to make them again."""

from collections import Counter
from collections.abc import Callable
from typing import Literal, TypeVar

import streamlit as st

from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.link import without_choices
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.wording import file_size, show_table
from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.errors import EsrError
from esr_core.recordings import FORMATS, Recording
from esr_core.workbench.downloads import Archive, Download, make_archive, make_download
from esr_core.workbench.measuring import Progress
from esr_core.workbench.recipes import command_line, output_name, python_script
from esr_core.workbench.report import counted

_SUMMARY = ("file", "verdict", "result", "details")

Made = TypeVar("Made", Download, Archive)


def output_controls(desk: Desk, recording: Recording) -> None:
    settings, own, is_batch = desk.settings, recording.suffix[1:], len(desk.upload.recordings) > 1
    kinds = ["", *(kind for kind in FORMATS if kind != own or is_batch)]
    kind = settings.format if settings.format in kinds else ""
    same = "Save each in its own format" if is_batch else f"Save as {own.upper()}, like the input"
    st.selectbox(
        "Save as",
        kinds,
        kinds.index(kind),
        lambda kind: f"Save as a new {kind.upper()}" if kind else same,
        label_visibility="collapsed",
        # The browser holds a choice by its label, so other labels need another widget.
        **desk.widget(f"format-{same}", kind, lambda new: desk.change(format=new or None)),
    )
    if settings.anonymize or is_batch or (own in ("edf", "bdf") and not desk.upload.example):
        st.checkbox("Blank the patient fields", settings.anonymize, **desk.setting("anonymize"))


def offer_downloads(desk: Desk, opened: Opened) -> None:
    """One button makes a file, with a progress bar, and then gives way to its download."""
    settings, upload = desk.settings, desk.upload
    treatment, count = opened.preview(settings).treatment, len(upload.recordings)
    if count > 1:
        _offer_archive(desk, opened)
    if (download := opened.download(settings)) is None:
        what = "this one" if count > 1 else "download"
        if made := _made_on_click(
            f"Prepare {what} ({counted(len(treatment.chosen), 'channel')})",
            lambda progress: make_download(treatment, upload.name, progress),
            is_main=count == 1,
            disabled=not treatment.chosen,
        ):
            opened.made["download"] = settings, made
            # The verdict above the viewer is now the download's own.
            st.rerun()
        return
    verdict = download.report.verdict
    if verdict.level == "warning":
        _download_button("Download despite the warning", download, is_main=False)
        st.warning(escape_markdown(verdict.details[0]))
    else:
        _download_button("Download", download, is_main=count == 1)
    st.caption(f"{download.report.summary}.")


def _offer_archive(desk: Desk, opened: Opened) -> None:
    recipe, upload = without_choices(desk.settings), desk.upload
    if (archive := opened.archive(recipe)) is None:
        if made := _made_on_click(
            f"Prepare all {len(upload.recordings):,} as a zip",
            lambda progress: make_archive(upload.files, recipe, progress),
        ):
            opened.made["archive"] = recipe, made
            st.rerun()
    else:
        _download_button("Download all", archive)
    if recipe != desk.settings:
        st.caption("The zip leaves out your marks and undos, which suit this recording alone.")


def show_archive_summary(desk: Desk, opened: Opened) -> None:
    if archive := opened.archive(without_choices(desk.settings)):
        levels = Counter(row["verdict"] for row in archive.rows)
        title = (
            f"The zip, worst first: {levels['failed']} failed, {levels['warning']} with a warning"
        )
        with st.expander(title, expanded=True), st.container(height=170, border=False):
            show_table(
                [{name.title(): row.get(name, "") for name in _SUMMARY} for row in archive.rows]
            )


def _made_on_click(
    label: str, make: Callable[[Progress], Made], *, is_main: bool = True, disabled: bool = False
) -> Made | None:
    slot, kind = st.empty(), _kind(is_main)
    if not slot.button(label, type=kind, width="stretch", disabled=disabled):
        return None
    slot.progress(0, "Working…")
    try:
        return make(lambda done: slot.progress(done, f"Working: {done:.0%}"))
    except EsrError as error:
        with slot.container():
            show_failure(error)
            st.button("Back", width="stretch")
        return None


def _download_button(label: str, made: Download | Archive, *, is_main: bool = True) -> None:
    st.download_button(
        f"{label} ({file_size(len(made.content))})",
        lambda: made.content,
        file_name=made.name,
        mime="application/octet-stream",
        on_click="ignore",
        type=_kind(is_main),
        icon=":material/download:",
        width="stretch",
    )


def _kind(is_main: bool) -> Literal["primary", "secondary"]:
    return "primary" if is_main else "secondary"


def show_recipes(desk: Desk, opened: Opened) -> None:
    upload, settings = desk.upload, desk.settings
    names = upload.name, output_name(upload.name, opened.recording.suffix, settings)
    st.subheader("Make the same file without the browser")
    recipes = [
        ("Command line", command_line(*names, settings), "bash", None),
        ("Python", python_script(*names, settings), "python", "denoise_recording.py"),
        ("Settings", settings.to_json(), "json", "esr_settings.json"),
    ]
    for tab, (_, text, language, name) in zip(
        st.tabs([r[0] for r in recipes]), recipes, strict=True
    ):
        tab.code(text, language, wrap_lines=True)
        if name:
            tab.download_button(f"Save {name}", text.encode, name, on_click="ignore")
    if upload.example:
        st.download_button(
            f"Save the example, {escape_markdown(upload.name)}",
            lambda: upload.files[upload.name],
            upload.name,
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
