"""Explore on test functions."""

from urllib.parse import parse_qsl, urlencode

import numpy as np
import plotly.graph_objects as go
import pytest
import pywt

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.signals import FUNCTIONS
from tests.dashboard.test_scenes import ask, controls, moving, readouts, sliders, traces

TRUTH = donoho_johnstone("doppler", 256)
NOISY = add_noise(TRUTH, 3, seed=1)
PAPER = {"method": "esr", "boundary": "periodic"}


def changed(picture, changes, **options):
    state = {**dict(parse_qsl(picture["link"])), **changes}
    return ask(urlencode({k: value for k, value in state.items() if value is not None}), **options)


def run_script(text, monkeypatch):
    """The curves that it draws."""
    figures = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: figures.append(figure))
    exec(compile(text, "script", "exec"), {})
    return figures[0].data


@pytest.mark.parametrize(
    ("link", "options"),
    [
        ("beta=40", {"beta": 40}),
        ("beta=5:12,-1:3&beta_factor=1.5", {"beta": {5: 12, -1: 3}, "beta_factor": 1.5}),
        ("alpha=0,.1,.2,.3,.4,.5,.6,.7", {"alpha": np.arange(8) / 10}),
        ("alpha_shift=-2&lam_factor=3", {"alpha_shift": -2, "lam_factor": 3}),
        ("known_sigma=2&sigma_times=1.5&strength=9", {"sigma": 2, "strength": 1.5}),
        ("sigma=varying&alpha=0.9", {"sigma": "varying", "alpha": 0.9}),
    ],
)
def test_a_link_means_what_denoise_means_by_it(link, options):
    picture = ask(f"n=256&{link}")
    assert moving(picture)["signal"]["y"] == pytest.approx(
        denoise(NOISY, **PAPER, **options).signal
    )
    assert readouts(ask(picture["link"])) == readouts(picture)


@pytest.mark.parametrize(
    ("scope", "link"), [("together", "beta_factor"), ("level", "beta=5:30"), ("all", "beta=30")]
)
def test_a_slider_sets_the_level_in_view_and_can_be_given_back(scope, link):
    before = ask(f"n=256&level=5&scope={scope}")
    after = changed(before, {"set_beta": 30})
    slider = sliders(after)["beta"]
    assert link in after["link"] and "set_" not in after["link"]
    assert slider["shown"] == 30
    assert slider["sweep_link"] == sliders(before)["beta"]["sweep_link"]
    assert changed(after, slider["resets"])["link"] == before["link"]


@pytest.mark.parametrize(
    "link", ["", "lam=0.3&alpha=0.9&hard=1", "method=sure", "j0=3&level=1&sigma_times=2", "level=0"]
)
def test_no_control_is_dead(link):
    def drawn(picture):
        curves = [trace["y"].tobytes() for each in picture["panels"] for trace in each["traces"]]
        return curves, readouts(picture), picture["captions"]

    picture = ask(f"n=128&signal=blocks&{link}")
    for control in picture["controls"]:
        kind, name, value = control["kind"], control["name"], control.get("value")
        if kind == "slider":
            name, value = control["sets"] or name, control["stops"][2]
        elif kind == "box":
            value = (value or 0) + 1
        elif kind == "switch":
            value = 1 - value
        elif kind in ("menu", "tabs") and name != "scope":
            value = next(option for option, _ in control["options"] if option != value)
        else:
            continue
        assert drawn(changed(picture, {name: value})) != drawn(picture), name


def test_tuning_comes_near_the_best_on_the_map_and_beats_the_formulas():
    of_best, of_formula = [], []
    for function in FUNCTIONS:
        for snr in (1, 3):
            link = f"signal={function}&snr={snr}&n=1024&view=map"
            tuned = ask(f"{link}&do=tune")
            true, estimated = (np.array(m["heat"]["values"]) for m in ask(tuned["link"], "late"))
            error = readouts(tuned)["Denoised MSE"]
            assert readouts(tuned)["Estimated MSE"] == pytest.approx(estimated.min())
            of_best.append(error / true.min())
            of_formula.append(error / readouts(ask(link))["Denoised MSE"])
    assert np.mean(of_best) < 1.07
    assert np.mean(of_formula) < 1


@pytest.mark.parametrize("noise", ["gaussian", "changing", "correlated"])
def test_tuning_says_when_the_noise_is_not_what_it_assumes(noise):
    assert bool(ask(f"noise={noise}&do=tune")["notices"]) == (noise != "gaussian")


def test_tuning_keeps_a_better_setting_between_the_cells():
    tuned = ask("n=256&do=tune")
    lam = sliders(tuned)["lam"]["value"]
    nearby = [changed(tuned, {"set_lam": lam * factor}) for factor in (0.9, 0.97, 1.03, 1.1)]
    better = min(nearby, key=lambda picture: readouts(picture)["Estimated MSE"])
    assert readouts(better)["Estimated MSE"] < readouts(tuned)["Estimated MSE"]
    again = changed(better, {"do": "tune"})
    assert again["link"] == better["link"] and "sliders stay" in again["notices"][0]


