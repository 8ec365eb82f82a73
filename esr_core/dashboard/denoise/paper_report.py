"""The report and the coefficient panels of the paper's EEG analysis."""

import plotly.graph_objects as go
import streamlit as st

from esr_core.dashboard.denoise.wording import quantity
from esr_core.dashboard.figures import show_figure
from esr_core.dashboard.messages import escape_markdown
from esr_core.drawing import palette
from esr_core.drawing.rules import coefficients_figure
from esr_core.recordings import Channel
from esr_core.workbench import paper_analysis as paper


def show_paper_analysis(channel: Channel, name: str) -> None:
    result = paper.paper_analysis(channel)
    st.subheader(f"The paper's analysis of {name}")
    shorter = result.samples < paper.PAPER_SAMPLES
    st.markdown(
        f"On the first {result.samples:,} samples"
        + (f", as there are not {paper.PAPER_SAMPLES:,} in a row." if shorter else ".")
        + ("" if result.unit == "µV" else " The values are taken as they are, as if in µV.")
    )
    with st.container(horizontal=True, key="denoise-paper"):
        st.metric("λ", f"{result.lam:.3g}", **_published(paper.PUBLISHED_LAMBDA))
        for level in result.levels[-3:]:
            beta = f"{level.parameters['beta']:.5g}"
            st.metric(f"β({level.j})", beta, **_published(paper.PUBLISHED_BETA.get(level.j)))
        st.metric("Estimated SNR", f"{result.snr:.3g}", **_published(paper.PUBLISHED_SNR))
    st.caption(
        "Estimated SNR = SD of the denoised signal ÷ s, where s is the SD of the finest level's "
        f"coefficients, here {escape_markdown(quantity(result.s, result.unit))}. The paper does "
        "not define its own estimate. Its figures are for Fp1 of a Siena recording."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        figure = _panel(result, "before", palette.ORIGINAL)
        show_figure(figure, key="coefficients-before", title="Empirical coefficients")
    with right:
        figure = _panel(result, "after", palette.DENOISED)
        show_figure(figure, key="coefficients-after", title="Shrunk coefficients")
    st.caption("Each level is scaled to its own β(j), the same in both panels.")
    with st.expander("α(j), β(j) and the coefficients of every level"):
        rows = [
            {
                "Level j": level.j,
                "α(j)": level.parameters["alpha"],
                "β(j)": level.parameters["beta"],
            }
            for level in result.levels
        ]
        st.dataframe(rows, width=420, height="content")
        st.download_button(
            "Save every coefficient as CSV",
            lambda: _coefficients_csv(result),
            "coefficients.csv",
            on_click="ignore",
        )


def _coefficients_csv(result: paper.PaperAnalysis) -> str:
    return "j,k,empirical,shrunk\n" + "".join(
        f"{level.j},{k},{before},{after}\n"
        for level in result.levels
        for k, (before, after) in enumerate(zip(level.before, level.after, strict=True))
    )


def _published(value: float | None) -> dict:
    if value is None:
        return {}
    return {"delta": f"Paper: {value:g}", "delta_color": "off", "delta_arrow": "off"}


def _panel(result: paper.PaperAnalysis, which: str, color: str) -> go.Figure:
    heights = {
        level.j: getattr(level, which) / (level.parameters["beta"] or 1) for level in result.levels
    }
    return coefficients_figure(heights, result.samples, color)
