"""The installed wheel: its command, imports, stubs, docstrings, examples and notebooks."""

import doctest
import inspect
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import nbclient
import nbformat
import pytest

import slewlab
import slewlab.gym

CHECKOUT = Path(__file__).parents[2]


def test_it_is_the_installed_wheel_that_is_tested():
    assert CHECKOUT not in Path(slewlab.__file__).parents
    assert re.search(r"Tag: cp310-abi3-", metadata.distribution("slewlab").read_text("WHEEL"))


def test_the_command_is_the_whole_program(command):
    assert command("--version").split() == ["slewlab", slewlab.__version__]
    assert [line.split()[0] for line in command("list").splitlines()] == slewlab.scenes()
    command("run", "no-such-scene", status=[2])
    command("run", "design", status=[1])
    assert "needs no display" in command("doctor")


def test_simulating_loads_no_graphics_library_and_importing_no_numpy(python):
    code = """
import sys, slewlab
assert "numpy" not in sys.modules
slewlab.Scene.open("flip").fly()._repr_html_()
print(open("/proc/self/maps").read())
"""
    loaded = python(code).communicate()[0]
    assert "_native" in loaded
    assert not re.findall(r"lib(?:X[a-z1]|xcb|xkb|wayland|vulkan|E?GL|drm|udev|asound|fontconfig)\S*", loaded)


def test_the_stubs_are_true_of_the_module():
    checked = subprocess.run([sys.executable, "-m", "mypy.stubtest", "slewlab._native"], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_all_that_is_public_has_a_docstring():
    public = [getattr(slewlab, name) for name in slewlab.__all__ if name != "Law"] + [slewlab.gym.AttitudeEnv]
    members = [
        member
        for each in public
        for name, member in vars(each).items()
        if not name.startswith("_") and (inspect.isroutine(member) or inspect.isdatadescriptor(member))
    ]
    assert [each for each in public + members if not each.__doc__] == []


@pytest.mark.parametrize("module", [slewlab, slewlab._loop])
def test_the_examples_in_docstrings_run(module):
    outcome = doctest.testmod(module)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_manual_run(page):
    examples = re.findall(r"```python\n(.*?)```", (CHECKOUT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    names = {}
    for example in examples:
        exec(example, names)


@pytest.mark.parametrize("name", ["compare-two-laws", "write-your-own", "a-study", "a-controller-in-c"])
def test_a_notebook_runs_and_shows_plots(name):
    notebook = nbformat.read(CHECKOUT / "python" / "notebooks" / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert any("image/svg+xml" in output.get("data", {}).get("text/html", "") for output in outputs)
