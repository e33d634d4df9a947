"""Runs the `slewlab` command in a process of its own, so that no window or graphics driver enters this one."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ._warning import warn

if TYPE_CHECKING:
    import subprocess

Path = str | os.PathLike[str]

EXIT_CHECK_FAILED = 1
EXIT_INTERRUPTED = 130
# The child process's code. It imports this same package, whatever is in the working folder. It maps status 1 (such as
# a missed goal) to 0, so that 1 can only mean an uncaught Python exception.
CHILD_BOOTSTRAP = (
    "import sys; sys.path[0] = sys.argv.pop(1); from slewlab.__main__ import exit_status; status = exit_status();"
    f" sys.exit(0 if status == {EXIT_CHECK_FAILED} else status)"
)


class CommandError(RuntimeError):
    """The window, the recorder or the converter has failed. The message is the command's own."""


def flags(options: Mapping[str, object]) -> list[str]:
    """`angle_unit="deg"` becomes `--angle-unit=deg`. None and False are left out."""
    given = {key.replace("_", "-"): value for key, value in options.items() if value is not None and value is not False}
    return [f"--{key}" if value is True else f"--{key}={value}" for key, value in given.items()]


def frame_size(size: tuple[int, int] | str | None) -> str | None:
    """`(640, 360)` becomes `640x360`."""
    return size if size is None or isinstance(size, str) else "x".join(map(str, size))


def start(arguments: list[str], scene: str = "", *, capture_output: bool) -> subprocess.Popen[bytes]:
    """Starts the command, with the text `scene` as its standard input."""
    import subprocess
    import tempfile

    package_parent = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    output = subprocess.PIPE if capture_output else None
    with tempfile.TemporaryFile() as piped:
        piped.write(scene.encode())
        piped.seek(0)
        command = [sys.executable, "-c", CHILD_BOOTSTRAP, package_parent, *arguments]
        return subprocess.Popen(command, stdin=piped, stdout=output, stderr=output)


def run(arguments: list[str], scene: str = "") -> str:
    """Runs the command and returns its standard output. Standard error's `note: ` lines become warnings."""
    with start(arguments, scene, capture_output=True) as process:
        try:
            stdout, stderr = (stream.decode(errors="replace") for stream in process.communicate())
        except KeyboardInterrupt:
            # The command cleans up as for Ctrl-C: the app autosaves unsaved edits, and a recorder leaves no file.
            process.terminate()
            process.communicate()
            raise
    if process.returncode == EXIT_INTERRUPTED:
        raise KeyboardInterrupt
    if process.returncode != 0:
        raise CommandError(stderr.strip().removeprefix("error: ") or f"it ended with the status {process.returncode}")
    warn(line.removeprefix("note: ") for line in stderr.splitlines() if line.startswith("note: "))
    return stdout
