"""Each test quotes a lesson's or figure's sentences, and finds them true of its picture."""

import numpy as np
import pytest
from scipy import integrate, stats

from esr_core.dashboard.learn.questions import question
from esr_core.dashboard.learn.texts import TEXTS
from esr_core.dashboard.live.controls import Choice, Slider
from esr_core.signals import FUNCTIONS
from tests.dashboard.learn.pictures import Seen

# These leave the axis by design: a bound, a pole, tails on a log scale, and overwhelming noise.
MAY_LEAVE = {
    "knobs": {"β"},
    "lambda-of-s": {"λ(s)", "1/s² alone"},
    "sparsity": {"Truth alone", "Noise alone"},
    "snr": {"Noisy"},
}


def says(name, *phrases):
    words = " ".join(TEXTS[name].body.replace("*", "").split())
    assert not [phrase for phrase in phrases if phrase not in words]


def rises(values):
    return (np.diff(values) > 0).all()


@pytest.mark.parametrize("name", TEXTS)
def test_no_curve_leaves_its_axis_at_a_sliders_end_or_in_a_menu(name):
    settings = [{}]
    for control in Seen(name).picture.controls:
        if isinstance(control, Slider):
            settings += [{control.name: end} for end in control.stops[[0, -1]]]
        elif isinstance(control, Choice):
            settings += [{control.name: value} for value, _ in control.options]
    for setting in settings:
        for panel in Seen(name, **setting).picture.panels:
            for trace in panel.traces:
                x = trace.x if isinstance(trace.x, np.ndarray) else np.full(trace.y.size, 0.5)
                y = (trace.base + trace.scale * trace.y)[(x >= panel.x.low) & (x <= panel.x.high)]
                fits = ((y >= panel.y.low - 1e-9) & (y <= panel.y.high + 1e-9)).all()
                assert fits or trace.name in MAY_LEAVE.get(name, ()), (setting, trace.name)


def test_wavelet():
    says("wavelet", "sample by sample, and add up", "half as wide", "all 255 of them give back")
    picked = Seen("wavelet", view="pick")
    d, signal = picked["Coefficient d"], picked.trace("signal", "Signal").y
    assert picked.trace("signal", "Its wave, d × wavelet").y / d @ signal == pytest.approx(d)
    assert Seen("wavelet")["Coefficient d"] == d > 40
    assert sum(row.y.size for row in picked.panels["coefficients"].traces if row.picks) == 255
    shapes = (Seen("wavelet", wavelet="haar", level=j).panels["signal"].traces[0] for j in (3, 4))
    assert [np.count_nonzero(shape.y) for shape in shapes] == [32, 16]
    assert Seen("wavelet", view="rebuild", levels=8)["Mean squared error"] < 1e-15
    step = Seen("wavelet", **question("wavelet")["setting"]).panels["signal"].traces
    assert step[1].y[step[0].y != 0] == pytest.approx(step[1].y.max())


@pytest.mark.parametrize("signal", FUNCTIONS)
def test_sparsity(signal):
    says("sparsity", "Near where the two curves of the second plot cross, it turns to rise")
    truth, noise = (trace.y for trace in Seen("sparsity", signal=signal).panels["sizes"].traces[:2])
    crossing = np.argmax(truth < noise)
    errors = [
        Seen("sparsity", signal=signal, k=int(crossing * factor))["Denoised MSE"]
        for factor in (0.25, 1, 2, 4)
    ]
    assert errors[0] > errors[1] and rises(errors[1:])


def test_thresholds():
    says("thresholds", "doing nothing has risk 1", "θ = 0 falls to almost nothing")
    none, high = Seen("thresholds", eta=0), Seen("thresholds", eta=3)
    assert none.trace("soft", "Risk").y == pytest.approx(1)
    # Donoho and Johnstone's closed forms.
    assert high["Hard, risk at θ = 0"] == pytest.approx(
        6 * stats.norm.pdf(3) + 2 * stats.norm.sf(3)
    )
    assert high["Soft, risk at θ = 7"] == pytest.approx(10, abs=0.001)
    assert high.at("hard", "Variance", 3) > 3
    assert high.panels["soft"].y == none.panels["soft"].y
    assert Seen("thresholds", eta=8).panels["soft"].y.high > 58


def test_prior():
    says("prior", "from −6 to 6", "1 on average", "between the slab's mean and zero")
    seen = Seen("prior", **TEXTS["prior"].opening)
    mixed = integrate.quad(lambda v: np.exp(-v) * stats.norm.pdf(1, scale=v**0.5), 0, np.inf)[0]
    assert seen.at("slab", "Likelihood", 4) == pytest.approx(mixed, rel=0.005)
    slab = seen.panels["slab"].traces[2]
    assert seen["Mean if θ ≠ 0"] == pytest.approx(np.trapezoid(slab.x * slab.y, slab.x), rel=0.005)
    assert seen["δ(d)"] == pytest.approx(seen["P(θ ≠ 0 | d)"] * seen["Mean if θ ≠ 0"])
    assert seen["P(θ = 0 | d)"] < 0.2 < 0.95 < Seen("prior", d=0)["P(θ = 0 | d)"]


