"""Each public name's help lists its parameters and has an example that runs."""

import doctest
import inspect
import pydoc
import re
from importlib import import_module

import pytest

from tests.released.surface import PACKAGES

PUBLIC = {
    name: value
    for package in map(import_module, PACKAGES)
    for name in package.__all__
    if callable(value := getattr(package, name))
}


def listed(docstring):
    """The names that begin a line under Parameters or Attributes."""
    sections = re.findall(
        r"^(?:Parameters|Attributes)\n-+\n(.*?)(?:\n\n|\Z)", docstring, re.M | re.S
    )
    heads = re.findall(r"^(\S.*?)(?: :.*)?$", "\n".join(sections), re.M)
    return {name.lstrip("*") for head in heads for name in head.split(", ")}


def parameters(value):
    if inspect.isclass(value) and not inspect.isfunction(value.__init__):
        return set()
    return {name for name in inspect.signature(value).parameters if not name.startswith("_")}


@pytest.mark.parametrize("name", PUBLIC)
def test_help_lists_the_parameters_and_has_an_example(name):
    value, docstring = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    assert listed(docstring) >= parameters(value)
    assert inspect.isclass(value) or listed(docstring) == parameters(value)
    assert any(example.want for example in doctest.DocTestParser().get_examples(docstring))


@pytest.mark.parametrize("name", PUBLIC)
def test_help_shows_none_of_numpys_type_internals(name):
    assert not re.search(r"numpy\._typing|numpy\.dtype\[", pydoc.render_doc(PUBLIC[name]))


@pytest.mark.parametrize("name", PUBLIC)
def test_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(PUBLIC[name], globs={name: PUBLIC[name]}):
        runner.run(test)
    assert runner.failures == 0
