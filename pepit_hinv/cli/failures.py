"""Whatever stops a command becomes a short message and a status other than 1."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import typer

from pepit_hinv.cli import options, output, signals, startup
from pepit_hinv.cli.streams import OutputError
from pepit_hinv.errors import HinvError

_TRACEBACK = "PEPIT_HINV_TRACEBACK"


@contextmanager
def reported() -> Iterator[None]:
    """Turn an error in the block into a message on standard error, and exit with its status."""
    try:
        yield
    except (SystemExit, typer.Exit, typer.BadParameter):
        raise
    except BaseException as error:  # a panic in a solver's Rust is no Exception
        if os.environ.get(_TRACEBACK):
            traceback.print_exc()
        status, text = _status_and_message(error)
        if text:
            output.message(text)
        if signals.solver_is_running():
            _exit_now(status)
        sys.exit(status)


def _exit_now(status: int) -> NoReturn:
    """Skip Python's shutdown, which a solver that returned in the midst of it would abort."""
    with suppress(OutputError):
        sys.stdout.flush()
    os._exit(status)


def _status_and_message(error: BaseException) -> tuple[int, str]:
    # An extension that is interrupted as it loads raises an error of its own.
    if isinstance(error, KeyboardInterrupt) or isinstance(error.__context__, KeyboardInterrupt):
        notes = getattr(error, "__notes__", [])
        return startup.INTERRUPTED, " ".join([startup.MESSAGE, *notes])
    if isinstance(error, HinvError):
        status = options.BAD_INPUT if isinstance(error, ValueError) else options.INCONCLUSIVE
        return status, f"Error: {error}"
    if isinstance(error, OutputError):
        if isinstance(error.__cause__, BrokenPipeError):  # the reader, such as head, has enough
            return options.CLOSED_PIPE, ""
        return options.INCONCLUSIVE, f"Error: the output could not be written: {error}."
    if isinstance(error, MemoryError):
        return options.INCONCLUSIVE, "Error: out of memory. Try a smaller N."
    return options.INCONCLUSIVE, (
        f"Error: unexpected {type(error).__name__}: {error}\nSet {_TRACEBACK}=1 to see where."
    )
