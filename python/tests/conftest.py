"""Shared fixtures. The tests run on an installed wheel, which `scripts/test-python` sets up."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import slewlab

SLEW = """
[time]
duration = 40
step = 0.1

[spacecraft]
inertia = [10, 14, 18]
attitude = { axis = [1, 1, 0], angle = "90 deg" }

[[controller]]
law = "pd"
k1 = 8
k2 = 10
"""


@pytest.fixture(autouse=True)
def isolated_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SLEWLAB_CONFIG_DIR", str(tmp_path / "settings"))
    for name in ["DISPLAY", "WAYLAND_DISPLAY"]:
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def slew():
    return slewlab.Scene.parse(SLEW)


@pytest.fixture
def pd_law():
    """The PD law of the `slew` scene, written in Python."""
    return lambda m: -8 * m.mrp - 10 * m.rate_error


@pytest.fixture
def command():
    def run(*arguments, status=(0, 1)):
        done = subprocess.run(["slewlab", *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode in status, done.stderr
        return done.stdout

    return run


@pytest.fixture
def python():
    def start(code, **options):
        return subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, **options)

    return start


@pytest.fixture
def assert_is_csv():
    """Checks that a table equals a CSV file bit for bit, with the same columns in the same order."""

    def check(table, path):
        names, *rows = csv.reader(Path(path).read_text(encoding="utf-8").splitlines())
        assert list(table) == names
        for name, cells in zip(names, zip(*rows, strict=True), strict=True):
            assert table[name].tobytes() == np.array([float(cell) for cell in cells]).tobytes(), name

    return check
