"""The live route's answers, decoded as a browser would."""

import asyncio
import json

import numpy as np
import pytest
from starlette.requests import Request

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.dashboard.live.service import SCENES, serve
from esr_core.methods import METHODS


def respond(query, part="picture", scene="explore", upload=""):
    scope = {
        "type": "http",
        "path": "/",
        "query_string": query.encode(),
        "path_params": {"scene": scene, "part": part},
        "headers": [(b"x-upload", upload.encode())],
    }
    return asyncio.run(serve(Request(scope)))


def ask(*arguments, **options):
    response = respond(*arguments, **options)
    assert response.status_code == 200, response.body
    start = 4 + int.from_bytes(response.body[:4], "little")

    def revive(entry):
        if "$" in entry:
            return np.frombuffer(response.body, entry["$"], entry["length"], start + entry["start"])
        if "step" in entry:
            return entry["low"] + entry["step"] * entry["values"].astype(float).reshape(
                -1, entry["width"]
            )
        return entry

    return json.loads(response.body[4:start], object_hook=revive)


def moving(picture):
    traces = [trace for panel in picture["panels"] for trace in panel["traces"]]
    return {trace["key"]: trace for trace in traces if trace["key"]}


def readouts(picture):
    return {each["label"]: each["value"] for each in picture["readouts"]}


def sliders(picture):
    return {each["name"]: each for each in picture["controls"] if each["kind"] == "slider"}


def controls(picture):
    return {each["name"]: each for each in picture["controls"]}


def traces(panels, key):
    panel = next(panel for panel in panels if panel["key"] == key)
    return {trace["name"]: trace for trace in panel["traces"]}


def test_a_version_1_link_shows_what_denoise_computes():
    link = (
        "v=1&signal=bumps&n=512&snr=2.5&seed=7&variant=original&wavelet=sym8&boundary=symmetric"
        "&beta=55.5&j0=2&ell=2&gamma=2.4&c=3&tau=1.5&sigma=mad&level=4&law=laplace"
    )
    truth = donoho_johnstone("bumps", 512, variant="original")
    options = {"j0": 2, "ell": 2, "gamma": 2.4, "c": 3, "tau": 1.5, "sigma": "mad", "beta": 55.5}
    result = denoise(add_noise(truth, 2.5, seed=7), method="esr", wavelet="sym8", **options)
    picture, level = ask(link), result.levels[4]
    shown = moving(picture)
    assert (picture["link"], picture["notices"]) == (link, [])
    assert shown["signal"]["y"] == pytest.approx(result.signal, abs=1e-9)
    assert shown["rule"]["y"] == pytest.approx(level.rule(shown["rule"]["x"]))
    risk = level.risk_curves(shown["risk"]["x"], noise="laplace").risk
    assert shown["risk"]["y"] == pytest.approx(risk)
    assert readouts(picture)["Denoised MSE"] == pytest.approx(np.mean((result.signal - truth) ** 2))
    in_force = {
        name: (each["value"], each["by_formula"]) for name, each in sliders(picture).items()
    }
    assert in_force["alpha"] == (pytest.approx(1 - 4**-2.4), True)
    assert in_force["beta"] == (55.5, False)


def test_the_opening_picture_is_a_good_denoising():
    assert readouts(ask(""))["Gain"] > 10


@pytest.mark.parametrize(
    "bad",
    [
        *("alpha=1", "alpha=nan", "lam=0", "beta=-1", "snr=", "n=99999999", "seed=1.5"),
        *("wavelet=<b>", "level=12", "j0=12", "pin=alpha%3D7", "signal=upload", "v=2", "%ff=%00"),
        *("beta=11:3", "beta=x:3", "alpha=0.5,2", "beta_factor=0", "set_lam=-1", "pin_name=%00"),
    ],
)
def test_a_malformed_link_falls_back_with_a_notice(bad):
    picture = ask(bad)
    assert len(picture["notices"]) == 1
    assert picture["link"] == "v=1"


def test_the_good_part_of_a_malformed_link_is_kept():
    assert ask("alpha=two&lam=2")["link"] == "v=1&lam=2"


