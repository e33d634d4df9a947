"""Reads and moves a slider of the running app through AT-SPI, as a screen reader would. Prints what it finds."""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

import pyatspi

TIMEOUT_S = 120
Found = TypeVar("Found")


def wait_for(find: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + TIMEOUT_S
    while (found := find()) is None:
        if time.monotonic() > deadline:
            sys.exit("timed out")
        time.sleep(0.2)
    return found


def find(role: int, name: str) -> pyatspi.Accessible | None:
    desktop = pyatspi.Registry.getDesktop(0)
    desktop.clearCache()
    return pyatspi.findDescendant(desktop, lambda node: node.getRole() == role and name in node.name)


def main(name: str, target: float) -> None:
    value = wait_for(lambda: find(pyatspi.ROLE_SLIDER, name)).queryValue()
    print("before", value.currentValue)
    value.currentValue = target
    print("said", wait_for(lambda: find(pyatspi.ROLE_STATUS_BAR, ", was ")).name)
    print("after", value.currentValue)


main(sys.argv[1], float(sys.argv[2]))
