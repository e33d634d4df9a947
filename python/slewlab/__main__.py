"""The `slewlab` command."""

import signal
import sys

from . import _native

# The exit status of a Rust program that panics. Python's own, 1, would mean that a goal was missed.
CRASHED = 101


def exit_status() -> int:
    """Runs the command on this process's arguments."""
    # Python's own handler would wait until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        return _native.command(["slewlab", *sys.argv[1:]])
    except BaseException:  # A panic in Rust is not an `Exception`.
        import traceback

        traceback.print_exc()
        return CRASHED


def main() -> None:
    """Runs the command on this process's arguments, and exits."""
    sys.exit(exit_status())


if __name__ == "__main__":
    main()
