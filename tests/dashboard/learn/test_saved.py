import asyncio
import gzip
import json
import re
from base64 import b64decode

import pytest
from starlette.requests import Request

from esr_core.dashboard.learn.saved import serve_saved


def save(name, query=""):
    scope = {"type": "http", "path": "/", "headers": [], "query_string": query.encode()}
    return asyncio.run(serve_saved(Request(scope | {"path_params": {"name": name}})))


def shots_in(page):
    lesson = json.loads(re.search(r'id="lesson">(.*?)</script>', page)[1])
    album = gzip.decompress(b64decode(lesson["album"]))
    return json.loads(album[4 : 4 + int.from_bytes(album[:4], "little")])["shots"]


def test_a_saved_lesson_opens_at_its_link_and_holds_every_pair_of_stops():
    response = save("prior", "lesson=prior&v=1&d=2&alpha=</script>&projector=1")
    assert response.headers["Content-Disposition"] == 'attachment; filename="esr-prior.html"'
    page = response.body.decode()
    assert "<i>Laplace</i>" in page and "<math" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    shots = shots_in(page)
    assert shots[0]["state"] == {"d": 2, "alpha": 0.9}
    mean = json.loads(shots[0]["picture"])["readouts"][-1]["value"]
    assert mean == pytest.approx(0.41711482)  # From quadrature.
    assert {"d": -8, "alpha": 0.999} in [shot["state"] for shot in shots]


def test_a_saved_copy_holds_every_coefficient_to_pick():
    states = [shot["state"] for shot in shots_in(save("wavelet", "view=pick").body.decode())]
    on_show = {"view": "pick", "signal": "doppler", "wavelet": "sym4"}
    assert sum(on_show.items() <= state.items() for state in states) == 255


def test_a_figure_is_saved_too_and_an_unknown_name_is_refused():
    assert len(shots_in(save("functions").body.decode())) == 2
    assert save("explore").status_code == 404
