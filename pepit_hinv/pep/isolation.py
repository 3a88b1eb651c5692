"""Keeps our work out of the user's global state: PEPit's class attributes, and standard output."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from typing import Any

from PEPit import PEP, BlockPartition, Constraint, Expression, Function, Point, PSDMatrix

#: The class attributes that `PEP()` resets, each with its class.
_PEPIT_STATE = [
    (owner, name)
    for owner in (PEP, BlockPartition, Constraint, Expression, Function, Point, PSDMatrix)
    for name in vars(owner)
    if name == "counter" or name.startswith("list_of_")
]
_lock = threading.RLock()
_is_muted = ContextVar("is_muted", default=False)


def _after_fork() -> None:
    """Give a forked child a free lock, because the thread that held this one is not there."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(after_in_child=_after_fork)


@contextmanager
def private_pepit_state() -> Iterator[None]:
    """Let one thread at a time build a PEP, and then put PEPit's counters and lists back.

    `PEP()` binds new lists and does not empty the old ones, so it is enough to keep those.
    """
    with _lock:
        saved = [(owner, name, getattr(owner, name)) for owner, name in _PEPIT_STATE]
        try:
            yield
        finally:
            for owner, name, value in saved:
                setattr(owner, name, value)


@contextmanager
def muted() -> Iterator[None]:
    """Drop what is printed in the block, and let other threads print.

    SCS prints some warnings even when it is told to be quiet.
    """
    token = _is_muted.set(True)
    try:
        with _lock, redirect_stdout(_UnlessMuted(sys.stdout)):
            yield
    finally:
        _is_muted.reset(token)


class _UnlessMuted:
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if not _is_muted.get():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
