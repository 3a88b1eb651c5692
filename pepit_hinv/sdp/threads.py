"""How many threads BLAS gets. NumPy and SciPy each keep a pool, and the two pools fight."""

import functools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.RLock()  # the setting is the whole process's
#: The number of threads before each `single` block that is open, the outermost first.
_before: list[int] = []


def _after_fork() -> None:
    """Give a forked child a free lock, because the thread that held this one is not in it."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(after_in_child=_after_fork)


@functools.cache
def _pools() -> Any:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def single() -> Iterator[None]:
    """Give BLAS one thread within the block."""
    with _lock:
        # SCS brings a third BLAS, which never has more than one.
        counts = [pool.num_threads for pool in _pools().lib_controllers]
        _before.append(max(counts, default=1))
        try:
            with _pools().limit(limits=1):
                yield
        finally:
            _before.pop()


@contextmanager
def as_before() -> Iterator[None]:
    """Give a large product within `single` the threads that its caller had."""
    with _pools().limit(limits=_before[0] if _before else None):
        yield
