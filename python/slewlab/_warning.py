"""The command's warnings, as Python warnings."""

import sys
import warnings
from collections.abc import Iterable


class SlewlabWarning(UserWarning):
    """Something that may make a result mislead, such as a step that is too long, or a run that diverged."""


def warn(messages: Iterable[str]) -> None:
    """Issues each message as a warning, attributed to the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, SlewlabWarning, stacklevel=level)
