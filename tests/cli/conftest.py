import shlex

import pytest

from esr_core.cli.main import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a line of `esr` in an empty folder, and gives its status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(shlex.split(line))
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run
