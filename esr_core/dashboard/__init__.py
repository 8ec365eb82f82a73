"""The dashboard's shared parts. They draw and hold state; the statistics is in the library."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_CHECKOUT = _PACKAGE.parent
_IN_CHECKOUT = (_CHECKOUT / "pyproject.toml").is_file() and (_CHECKOUT / "app.py").is_file()

# The folder of app.py, pages/ and assets/. A wheel carries its own copy.
APP_FOLDER = _CHECKOUT if _IN_CHECKOUT else _PACKAGE / "_app"
ASSETS = APP_FOLDER / "assets"
