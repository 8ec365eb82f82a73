"""What a program can rely on: public names with their arguments and members, and the flags."""

import argparse
import dataclasses
import inspect
from importlib import import_module

PACKAGES = ("esr_core", "esr_core.recordings", "esr_core.study")


def arguments(function):
    """Each argument's name, kind and default, in order."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in parameters
        if not each.name.startswith("_")
    ]


def members(kind):
    names = {*vars(kind), *(each.name for each in _fields(kind))}
    return {
        name: arguments(getattr(kind, name, None))
        for name in sorted(names)
        if not name.startswith("_")
    }


def describe(value):
    if not callable(value):
        return {"holds": list(value)}
    return {
        "module": value.__module__,
        "arguments": arguments(value),
        "members": members(value) if inspect.isclass(value) else {},
    }


def public_names():
    packages = [import_module(name) for name in PACKAGES]
    return {
        f"{package.__name__}.{name}": describe(getattr(package, name))
        for package in packages
        for name in package.__all__
    }


def flags(command):
    """Each flag's choices."""
    parser = argparse.ArgumentParser()
    import_module(f"esr_core.cli.{command}").add_arguments(parser)
    return {
        flag: list(action.choices or ())
        for action in parser._actions
        for flag in action.option_strings
    }


def _fields(kind):
    return dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
