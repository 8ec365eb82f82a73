from urllib.parse import parse_qsl

import pytest

from esr_core import Cleaning, EsrError, Settings, Undo
from esr_core.dashboard.denoise.link import read_link, write_link

# Links of version 1, which every later release must open.
LINKS = {
    "?v=1&cleaning=null": Settings(),
    "?v=1&cleaning.artefacts=careful": Settings(cleaning=Cleaning()),
    "?v=1&cleaning=null&method=esr&sigma=varying&notch=50&band=0.9"
    "&options.beta=%7B%22-2%22%3A30.0%7D&options.lam_factor=2.5": Settings(
        method="esr",
        sigma="varying",
        notch=50,
        band=0.9,
        options={"beta": {-2: 30}, "lam_factor": 2.5},
    ),
    "?v=1&cleaning.artefacts=strong&joint=true&cleaning.highpass=null&cleaning.noise=false"
    "&cleaning.undo=%5B%7B%22kind%22%3A%22eye%22%7D%5D": Settings(
        joint=True,
        cleaning=Cleaning(artefacts="strong", highpass=None, noise=False, undo=[Undo(kind="eye")]),
    ),
    "": None,
}


def opened(link):
    return read_link(dict(parse_qsl(link[1:])))


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_its_settings_and_is_written_back(link):
    assert opened(link) == LINKS[link]
    assert write_link(LINKS[link]) == link


def test_a_link_holds_nothing_from_the_file():
    undo = [Undo(kind="blink", at=3.5), Undo(channel="Secret")]
    cleaning = Cleaning(bad=["Secret"], undo=undo)
    settings = Settings(channels=["Secret"], reading={"sheet": "Secret"}, cleaning=cleaning)
    assert write_link(settings) == "?v=1&cleaning.artefacts=careful"


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("?v=2&method=esr", "version '2'"),
        ("?method=none", "method"),
        ("?strength=nan", "strength"),
        ("?colour=red", "colour"),
        ("?reading.rate=5", "one file"),
        ("?cleaning=3&cleaning.noise=false", "cleaning"),
        ("?strength=" + "[" * 5000, "strength"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_link_names_its_fault(link, cause):
    with pytest.raises(EsrError, match=cause):
        opened(link)
