import os
import sys

import pytest

# Test workers and the processes that they start each have one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command line in this process, and return its exit status and all that it printed."""
    from workbench.cli import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["frictionbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run
