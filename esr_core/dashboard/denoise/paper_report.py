"""The report and the coefficient panels of the paper's EEG analysis."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from esr_core.dashboard import palette
from esr_core.dashboard.denoise.traces import envelope
from esr_core.dashboard.denoise.wording import quantity
from esr_core.dashboard.figures import new_figure, show_figure
from esr_core.dashboard.messages import escape_markdown
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray
from esr_core.workbench import paper_analysis as paper

_MOST_STEMS = 512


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
    figure = new_figure(x="Position (sample)", y="Level j", height=420)
    for level in result.levels:
        heights = getattr(level, which) * 0.48 / (level.parameters["beta"] or 1)
        places, ends = _stems(heights)
        gaps = np.full(places.size, np.nan)
        figure.add_scatter(
            x=np.repeat(places * result.samples, 3),
            y=np.column_stack([level.j - ends, gaps]).ravel(),
            name=f"Level {level.j}",
            mode="lines",
            line={"color": color, "width": 1 if places.size > 64 else 2},
            hoverinfo="skip",
        )
    figure.update_xaxes(range=[0, result.samples], showgrid=False, exponentformat="none")
    figure.update_yaxes(range=[len(result.levels) - 0.4, -0.6], dtick=1, zeroline=False)
    return figure.update_layout(showlegend=False)


def _stems(heights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Places from 0 to 1, and both ends of each stem. Crowded stems merge into their extremes."""
    count = min(heights.size, _MOST_STEMS)
    cuts = np.linspace(0, heights.size, count + 1).astype(np.intp)
    extremes = np.sort(envelope(heights, cuts).reshape(-1, 2))
    ends = np.column_stack([np.minimum(extremes[:, 0], 0), np.maximum(extremes[:, 1], 0)])
    return (np.arange(count) + 0.5) / count, ends
