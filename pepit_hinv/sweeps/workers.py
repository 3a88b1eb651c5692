"""Chunks of a sweep on this machine's cores, or on a Dask cluster, in any order."""

import itertools
import logging
import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

import psutil

from pepit_hinv.errors import HinvError, InputError, SweepError
from pepit_hinv.sweeps.task import Row, Settings, check_chunk
from pepit_hinv.theory.diagram import Diagram

_RESUME = "Run the same command again: with a store, it resumes."
_WAVE = 64  # chunks for each worker
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 120


def _prepare_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cores(
    settings: Settings, chunks: Iterator[list[Diagram]], jobs: int | None
) -> Generator[list[Row], None, None]:
    """joblib draws the chunks as it needs them, and from a thread of its own."""
    import joblib

    head = list(itertools.islice(chunks, 2))
    chunks = itertools.chain(head, chunks)
    if jobs == 1 or len(head) < 2:  # one chunk takes less time than starting a worker
        yield from (check_chunk(settings, chunk) for chunk in chunks)
        return
    with joblib.parallel_config("loky", initializer=_prepare_worker, initargs=(os.getpid(),)):
        parallel = joblib.Parallel(
            jobs or joblib.cpu_count(), batch_size=1, return_as="generator_unordered"
        )
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r".*tasks.*(cancelled|not used)")  # on Ctrl-C
            # joblib does not wait for a slow store, so only a wave's results can ever pile up.
            for first in chunks:
                wave = itertools.chain([first], itertools.islice(chunks, _WAVE * parallel.n_jobs))
                yield from parallel(joblib.delayed(check_chunk)(settings, chunk) for chunk in wave)
    except BrokenProcessPool as error:
        raise SweepError(f"A worker died, perhaps for lack of memory. {_RESUME}") from error


def on_cluster(
    settings: Settings, chunks: Iterator[list[Diagram]], address: str
) -> Generator[list[Row], None, None]:
    """The scheduler gives a lost worker's chunks to the others."""
    try:
        import distributed
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. Install the extra: pip install ".[cluster]" in a checkout.'
        ) from None
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise InputError(f"{address!r} is no address. Write it as tcp://HOST:8786.") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`."
        ) from None
    with _without_tracebacks("distributed.client"), client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            running = distributed.as_completed(loop=client.loop)
            while True:
                # A few chunks for each thread, however many workers there are by now.
                room = 4 * max(1, sum(client.nthreads().values())) - running.count()
                for chunk in itertools.islice(chunks, max(room, 0)):
                    running.add(client.submit(check_chunk, settings, chunk, pure=False))
                if running.is_empty():
                    return
                yield from (future.result() for future in running.next_batch())
        except HinvError:
            raise
        except Exception as error:  # Dask has many kinds, and a bare Exception for a closed client
            raise SweepError(
                f"The cluster failed: {' '.join(str(error).split())} See that the scheduler is up, "
                f"and that it and its workers have pepit-hinv. {_RESUME}"
            ) from error


@contextmanager
def _without_tracebacks(name: str) -> Iterator[None]:
    """Drop a logger's tracebacks, which repeat the error that we raise."""

    def keep(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logging.getLogger(name).addFilter(keep)
    try:
        yield
    finally:
        logging.getLogger(name).removeFilter(keep)
