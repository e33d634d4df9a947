"""Records films, which are TOML files of shots."""

from __future__ import annotations

import os
from typing import Literal

from . import _command
from ._command import Path


def record_film(
    film: Path,
    path: Path,
    *,
    start: float | str | None = None,
    end: float | str | None = None,
    at: float | str | None = None,
    size: tuple[int, int] | str | None = None,
    fps: float | None = None,
    renderer: Literal["bevy", "cpu"] | None = None,
    light: bool = False,
    transparent: bool = False,
) -> None:
    """Records a film's file, a built-in film or a film's link, as `slewlab record` does. The times are film times."""
    options = {
        "output": os.fspath(path),
        "from": start,
        "to": end,
        "at": at,
        "size": _command.frame_size(size),
        "fps": fps,
        "renderer": renderer,
        "light": light,
        "transparent": transparent,
    }
    _command.run(["record", *_command.flags(options), "--", os.fspath(film)])
