"""A function over many items, on this machine's cores."""

import itertools
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import TypeVar

import psutil

from pepit_hinv import limits
from pepit_hinv.errors import SweepError, TooLargeError
from pepit_hinv.theory.numbers import whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")

_WAVE = 64  # items for each worker


def check_jobs(jobs: int | None, remedy: str = "") -> None:
    if jobs is not None and whole_number(jobs, "jobs") > limits.MAX_JOBS:
        raise TooLargeError(f"jobs is above the limit of {limits.MAX_JOBS}. {remedy}".strip())


def on_cores(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int | None = None,
    advice: str = "",
) -> Generator[Result, None, None]:
    """The function's value at each item, in the order in which they finish. All must pickle.

    The items are drawn as they are needed, and from another thread. Closing the generator stops
    the workers. If one dies, a `SweepError` ends with the `advice`.
    """
    import joblib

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
            with _sheltering_new_workers():
                started = parallel([joblib.delayed(int)()])  # the first task starts them all
            list(started)
            # joblib does not wait for a slow reader, so only a wave's results can ever pile up.
            for first in todo:
                wave = itertools.chain([first], itertools.islice(todo, _WAVE * parallel.n_jobs))
                yield from parallel(map(joblib.delayed(function), wave))
    except BrokenProcessPool as error:
        raise SweepError(f"A worker died, perhaps for lack of memory. {advice}".strip()) from error


@contextmanager
def _sheltering_new_workers() -> Iterator[None]:
    """Processes started in the block never get Ctrl-C, not even as they import or inside SCS."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