@pytest.mark.parametrize(
    "link",
    [
        "alpha=0&beta=1e-30&lam=1e-60",
        "alpha=0.999999&beta=1e30&lam=1e60&d=1e30",
        "alpha_shift=50&beta_factor=1e-22&lam_factor=1e22&gamma=10",
        "snr=1000&signal=blocks&wavelet=haar&level=0&eta=0",
        "snr=0.01&wavelet=db38&boundary=symmetric&j0=6&level=2&eta=1e30",
    ],
)
@pytest.mark.parametrize("view", ["levels", "values", "posterior", "map", "residual"])
@pytest.mark.filterwarnings("error")
def test_extreme_values_still_draw(link, view):
    query = f"n=128&hard=1&soft=1&view={view}&{link}"
    # Levels that pass unchanged have no values.
    drawn = [(key, trace["y"]) for key, trace in moving(ask(query)).items()]
    for key, values in [*drawn, *ask(query, "alpha").items()]:
        assert np.isfinite(values[..., 6:] if key.endswith(("strip", "level")) else values).all()
    assert len(ask(query, "late")) == {"levels": 4, "map": 1}.get(view, 0)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_drawn_with_its_risk(method):
    query = f"n=256&method={method}&level=6&hard=1&adaptive=1&pin=method%3D{method}"
    y = add_noise(donoho_johnstone("doppler", 256), 3, seed=1)
    result, picture = denoise(y, method=method, wavelet="db10", boundary="periodic"), ask(query)
    shown, level = moving(picture), result.levels[6]
    assert shown["signal"]["y"] == pytest.approx(result.signal)
    assert shown["rule"]["y"] == pytest.approx(level.rule(shown["rule"]["x"]))
    assert shown["risk"]["y"] == pytest.approx(level.risk_curves(shown["risk"]["x"]).risk)
    assert readouts(picture)["Pinned"] == pytest.approx(readouts(picture)["Denoised MSE"])
    assert len(ask(query, "late")) == 4


@pytest.mark.parametrize(
    ("scene", "query"),
    [
        *((name, "") for name in SCENES),
        ("explore", "view=posterior"),
        ("explore", "n=256&scope=level&beta=5:9&view=values&band=0.8&estimate=1"),
        ("explore", "n=256&scope=all&sigma=varying&noise=changing"),
        ("explore", "method=bams&n=256"),
    ],
)
def test_the_end_of_each_sweep_is_the_exact_picture_there(scene, query):
    for name, slider in sliders(ask(query, scene=scene)).items():
        sweep = ask(slider["sweep_link"] or query, name, scene)
        there = ask(f"{query}&{slider['sets'] or name}={slider['stops'][-1]}", scene=scene)
        assert not there["notices"]
        swept = {key: trace for key, trace in moving(there).items() if key in sweep}
        assert any(len(frames) > 1 for frames in sweep.values())
        for key, trace in swept.items():
            tolerance = 0.03 * np.abs(trace["y"]).max() + 1e-6
            assert sweep[key][-1] == pytest.approx(trace["y"], abs=tolerance), (name, key)
            if f"{key}:x" in sweep:
                assert sweep[f"{key}:x"][-1] == pytest.approx(trace["x"], abs=1e-4)


def test_a_pin_keeps_its_settings():
    pinned = readouts(ask("pin=v%3D1%26alpha%3D0.5%26gamma%3D3&lam=2&wavelet=haar"))["Pinned"]
    assert pinned == readouts(ask("alpha=0.5&gamma=3"))["Denoised MSE"]


def test_the_papers_figures_open_at_its_values():
    rule = moving(ask("", scene="alpha-family"))["rule α = 0.95"]
    # From 40-digit quadrature of the posterior mean.
    assert np.interp([2, 8], rule["x"], rule["y"]) == pytest.approx([0.759599149072, 5.20697773526])
    rule = moving(ask("", scene="against-thresholds"))["0.65"]
    assert np.interp(3, rule["x"], rule["y"]) == pytest.approx(2.33302378918)


def test_the_lesson_on_levels_shows_what_denoise_computes():
    y = add_noise(donoho_johnstone("blocks", 1024), 3, seed=1)
    expected = denoise(y, method="esr", boundary="periodic", gamma=1.3, ell=4).signal
    shown = moving(ask("signal=blocks&gamma=1.3&ell=4", scene="levels"))["signal"]["y"]
    assert shown == pytest.approx(expected)


def test_failures_are_sentences(monkeypatch, caplog):
    assert respond("", scene="nothing").status_code == 404
    assert respond("", "nothing").body == b"There is no slider named 'nothing' here."
    monkeypatch.setattr(SCENES["explore"], "picture", lambda self: {}["secret"])
    response = respond("seed=4242")
    assert response.status_code == 500
    assert b"secret" not in response.body
    assert "secret" in caplog.text
