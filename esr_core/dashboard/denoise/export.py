"""Taking the result away: the file, and the means to make it again."""

import io
from dataclasses import replace

import streamlit as st

from esr_core.cleaning.spectra import BANDS
from esr_core.dashboard.denoise.desk import Desk, Opened, Output
from esr_core.dashboard.denoise.wording import file_size, quantity
from esr_core.dashboard.messages import escape_markdown
from esr_core.recordings import FORMATS, Recording
from esr_core.workbench.files import denoise_recording
from esr_core.workbench.recipes import command_line, output_name, python_script
from esr_core.workbench.report import ChannelReport, FileReport, counted
from esr_core.workbench.settings import Settings


def output_controls(desk: Desk, recording: Recording) -> None:
    own = recording.suffix[1:]
    kinds = [own, *(kind for kind in FORMATS if kind != own)]
    kind = st.selectbox(
        "Save as",
        kinds,
        kinds.index(desk.base.format) if desk.base.format in kinds else 0,
        lambda kind: f"{own.upper()}, like the input" if kind == own else f"New {kind.upper()}",
        help="In the input's own format, nothing changes but the denoised samples.",
        **desk.kept("format"),
    )
    anonymize = own in ("edf", "bdf") and st.checkbox(
        "Blank the patient fields", desk.base.anonymize, **desk.kept("anonymize")
    )
    desk.by_hand = replace(desk.by_hand, format=None if kind == own else kind, anonymize=anonymize)


def offer_download(desk: Desk, opened: Opened, settings: Settings) -> None:
    """One button makes the file, with a progress bar, and then gives way to its download."""
    slot, count = st.empty(), len(settings.chosen(opened.recording))
    if opened.output is None or opened.output.settings != settings:
        opened.output = None
        label = f"Prepare download ({counted(count, 'channel')})"
        if not slot.button(label, type="primary", width="stretch", disabled=not count):
            return
        file = io.BytesIO()
        slot.progress(0, "Denoising…")
        report = denoise_recording(
            opened.recording,
            file,
            settings,
            lambda done: slot.progress(done, f"Denoised {round(done * count)} of {count} channels"),
        )
        opened.output = Output(settings, file.getvalue(), report)
    output = opened.output
    slot.download_button(
        f"Download ({file_size(len(output.content))})",
        lambda: output.content,
        file_name=output_name(desk.file.name, opened.recording.suffix, settings),
        mime="application/octet-stream",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
        width="stretch",
    )
    _show_report(output.report, known=opened.recording.warnings)


def _show_report(report: FileReport, *, known: tuple[str, ...]) -> None:
    clipped = any(channel.clipped for channel in report.channels)
    (st.warning if clipped else st.success)(f"{report.summary}.")
    for message in report.messages:
        if message not in known:
            st.caption(escape_markdown(message))
    with st.popover("Report by channel", width="stretch"):
        st.table([_row(channel) for channel in report.channels])


def _row(channel: ChannelReport) -> dict[str, str]:
    row = {
        "Channel": channel.name,
        "σ": quantity(channel.sigma, channel.unit),
        "Removed (RMS)": quantity(channel.removed_rms, channel.unit),
        "Clipped": f"{channel.clipped:,}",
    }
    for band in BANDS:
        row[f"{band.title()} kept"] = f"{channel.kept[band]:.0%}" if band in channel.kept else ""
    return {heading: escape_markdown(text) for heading, text in row.items()}


def show_recipes(desk: Desk, opened: Opened, settings: Settings) -> None:
    file = desk.file
    names = file.name, output_name(file.name, opened.recording.suffix, settings)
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
    if file.example:
        st.download_button(
            f"Save the example, {escape_markdown(file.name)}",
            lambda: file.content,
            file.name,
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
