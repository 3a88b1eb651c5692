"""What the command line does, and a library must not, so that Ctrl-C stops it at once.

Clarabel lets no signal through until it ends, and SCS forgets one that comes while it sets up. So
such a solver runs in a second thread, while the main thread waits for the signal itself.
"""

import contextvars
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any

from pepit_hinv.pep.interrupts import solver_caller
from pepit_hinv.sweeps.workers import while_starting_workers

_SOLVER_THREAD = "pepit-hinv solver"
#: A signal just before the wait goes to Python's handler, which runs only when the wait ends.
_LONGEST_WAIT = 0.25


@contextmanager
def stopping_at_once() -> Iterator[None]:
    """In the block, Ctrl-C raises `KeyboardInterrupt` without waiting for a solver."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not (in_main_thread and hasattr(signal, "pthread_sigmask")):
        yield
        return
    caller_before = solver_caller.set(_in_second_thread)
    starting_before = while_starting_workers.set(_sheltering_new_processes)
    try:
        yield
    finally:
        while_starting_workers.reset(starting_before)
        solver_caller.reset(caller_before)


def solver_is_running() -> bool:
    """Return whether an interrupted solver still runs. Python cannot then shut down safely."""
    return any(thread.name == _SOLVER_THREAD for thread in threading.enumerate())


@contextmanager
def _blocked(signals: set[signal.Signals]) -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _sheltering_new_processes() -> Iterator[None]:
    """Processes started in the block never get Ctrl-C, so none prints a traceback as it loads."""
    resource_tracker.ensure_running()  # starting it later would lift the mask
    with _blocked({signal.SIGINT}):
        yield


def _in_second_thread(solve: Callable[[], Any]) -> Any:
    """Return `solve()`. On Ctrl-C the solver is left running, and ends with the process."""
    result: Future[Any] = Future()
    main_thread = threading.get_ident()
    waiting = threading.Event()

    def run() -> None:
        waiting.wait()  # or SCS's handler could get a signal that comes before the wait
        try:
            result.set_result(solve())
        except BaseException as error:
            result.set_exception(error)
        signal.pthread_kill(main_thread, signal.SIGURG)  # ends the wait, and is harmless after it

    context = contextvars.copy_context()  # so that a solver that is muted stays so
    thread = threading.Thread(target=context.run, args=[run], name=_SOLVER_THREAD, daemon=True)
    awaited = {signal.SIGINT, signal.SIGURG}
    is_ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN  # as in a background job
    with _blocked(awaited):
        thread.start()
        waiting.set()
        while not result.done():
            if _next_signal(awaited) == signal.SIGINT and not is_ignored:
                raise KeyboardInterrupt
        thread.join()
    return result.result()


def _next_signal(awaited: set[signal.Signals]) -> int | None:
    if not hasattr(signal, "sigtimedwait"):  # macOS has no timed wait
        return signal.sigwait(awaited)
    taken = signal.sigtimedwait(awaited, _LONGEST_WAIT)
    return None if taken is None else taken.si_signo
