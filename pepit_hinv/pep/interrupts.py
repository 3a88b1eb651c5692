"""Ctrl-C during a solver that is not written in Python.

SCS installs a handler of its own, forgets a signal that came while it set up, and through CVXPY
reports one as a failure. Clarabel lets none through until it ends. So such a solver runs in a
thread, while the main thread takes the signal from the system before any handler can.
"""

import atexit
import ctypes
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


class SolverThread(threading.Thread):
    """`abandoned` is set once nobody waits for the result, and `caller` is who started it."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(target=work, daemon=True)
        self.abandoned, self.caller = False, threading.get_ident()


def left_running() -> list[SolverThread]:
    return [t for t in threading.enumerate() if isinstance(t, SolverThread) and t.abandoned]


@atexit.register
def _await_solvers() -> None:
    """One that returned while Python shuts down would abort the process. Ctrl-C need not wait."""
    if not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
        for thread in left_running():
            thread.join()


def interruptibly(work: Callable[[], Result]) -> Result:
    """`work()`. On Ctrl-C it is told to end, and Python's handler is called at once."""
    if not hasattr(signal, "sigwait") or threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        if not thread.abandoned:
            signal.pthread_kill(thread.caller, signal.SIGURG)  # harmless if it comes too late

    thread, awaited = SolverThread(run), {signal.SIGINT, signal.SIGURG}
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    try:
        thread.start()
        while not outcome.done():
            if signal.sigwait(awaited) == signal.SIGINT:
                _handle(signal.getsignal(signal.SIGINT))
    except BaseException:
        thread.abandoned = True
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if not outcome.done():
            _stop(thread)
        raise
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return outcome.result()


def _handle(handler: object) -> None:
    if callable(handler):
        handler(signal.SIGINT, None)
    elif handler != signal.SIG_IGN:
        raise KeyboardInterrupt


def _stop(thread: SolverThread) -> None:
    """End the thread at its next line of Python, so that a set-up leads to no solve.

    And pass the signal on to SCS's handler, if that is the one in force, so that its loop ends.
    """
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
    )
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:  # it was Python's
        return
    thread.join(0.5)  # it prints a last line, which the caller may still be muting
