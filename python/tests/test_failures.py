"""A failure in a child process or on the disk raises, and harms no file."""

import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import slewlab
from slewlab import CommandError, Figure, Scene

STAND_INS = {
    "at import": "raise ImportError('the stand-in has failed')",
    "in the command": """
class PanicException(BaseException): ...
def command(arguments): raise PanicException('the stand-in has failed')
""",
}


def install_stand_in(source: str) -> Path:
    """Makes a package with the real entry point, and `source` in place of the native module."""
    package = Path("stand-in", "slewlab").absolute()
    package.mkdir(parents=True)
    shutil.copy(Path(slewlab.__file__).with_name("__main__.py"), package)
    (package / "__init__.py").touch()
    (package / "_native.py").write_text(source)
    return package


@pytest.mark.parametrize("stand_in", STAND_INS)
@pytest.mark.parametrize(
    "call",
    [
        lambda scene: scene.record("clip.mp4"),
        lambda scene: scene.export("runs"),
        lambda scene: scene.show(),
        lambda _: slewlab.convert("a.csv", "a.aem"),
        lambda _: slewlab.read_attitudes("a.csv"),
    ],
)
def test_an_exception_in_the_child_raises(
    slew: Scene, monkeypatch: pytest.MonkeyPatch, stand_in: str, call: Callable[[Scene], object]
) -> None:
    monkeypatch.setattr(slewlab._command, "__file__", str(install_stand_in(STAND_INS[stand_in]) / "_command.py"))
    with pytest.raises(CommandError, match="the stand-in has failed"):
        call(slew)


def test_a_panic_in_the_command_does_not_exit_as_a_missed_goal() -> None:
    package = install_stand_in(STAND_INS["in the command"])
    done = subprocess.run([sys.executable, "-m", "slewlab"], cwd=package.parent, capture_output=True, text=True)
    assert done.returncode == 101 and "the stand-in has failed" in done.stderr


def test_a_missed_goal_does_not_stop_an_export(slew: Scene) -> None:
    scene = slew.with_changes({"goal": [{"settling_time": 0.1}]})
    assert not scene.fly()["pd"].score.goals_met
    scene.export("runs")
    assert os.listdir("runs") == ["pd.csv"]


def test_on_a_full_disk_a_figure_leaves_the_old_file() -> None:
    Path("plot.svg").write_text("yesterday's plot")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            Figure("x" * (2 << 20)).save("plot.svg")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (os.listdir(), Path("plot.svg").read_text()) == (["plot.svg"], "yesterday's plot")
