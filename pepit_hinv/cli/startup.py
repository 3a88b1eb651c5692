"""Ctrl-C while the command loads or ends, when no `try` of ours is there to catch it.

The package imports this first of all, so it must stay light.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

INTERRUPTED = 130
MESSAGE = "Interrupted."


def _is_the_command() -> bool:
    """Return whether Python was started on our script or with `-m pepit_hinv`."""
    if not 0 < len(sys.argv) <= len(sys.orig_argv):
        return False
    program = sys.orig_argv[-len(sys.argv)]  # what stands before the program's own arguments
    if sys.argv[0] == "-m":  # as it is while Python looks for the module
        return program in ("pepit_hinv", "-mpepit_hinv")
    return os.path.basename(program) in ("pepit-hinv", "pepit-hinv.exe")


def _leave(*_: object) -> None:
    # An exception would not do: libraries swallow those as they load, or make them ImportErrors.
    with suppress(OSError):
        os.write(2, f"{MESSAGE}\n".encode())
    os._exit(INTERRUPTED)


def guard() -> None:
    """Make Ctrl-C end the command at once. A program that imports the package is left alone."""
    if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave)


@contextmanager
def unguarded() -> Iterator[None]:
    """In the block Ctrl-C is a `KeyboardInterrupt` again, so that work can be put away."""
    if signal.getsignal(signal.SIGINT) is not _leave:
        yield
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, _leave)