@pytest.mark.parametrize("link", ["", "scope=all&map=alpha-beta", "lam=4:2&map=beta-lam"])
def test_a_cell_of_the_map_leads_to_its_mse(link):
    picture = ask(f"n=128&view=map&{link}")
    heat = ask(picture["link"], "late")[0]["heat"]
    for row, column in ((0, 0), (4, 9)):
        there = changed(picture, dict([heat["columns"][column][:2], heat["rows"][row][:2]]))
        assert readouts(there)["Denoised MSE"] == pytest.approx(heat["values"][row][column])


def test_the_band_and_the_share_of_the_truth_in_it():
    picture, result = ask("n=256&band=0.8&alpha=0.9"), denoise(NOISY, **PAPER, alpha=0.9, band=0.8)
    band = traces(picture["panels"], "signal")["80% band"]
    assert (band["low"], band["y"]) == (pytest.approx(result.lower), pytest.approx(result.upper))
    inside = np.count_nonzero((result.lower <= TRUTH) & (result.upper >= TRUTH))
    assert readouts(picture)["Truth in band"] == pytest.approx(100 * inside / 256)
    assert "band" not in controls(ask("n=256&band=0.8&method=sure"))


def test_changing_noise_is_followed_after_one_click():
    assert "remedy" not in controls(ask(""))
    before = ask("noise=changing&signal=heavisine")
    assert ". The noise estimate “Varying σ(t)” follows" in before["captions"]["advice"]
    after = changed(before, controls(before)["remedy"]["changes"])
    sigma = traces(after["panels"], "noise")["σ(t)"]["y"]
    assert sigma[900:1150].mean() > 2.5 * sigma[:100].mean()
    assert readouts(after)["Denoised MSE"] < readouts(before)["Denoised MSE"]
    assert "remedy" not in controls(after)


def test_a_chosen_coefficient_shows_its_wave():
    picture = ask("n=256&wavelet=haar&level=3&k=5")
    wave = moving(picture)["wave"]
    times = int("".join(filter(str.isdigit, wave["name"])) or 1)
    d = pywt.wavedec(NOISY, "haar", "periodization")[4][5]
    expected = np.full(256, np.nan)
    expected[160:192] = NOISY[160:192].mean() + times * d * np.repeat([1, -1], 16) / np.sqrt(32)
    assert wave["y"] == pytest.approx(expected, nan_ok=True)
    stems = traces(ask(picture["link"], "late"), "coefficients-before")["Level 3"]
    assert stems["x"][5] == pytest.approx(176.5 / 256)
    assert (stems["picks"]["also"], stems["picks"]["chosen"]) == ({"level": 3}, 5)


def test_named_pins_keep_their_scores_and_lead_back():
    picture, errors = ask("n=128"), []
    for alpha in (0.2, 0.5, 0.9, 0.99, 0.999):
        picture = changed(picture, {"set_alpha": alpha, "do": "pin"})
        errors.append(f"{readouts(picture)['Denoised MSE']:.3g}")
    assert "room for 4" in picture["notices"][0]
    picture = changed(picture, {"pin2_name": "<b>Half"})
    rows = controls(picture)["pins"]["rows"]
    assert [row["text"] for row in rows] == ["Pinned", "<b>Half", "Pinned 3", "Pinned 4"]
    assert [row["score"] for row in rows] == errors[:4]
    use, unpin = (changed(picture, button["changes"]) for button in rows[1]["buttons"])
    assert sliders(use)["alpha"]["shown"] == 0.5
    assert "pin2" not in unpin["link"]


@pytest.mark.parametrize(
    "link",
    [
        "",
        "noise=correlated&beta=5:9&lam_factor=2&j0=1&band=0.9&law=laplace&pin=alpha%3D0.5&soft=1",
        "method=bams&strength=1.3&wavelet=sym4&boundary=symmetric&variant=original&adaptive=1",
    ],
)
def test_the_script_redraws_the_picture(link, monkeypatch):
    picture = ask(f"n=256&signal=bumps&{link}")
    curves = run_script(ask(picture["link"], "script")["text"], monkeypatch)
    shown = moving(picture)
    for key, curve in (("rule", curves[0]), ("risk", next(c for c in curves if c.name == "Risk"))):
        drawn = np.interp(curve.x, shown[key]["x"], shown[key]["y"])
        assert np.median(np.abs(curve.y - drawn)) < 0.01 * np.median(np.abs(drawn))
    signals = [np.array(curve.y) for curve in curves if len(curve.y) == 256]
    for trace in traces(picture["panels"], "signal").values():
        assert any(np.allclose(trace["y"], each, rtol=0, atol=1e-9) for each in signals)


def test_a_saved_plot_states_its_values():
    picture = ask("n=256&level=3&beta=40&lam=3:0.25")
    for panel in [*picture["panels"], *ask(picture["link"], "late")]:
        assert "On level 3: α = 0.9375, β = 40, λ = 0.25." in panel["note"]
