"""Keeps our PEPs apart from the user's, although PEPit holds its state in class attributes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from PEPit import PEP, BlockPartition, Constraint, Expression, Function, Point, PSDMatrix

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
