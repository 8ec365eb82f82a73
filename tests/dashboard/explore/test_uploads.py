"""Explore on an upload."""

import csv
import gc
from urllib.parse import urlencode

import numpy as np
import pytest

from esr_core import add_noise, denoise, donoho_johnstone, read_recording
from esr_core.dashboard.explore.handover import from_denoise, to_denoise
from esr_core.dashboard.explore.settings import LONGEST
from esr_core.dashboard.explore.stretches import UPLOADS, Source
from esr_core.dashboard.uploads import Handover
from tests.dashboard.explore.test_picture import changed, run_script
from tests.dashboard.test_scenes import ask, controls, moving, readouts, respond, traces

NOISE = np.random.default_rng(0).standard_normal(20_000)
LINK = "signal=upload&boundary=symmetric"


def text_of(columns):
    rows = zip(*(np.asarray(values).astype(str) for values in columns.values()), strict=True)
    return "\n".join(map(",".join, [columns, *rows]))


@pytest.fixture
def upload():
    """Holds a table as a session would, and gives the keywords that reach it."""
    held = []

    def hold(columns, name="mine.csv", **reading):
        held.append(Source(name, read_recording(text_of(columns).encode(), **reading), reading))
        UPLOADS["token"] = held[-1]
        return {"upload": "token"}

    hold.held = held
    return hold


def data_of(picture):
    return traces(picture["panels"], "signal")["Original"]


def table_of(link, mine):
    return list(csv.reader(ask(link, "table", **mine)["text"].splitlines()))


def test_an_upload_is_seen_only_with_its_token_and_goes_with_its_owner(upload):
    mine = upload({"Cz (V)": NOISE * 1e-5}, rate=100)
    picture = ask(f"{LINK}&start=100", **mine)
    assert data_of(picture)["y"] == pytest.approx(10 * NOISE[100 : 100 + LONGEST])
    assert [label for label in readouts(picture) if "MSE" in label] == ["Estimated MSE"]
    assert "token" not in picture["link"]
    assert ask(LINK)["notices"]
    upload.held.clear()
    gc.collect()
    assert "token" not in UPLOADS


@pytest.mark.parametrize(
    ("changes", "start", "stop"),
    [
        ({"centre": 5000}, 4500, 5500),
        ({"centre": 19_990}, 19_000, 20_000),
        ({"from_x": 31, "to_x": 20.5}, 2050, 3100),
        ({"from_x": 10, "to_x": 190}, 1000, 1000 + LONGEST),
        ({"first": 19_901}, 19_900, 20_000),
    ],
)
def test_any_stretch_of_any_channel(upload, changes, start, stop):
    mine = upload({"a": NOISE, "b": NOISE[::-1]}, rate=100)
    picture = changed(ask(f"{LINK}&channel=1&length=1000", **mine), changes, **mine)
    assert bool(picture["notices"]) == (stop - start == LONGEST)
    data = data_of(ask(picture["link"], **mine))
    assert data["y"] == pytest.approx(NOISE[::-1][start:stop])
    assert data["x"] == pytest.approx(np.arange(start, stop) / 100)
    assert np.max(traces(picture["panels"], "overview")["b"]["y"]) == NOISE.max()


def test_a_flat_beginning_is_passed_over(upload):
    mine = upload({"x1": np.where(np.arange(20_000) < 10_000, 0, NOISE)}, rate=100)
    assert np.count_nonzero(data_of(ask(LINK, **mine))["y"]) > 8000


def test_a_falling_wavelength_is_drawn_and_exported(upload):
    x = 700 - np.arange(400) / 2
    y = 50 * np.exp(-(((x - 550) / 5) ** 2)) + NOISE[:400]
    mine = upload({"wavelength (nm)": x, "=counts": y})
    picture = ask(f"{LINK}&alpha=0.9", **mine)
    signal, axis = moving(picture)["signal"], picture["panels"][2]["x"]
    assert signal["x"][signal["y"].argmax()] == pytest.approx(550, abs=1)
    assert (axis["title"], axis["low"], axis["high"]) == ("wavelength (nm)", 700, 500.5)
    assert "channel" not in controls(picture)
    head, *rows = table_of(picture["link"], mine)
    assert head == ["wavelength (nm)", "data", "estimate"]
    expected = np.c_[x, y, denoise(y, method="esr", alpha=0.9).signal]
    assert np.array(rows, float) == pytest.approx(expected)
    assert data_of(changed(picture, {"from_x": 600, "to_x": 550}, **mine))["x"][0] == 600


def test_dates_stay_dates(upload):
    days = np.arange("2020-01-01", "2020-07-01", dtype="M8[D]")
    mine = upload({"date": days, "level": NOISE[: days.size]})
    axis = ask(LINK, **mine)["panels"][2]["x"]
    assert (axis["dates"], axis["low"]) == (True, 1_577_836_800_000)
    assert [row[0] for row in table_of(LINK, mine)[1:]] == days.astype(str).tolist()


