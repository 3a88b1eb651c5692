"""A function over many items, on a Dask cluster."""

import itertools
import logging
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any

from pepit_hinv.errors import HinvError, InputError, SweepError
from pepit_hinv.sweeps.workers import Item, Result

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 120
_POLL_SECONDS = 0.05
#: The items that are under way for each of the cluster's threads.
_ITEMS_PER_THREAD = 4


def on_cluster(
    function: Callable[[Item], Result],
    items: Iterator[Item],
    address: str,
    notify: Callable[[str], None],
    advice: str = "",
) -> Generator[Result, None, None]:
    """Yield the function's values as `on_cores` does, from the scheduler at this address.

    A lost worker's items go to the others, and `notify` is told of any wait for a worker.
    """
    client = _connected(address)
    with _without_tracebacks("distributed.client"), client:
        try:
            if not client.nthreads():
                notify(
                    f"Waiting up to {_WORKER_SECONDS} s for a first worker. "
                    f"Start one with `dask worker {address}`."
                )
                client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            yield from _results(client, function, items, address, notify)
        except HinvError:
            raise
        except Exception as error:  # Dask has many kinds, and a bare Exception for a closed client
            raise SweepError(
                f"The cluster failed: {' '.join(str(error).split())} See that the scheduler is up, "
                f"and that it and its workers have pepit-hinv. {advice}"
            ) from error


def _connected(address: str) -> Any:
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
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`."
        ) from None


def _results(
    client: Any,
    function: Callable[[Item], Result],
    items: Iterator[Item],
    address: str,
    notify: Callable[[str], None],
) -> Iterator[Result]:
    """Keep a few items under way for each thread, however many workers there are by now."""
    import distributed

    running = distributed.as_completed(loop=client.loop)
    had_workers = True
    while True:
        threads = sum(client.nthreads().values())
        if had_workers and not threads:
            notify(f"Waiting for a worker: {address} has lost them all.")
        had_workers = threads > 0
        room = _ITEMS_PER_THREAD * max(1, threads) - running.count()
        for item in itertools.islice(items, max(room, 0)):
            running.add(client.submit(function, item, pure=False))
        if running.is_empty():
            return
        if running.has_ready():
            for future in running.next_batch():
                yield future.result()
        else:
            time.sleep(_POLL_SECONDS)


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
