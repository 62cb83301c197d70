import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from fbcore.errors import InputError
from workbench.staging import check_writable, staged


def publish(folder, text, *names):
    with staged(folder, "done.json") as stage:
        for name in ("done.json", *names):
            (stage / name).parent.mkdir(exist_ok=True)
            (stage / name).write_text(text)


def contents(folder):
    return {
        name: path.read_text()
        for path in folder.rglob("*")
        if path.is_file() and not (name := path.relative_to(folder).as_posix()).startswith(".")
    }


def test_a_new_run_replaces_its_own_files_and_no_others(tmp_path):
    publish(tmp_path, "old", "models/a.csv", "models/b.csv")
    (tmp_path / "models/mine.csv").write_text("mine")
    publish(tmp_path, "new", "models/a.csv")
    assert contents(tmp_path) == {
        "done.json": "new",
        "models/a.csv": "new",
        "models/mine.csv": "mine",
    }


def test_a_file_of_the_user_is_not_overwritten(tmp_path):
    (tmp_path / "reference.csv").write_text("measured")
    with pytest.raises(InputError, match="Move it"):
        publish(tmp_path, "new", "reference.csv")
    assert contents(tmp_path) == {"reference.csv": "measured"}


def test_a_killed_run_leaves_the_earlier_one_whole(tmp_path):
    publish(tmp_path, "old", "a.csv")
    script = (
        "import os, pathlib, sys\nfrom workbench.staging import staged\n"
        "with staged(pathlib.Path(sys.argv[1]), 'done.json') as stage:\n"
        "    (stage / 'a.csv').write_text('half')\n    os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == 9
    assert contents(tmp_path) == {"done.json": "old", "a.csv": "old"}
    publish(tmp_path, "new", "a.csv")
    assert not list(tmp_path.glob("*partial*"))


def test_an_interrupt_waits_until_all_files_have_moved(tmp_path, monkeypatch):
    publish(tmp_path, "old", "a.csv", "b.csv")
    move = Path.replace

    def interrupted(source, target):
        os.kill(os.getpid(), signal.SIGINT)
        return move(source, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    # A shell starts its background jobs with SIGINT ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            publish(tmp_path, "new", "a.csv", "b.csv")
    finally:
        signal.signal(signal.SIGINT, inherited)
    assert contents(tmp_path) == dict.fromkeys(["done.json", "a.csv", "b.csv"], "new")


def test_a_file_is_no_folder_for_results(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="not a folder"):
        check_writable(tmp_path / "file" / "below")