@pytest.mark.parametrize("method", ["esr", "adaptive", "sure"])
@pytest.mark.parametrize("view", ["levels", "map", "residual"])
@pytest.mark.filterwarnings("error")
def test_an_upload_with_gaps_and_an_odd_length_draws(upload, method, view):
    values = NOISE[:301].copy()
    values[50:70] = np.nan
    mine = upload({"x1": values}, rate=100)
    link = f"{LINK}&method={method}&alpha=0.5&soft=1&band=0.9&k=1&view={view}"
    picture = ask(link, **mine)
    assert np.array_equal(np.isnan(moving(picture)["signal"]["y"]), np.isnan(values))
    assert bool(ask(link, "late", **mine)) == picture["late"]
    assert table_of(link, mine)[51][1:3] == ["", ""]


@pytest.mark.parametrize("scale", [1e-40, 1e40])
def test_sweeps_hold_an_upload_of_any_magnitude(upload, scale):
    mine = upload({"x1": NOISE[:99] * scale}, rate=100)
    risk = ask("signal=upload&scope=all", "lam", **mine)["risk"]
    assert 0.1 < risk.max() / scale**2 < 100
    assert ask("signal=upload&do=tune", **mine)["panels"]


@pytest.mark.parametrize("values", [np.ones(20), np.ones(500), NOISE[:9]])
def test_a_flat_or_tiny_upload_is_refused(upload, values):
    assert b"flat or has fewer" in respond(LINK, **upload({"x1": values}, rate=100)).body


def test_the_estimate_during_a_drag_is_near_the_exact_one(upload):
    mine = upload({"x1": add_noise(donoho_johnstone("blocks", 2048), 3, seed=1)}, rate=100)
    middle = ask(LINK, "alpha", **mine)["estimate"][6, 0]
    assert middle == pytest.approx(readouts(ask(LINK, **mine))["Estimated MSE"], rel=0.05)


def test_the_script_reads_the_same_stretch_whatever_the_names(upload, tmp_path, monkeypatch):
    columns, name = {"a": NOISE[:900], "{x}'\\ (mV)": NOISE[900:1800]}, "it's {mine}.csv"
    mine = upload(columns, name, rate=250)
    (tmp_path / name).write_text(text_of(columns))
    monkeypatch.chdir(tmp_path)
    picture = ask(f"{LINK}&channel=1&start=200&length=500&scope=level&set_lam=1e-5", **mine)
    *_, curve = run_script(ask(picture["link"], "script", **mine)["text"], monkeypatch)
    assert curve.x == pytest.approx(moving(picture)["signal"]["x"])
    assert curve.y == pytest.approx(moving(picture)["signal"]["y"])


def finest_alphas(y, **settings):
    return [level.parameters.get("alpha") for level in denoise(y, **settings).levels[-9:]]


@pytest.mark.parametrize("link", ["", "alpha_shift=-1&beta=-1:4", "j0=2", "ell=9", "alpha=0.7"])
def test_the_whole_file_gets_the_stretchs_alpha_on_the_same_frequencies(upload, link):
    mine = upload({"x1": NOISE[:5000]}, rate=100)
    picture = ask(f"{LINK}&start=1000&length=512&view=values&{link}", **mine)
    handover = to_denoise(picture["link"], "token")
    assert (handover.channel, handover.start, handover.stop) == (0, 1000, 1512)
    on_the_whole = np.array(finest_alphas(NOISE[:5000], **handover.settings), float)
    assert on_the_whole == pytest.approx(moving(picture)["alpha by level"]["y"], nan_ok=True)


@pytest.mark.parametrize(
    "settings",
    [{}, {"j0": 6, "strength": 1.5}, {"alpha": {-2: 0.5, 0: 0.1}, "sigma": 2.0, "alpha_shift": 1}],
)
def test_a_stretch_gets_the_whole_files_settings(upload, settings):
    mine, settings = upload({"x1": NOISE[:5000]}, rate=100), {"method": "esr", **settings}
    changes = from_denoise(Handover(0, 1000, 1512, settings), upload.held[0])
    link = urlencode({name: value for name, value in changes.items() if value is not None})
    picture = ask(f"{link}&view=values", **mine)
    assert not picture["notices"]
    expected = np.array(finest_alphas(NOISE[:5000], **settings), float)
    assert moving(picture)["alpha by level"]["y"] == pytest.approx(expected, nan_ok=True)
    sigma = denoise(NOISE[1000:1512], **{**settings, "alpha": None}).sigma
    assert readouts(picture)["Noise estimate σ"] == pytest.approx(sigma)
