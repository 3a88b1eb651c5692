"""Keeps our work out of the user's global state: PEPit's class attributes, and standard output."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

from PEPit import PEP, BlockPartition, Constraint, Expression, Function, Point, PSDMatrix

from pepit_hinv.pep.interrupts import SolverThread

_CLASSES = (PEP, BlockPartition, Constraint, Expression, Function, Point, PSDMatrix)
_lock = threading.RLock()


@contextmanager
def private_pepit_state() -> Iterator[None]:
    """Let one thread at a time build a PEP, and then put PEPit's counters and lists back.

    `PEP()` binds new lists and does not empty the old ones, so it is enough to keep those.
    """
    with _lock:
        saved = [
            (cls, name, value)
            for cls in _CLASSES
            for name, value in vars(cls).items()
            if name == "counter" or name.startswith("list_of_")
        ]
        try:
            yield
        finally:
            for cls, name, value in saved:
                setattr(cls, name, value)


class _OtherThreadsOnly:
    def __init__(self, stream: Any) -> None:
        self._stream, self._muted = stream, threading.get_ident()

    def write(self, text: str) -> int:
        thread = threading.current_thread()
        if (thread.caller if isinstance(thread, SolverThread) else thread.ident) != self._muted:
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def muted() -> Iterator[None]:
    """Drop what this thread prints. SCS prints some warnings even when it is told to be quiet."""
    with _lock, redirect_stdout(_OtherThreadsOnly(sys.stdout)):
        yield
