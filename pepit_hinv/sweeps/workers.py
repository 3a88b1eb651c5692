"""A function over many items, on this machine's cores."""

import itertools
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

import psutil

from pepit_hinv import limits
from pepit_hinv.errors import SweepError, TooLargeError
from pepit_hinv.theory.numbers import whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")

#: The items that are handed out at a time, for each worker.
_WAVE = 64
#: The seconds between a worker's checks that its parent is alive.
_WATCH_PAUSE = 0.5

#: Gives the context in which workers are started. The command line sets one in cli/signals.py.
while_starting_workers: ContextVar[Callable[[], AbstractContextManager[object]]] = ContextVar(
    "while_starting_workers", default=nullcontext
)


def check_jobs(jobs: int | None, remedy: str = "") -> None:
    """Refuse a number of processes that is not a positive integer within the limit."""
    if jobs is not None and whole_number(jobs, "jobs") > limits.MAX_JOBS:
        raise TooLargeError(f"jobs is above the limit of {limits.MAX_JOBS}. {remedy}".strip())


def on_cores(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int | None = None,
    advice: str = "",
) -> Generator[Result, None, None]:
    """Yield the function's value at each item, in the order in which they finish.

    The function, the items and the values must pickle. `jobs` is the number of processes, and by
    default that of the cores. The items are drawn as they are needed, and from another thread.
    Closing the generator stops the workers.
    If one dies, a `SweepError` ends with the `advice`.
    """
    import joblib  # only here, because it is slow to load

    rest = iter(items)
    head = list(itertools.islice(rest, 2))
    todo = itertools.chain(head, rest)
    if jobs == 1 or len(head) < 2:  # one item gains nothing from a worker
        yield from map(function, todo)
        return
    with joblib.parallel_config("loky", initializer=_prepare_worker, initargs=(os.getpid(),)):
        parallel = joblib.Parallel(
            jobs or joblib.cpu_count(), batch_size=1, return_as="generator_unordered"
        )
    try:
        with warnings.catch_warnings(), parallel:
            warnings.filterwarnings("ignore", r".*tasks.*(cancelled|not used)")  # on Ctrl-C
            with while_starting_workers.get()():
                started = parallel([joblib.delayed(int)()])  # the first task starts them all
            list(started)
            # joblib does not wait for a slow reader, so only a wave's results can ever pile up.
            for first in todo:
                wave = itertools.chain([first], itertools.islice(todo, _WAVE * parallel.n_jobs))
                yield from parallel(map(joblib.delayed(function), wave))
    except BrokenProcessPool as error:
        raise SweepError(f"A worker died, perhaps for lack of memory. {advice}".strip()) from error


def _prepare_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(_WATCH_PAUSE)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
