"""A function over many items, on a Dask cluster."""

import itertools
import logging
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager

from pepit_hinv.errors import HinvError, InputError, SweepError
from pepit_hinv.sweeps.workers import Item, Result

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 120


def on_cluster(
    function: Callable[[Item], Result],
    items: Iterator[Item],
    address: str,
    notify: Callable[[str], None],
    advice: str = "",
) -> Generator[Result, None, None]:
    """As `on_cores`. A lost worker's items go to the others, and `notify` hears of any wait."""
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
            if not client.nthreads():
                notify(
                    f"Waiting up to {_WORKER_SECONDS} s for a first worker. "
                    f"Start one with `dask worker {address}`."
                )
                client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            running, threads = distributed.as_completed(loop=client.loop), 1
            while True:
                before, threads = threads, sum(client.nthreads().values())
                if before and not threads:
                    notify(f"Waiting for a worker: {address} has lost them all.")
                # A few items for each thread, however many workers there are by now.
                room = 4 * max(1, threads) - running.count()
                for item in itertools.islice(items, max(room, 0)):
                    running.add(client.submit(function, item, pure=False))
                if running.is_empty():
                    return
                if running.has_ready():
                    yield from (future.result() for future in running.next_batch())
                else:
                    time.sleep(0.05)
        except HinvError:
            raise
        except Exception as error:  # Dask has many kinds, and a bare Exception for a closed client
            raise SweepError(
                f"The cluster failed: {' '.join(str(error).split())} See that the scheduler is up, "
                f"and that it and its workers have pepit-hinv. {advice}"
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