def test_knobs():
    says("knobs", "at 4.25 when α = 0.9, β = 6 and λ = 1")
    seen = Seen("knobs", alpha=0.9, beta=6, lam=1)
    assert seen.at("rule", "ESR", [6.1, 8]) == pytest.approx(4.25, abs=0.005)
    assert seen["Largest estimate"] == pytest.approx(4.25, abs=0.005)
    assert rises([Seen("knobs", alpha=alpha)["δ(3)"] for alpha in (0.99, 0.9, 0.5)])
    assert rises([Seen("knobs", lam=lam)["δ(3)"] for lam in (0.3, 1, 3)])
    assert rises([Seen("knobs", beta=beta).at("risk", "Risk", 8) for beta in (12, 6, 3)])


@pytest.mark.parametrize("signal", FUNCTIONS)
def test_levels(signal):
    says("levels", "finest levels hold little but noise", "its own largest |d|")
    seen = Seen("levels", signal=signal)
    assert (seen.trace("alpha", "True share with |θ| < σ").y[-2:] > 0.8).all()
    assert seen.trace("alpha", "α(j)").y == pytest.approx(1 - 1 / np.arange(1, 11) ** 2)
    beta = seen.trace("beta", "β(j)").y
    assert beta == pytest.approx(seen.trace("beta", "Largest |d|").y)
    assert beta[:5].max() > 2 * beta[-2:].max()
    assert Seen("levels", signal=signal, beta=20).trace("beta", "β(j)").y == pytest.approx(20)


def test_snr():
    says("snr", "Smooth Heavisine has a few huge ones that last", "which sink together")
    smooth, spiky = (Seen("snr", signal=name) for name in ("heavisine", "bumps"))
    flat = spiky.at("errors", "Flat line", 0.2)
    assert smooth.at("errors", "ESR", 0.2) < flat / 3
    assert spiky.at("errors", "ESR", 0.2) == pytest.approx(flat, rel=0.1)
    assert flat < spiky.at("errors", "Noisy", 0.2) / 20
    assert f"averages {spiky.at('errors', 'ESR', 0.2):.0f} " in question("snr")["explanation"]


def test_uncertainty():
    says("uncertainty", "To be surer, it must be wider", "More noise widens it", "come in runs")
    copies = [Seen("uncertainty", seed=seed) for seed in range(1, 11)]
    assert len({each["Mean width"] for each in copies}) == 10
    assert np.mean([each["Truth inside"] for each in copies]) == pytest.approx(95, abs=3)
    assert rises([Seen("uncertainty", percent=p)["Mean width"] for p in (50, 80, 95, 99)])
    assert rises([Seen("uncertainty", snr=snr)["Mean width"] for snr in (10, 3, 1)])
    missed = copies[0].trace("error", "Missed").y != 0
    assert 100 * missed.mean() == pytest.approx(100 - copies[0]["Truth inside"])
    assert missed[1:][missed[:-1]].mean() > 0.5


def test_shifts():
    says("shifts", "The paper's answer changes", "only from 1.0 to 2.3 dB")
    gains = Seen("shifts").trace("gains", "Gain").y
    assert gains[:2] == pytest.approx([1.0, 2.3], abs=0.05)
    assert rises(gains)
    assert Seen("shifts", shift=5)["This step gains"] > gains[0] + 1
    assert Seen("shifts", shift=5, step=1)["This step gains"] == pytest.approx(gains[1])
    on_eeg = Seen("shifts", signal="eeg").trace("gains", "Gain").y
    assert on_eeg[1] < 0 < on_eeg[2]


def test_blink():
    says("blink", "Denoise leaves it whole", "Lower α, and the rule takes brain for blink too")
    assert Seen("blink", treatment="denoise")["Blink left"] > 99
    turned, change = Seen("blink", treatment="turned"), "Change to the brain elsewhere"
    assert turned["Blink left"] < 10 and turned[change] < 5
    assert Seen("blink", treatment="turned", alpha=0.5)[change] > 40


def test_the_families():
    says("alpha-family", "lowers the risk at θ = 0", "raises it")
    family = Seen("alpha-family")
    names = [trace.name for trace in family.panels["risk"].traces]
    assert rises([-family.at("risk", name, 0) for name in names])
    assert rises([family.at("risk", name, 2.5) for name in names])
    assert max(family.trace("rule", name).y.max() for name in names) < 5.5
    says("lambda-family", "A smaller λ expects more noise, so it shrinks more")
    assert rises([Seen("lambda-family").at("rule", f"λ = {lam}", 2) for lam in (1.5, 3, 5, 7)])


def test_the_other_figures():
    says("densities", "Its area is always 1")
    for slab in Seen("densities").panels["densities"].traces:
        assert np.trapezoid(slab.y, slab.x) == pytest.approx(1, abs=0.001)
    says("against-thresholds", "climbs toward the diagonal")
    rules = Seen("against-thresholds")
    for alpha in (0.65, 0.95, 0.99):
        assert rules.at("rule", "Soft", 6) < rules.at("rule", f"α = {alpha}", 6) < 6
        assert rules.at("rule", f"α = {alpha}", 8) < 7
    says("lambda-of-s", "adds 0.3 to λ at s = 1")
    curves = Seen("lambda-of-s")
    added = curves.at("lambda", "λ(s)", 1) - curves.at("lambda", "1/s² alone", 1)
    assert added == pytest.approx(0.3, abs=0.01)
    says("functions", "each scaled to SD 7")
    for panel in Seen("functions").picture.panels:
        assert panel.traces[0].y.std(ddof=1) == pytest.approx(7)
