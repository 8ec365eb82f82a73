"""What can be taken away from Explore: a script that redraws the picture, and a table."""

import csv
import inspect
import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.comparisons import pinned_state
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.live.links import State
from esr_core.dashboard.live.panels import in_unit
from esr_core.dashboard.live.scene import Document
from esr_core.denoising import denoise
from esr_core.drawing.text import escape_plotly
from esr_core.methods import METHODS

_SCRIPT = """\
import numpy as np
from plotly.subplots import make_subplots

import esr_core

{data}

result = esr_core.denoise({arguments})
level = result.levels[{j}]
d = np.linspace(-{reach!r}, {reach!r}, 401)
risk = level.risk_curves(d, noise={law!r}, sigma={sigma!r})

rules = {{{method!r}: level.rule(d)}}
risks = {{"Risk": risk.risk, "Squared bias": risk.squared_bias, "Variance": risk.variance}}
signals = {{"Data": y, {truth}"Denoised": result.signal}}
{extras}
titles = "The rule on level {j}", "Its risk", {title!r}
figure = make_subplots(2, 2, specs=[[{{}}, {{}}], [{{"colspan": 2}}, None]], subplot_titles=titles)
for row, column, across, curves in (1, 1, d, rules), (1, 2, d, risks), (2, 1, x, signals):
    for name, curve in curves.items():
        figure.add_scatter(x=across, y=curve, name=name, row=row, col=column)
figure.update_xaxes(title_text="Observed coefficient d", row=1, col=1)
figure.update_xaxes(title_text="True coefficient θ", row=1, col=2)
figure.update_xaxes(title_text={x_title!r}, row=2)
figure.show()
"""


def script(shown: Exploration) -> Document:
    """Users' words enter only through `repr`, so they cannot become code."""
    sample, stretch = shown.sample, shown.stretch
    text = _SCRIPT.format(
        data="\n".join(_data(shown)),
        arguments=_arguments({**shown.keywords(), "band": shown.band or None}),
        j=shown.j,
        reach=float(f"{shown.reach:.4g}"),
        law=shown.state["law"],
        sigma=float(f"{shown.sigma:.8g}"),
        method=METHODS[shown.state["method"]].label,
        truth="" if stretch else '"Truth": truth, ',
        extras="".join(f"{line}\n" for line in _extras(shown)),
        title=escape_plotly(sample.name),
        x_title=escape_plotly(stretch.view.x_title) if stretch else sample.x_axis.title,
    )
    return Document("explore.py", text)


def _data(shown: Exploration) -> list[str]:
    state = shown.state
    if not (stretch := shown.stretch):
        n, noise = state["n"], f"{state['snr']!r}, seed={state['seed']}, kind={state['noise']!r}"
        return [
            f"truth = esr_core.donoho_johnstone({state['signal']!r}, {n}, "
            f"variant={state['variant']!r})",
            f"y = esr_core.add_noise(truth, {noise})",
            f"x = np.arange(1, {n + 1}) / {n}",
        ]
    source, view, start, stop = stretch.source, stretch.view, stretch.start, stretch.stop
    reading = "".join(f", {name}={value!r}" for name, value in source.reading.items())
    in_microvolts = f" * {view.factor!r}  # in µV" if view.factor != 1 else ""
    x = f"recording.axis.values[{start}:{stop}]" if view.axis else f"channel.times({start}, {stop})"
    return [
        "# Run this in the folder that holds the file.",
        f"recording = esr_core.read_recording({source.name!r}{reading})",
        f"channel = recording.channels[{view.index}]",
        f"y = channel.read({start}, {stop}){in_microvolts}",
        f"x = {x}",
    ]


def _arguments(keywords: Mapping[str, Any]) -> str:
    """Those that are not `denoise`'s defaults."""
    defaults = {name: each.default for name, each in inspect.signature(denoise).parameters.items()}
    defaults |= METHODS[keywords["method"]].options
    given = [f"{name}={value!r}" for name, value in keywords.items() if value != defaults[name]]
    return ", ".join(["y", *given])


def _keywords(shown: Exploration, state: State) -> dict[str, Any]:
    keywords = settings.fit_options(state)
    for knob in settings.knobs(state, len(shown.levels)).values():
        keywords |= knob.options()
    return keywords


def _extras(shown: Exploration) -> list[str]:
    state, lines = shown.state, []
    noise = f"noise={state['law']!r}, sigma={shown.sigma:.8g}"
    if shown.band:
        lines.append('signals |= {"Lower limit": result.lower, "Upper limit": result.upper}')
    if shown.result.local_sigma is not None:
        lines.append('signals["σ(t)"] = result.local_sigma')
    for place, pin in enumerate(settings.PINS, 1):
        if state[pin]:
            name = repr(escape_plotly(state[f"{pin}_name"] or f"Pin {place}"))
            arguments = _arguments(_keywords(shown, pinned_state(shown, state[pin])))
            lines += [
                f"pin = esr_core.denoise({arguments})",
                f"signals[{name}], rules[{name}] = pin.signal, pin.levels[{shown.j}].rule(d)",
                f"risks[{name} + ', risk'] = pin.levels[{shown.j}].risk_curves(d, {noise}).risk",
            ]
    for name in ("hard", "soft"):
        if state[name]:
            lines.append(
                f'rules["{name.title()}"] = esr_core.{name}_threshold(d, {shown.threshold!r})'
            )
    if state["adaptive"] and state["method"] != "adaptive":
        arguments = _arguments(_keywords(shown, {**state, "method": "adaptive", "strength": 1}))
        lines.append(f'signals["Adaptive"] = esr_core.denoise({arguments}).signal')
    return lines


def table(shown: Exploration) -> Document:
    """A row for each sample. Numbers keep every digit, and a missing one is an empty cell."""
    from esr_core.recordings import spreadsheet_text

    sample, stretch, result = shown.sample, shown.stretch, shown.result
    x = stretch.view.own_x(stretch.start, stretch.stop) if stretch else sample.places
    columns = {
        "data": sample.noisy,
        "estimate": shown.signal,
        "lower": result.lower,
        "upper": result.upper,
        "sigma": result.local_sigma,
        "truth": sample.truth,
    }
    present = {name: values for name, values in columns.items() if values is not None}
    x_title = spreadsheet_text(stretch.view.x_title) if stretch else "x"
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([x_title, *(in_unit(name, sample.unit) for name in present)])
    writer.writerows(zip(*map(_cells, [x, *present.values()]), strict=True))
    stem = re.sub(r"[^\w-]+", "_", sample.name).strip("_")[:60] or "signal"
    return Document(f"{stem}_denoised.csv", text.getvalue())


def _cells(values: np.ndarray) -> list[str]:
    if values.dtype.kind != "M":
        return ["" if np.isnan(value) else repr(value) for value in values.tolist()]
    # The coarsest unit that loses nothing, and the same for every row.
    exact = (unit for unit in ("D", "s", "ms") if (values.astype(f"M8[{unit}]") == values).all())
    dates = values.astype(f"M8[{next(exact, 'us')}]").astype(str)
    return [date.replace("NaT", "") for date in dates.tolist()]
