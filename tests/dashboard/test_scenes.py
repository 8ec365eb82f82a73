"""The live route's answers, decoded as a browser would."""

import asyncio
import gc
import json

import numpy as np
import pytest
from starlette.requests import Request

from esr_core import EsrError, add_noise, denoise, donoho_johnstone
from esr_core.dashboard.explore.samples import LONGEST, UPLOADS, sample_from
from esr_core.dashboard.live.service import SCENES, serve
from esr_core.methods import METHODS
from esr_core.recordings import read_recording

NOISE = np.random.default_rng(0).standard_normal(10_000)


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


def channel_of(values, heading="x"):
    text = "\n".join([heading, *map(repr, np.asarray(values).tolist())])
    return read_recording(text.encode(), rate=100).channels[0]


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
        "snr=1000&signal=blocks&wavelet=haar&level=0&eta=0",
        "snr=0.01&wavelet=db38&boundary=symmetric&j0=6&level=2&eta=1e30",
    ],
)
@pytest.mark.parametrize("view", ["levels", "posterior", "map"])
@pytest.mark.filterwarnings("error")
def test_extreme_values_still_draw(link, view):
    query = f"n=128&hard=1&soft=1&view={view}&{link}"
    assert all(np.isfinite(trace["y"]).all() for trace in moving(ask(query)).values())
    assert all(np.isfinite(frames).all() for frames in ask(query, "alpha").values())
    assert len(ask(query, "late")) == {"levels": 2, "posterior": 0, "map": 1}[view]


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
    assert len(ask(query, "late")) == 2


@pytest.mark.parametrize(
    ("scene", "query"),
    [
        *((name, "") for name in SCENES),
        ("explore", "view=posterior"),
        ("explore", "method=bams&n=256"),
    ],
)
def test_the_end_of_each_sweep_is_the_exact_picture_there(scene, query):
    for name, slider in sliders(ask(query, scene=scene)).items():
        sweep = ask(query, name, scene)
        there = ask(f"{query}&{name}={slider['stops'][-1]}", scene=scene)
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


def test_an_upload_is_seen_only_with_its_token_and_goes_with_its_owner():
    sample = sample_from(channel_of(NOISE * 1e-5, "Cz (V)"), 100, "Cz")
    token = sample.token
    UPLOADS[token] = sample
    picture = ask("signal=upload", upload=token)
    assert picture["panels"][2]["traces"][1]["y"] == pytest.approx(10 * NOISE[100 : 100 + LONGEST])
    assert not any("MSE" in label for label in readouts(picture))
    assert token not in picture["link"]
    assert ask("signal=upload")["notices"]
    del sample
    gc.collect()
    assert token not in UPLOADS


@pytest.mark.parametrize("method", ["esr", "adaptive", "sure"])
def test_an_upload_with_gaps_and_an_odd_length_draws(method):
    values = NOISE[:301].copy()
    values[50:70] = np.nan
    sample = sample_from(channel_of(values), 0, "x")
    UPLOADS[sample.token] = sample
    query = f"signal=upload&boundary=symmetric&method={method}&alpha=0.5&soft=1"
    shown = moving(ask(query, upload=sample.token))["signal"]["y"]
    assert np.array_equal(np.isnan(shown), np.isnan(values))


@pytest.mark.parametrize("scale", [1e-40, 1e40])
def test_sweeps_hold_an_upload_of_any_magnitude(scale):
    sample = sample_from(channel_of(NOISE[:99] * scale), 0, "x")
    UPLOADS[sample.token] = sample
    risk = ask("signal=upload", "lam", upload=sample.token)["risk"]
    assert 0.1 < risk.max() / scale**2 < 100


@pytest.mark.parametrize("values", [np.ones(20), np.ones(500), NOISE[:9]])
def test_a_flat_or_tiny_upload_is_refused(values):
    with pytest.raises(EsrError, match="flat or has fewer"):
        sample_from(channel_of(values), 0, "x")


def test_failures_are_sentences(monkeypatch, caplog):
    assert respond("", scene="nothing").status_code == 404
    assert respond("", "nothing").body == b"There is no slider named 'nothing' here."
    monkeypatch.setattr(SCENES["explore"], "picture", lambda self: {}["secret"])
    response = respond("seed=4242")
    assert response.status_code == 500
    assert b"secret" not in response.body
    assert "secret" in caplog.text
