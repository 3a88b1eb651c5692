"""Ctrl-C during a solver that is not written in Python.

SCS installs a handler of its own, forgets a signal that came while it set up, and through CVXPY
reports one as a failure. Clarabel lets none through until it ends. So such a solver runs in a
thread, while the main thread takes the signal from the system before any handler can.
"""

import atexit
import contextlib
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
    listening = threading.Event()  # SCS must not start sooner, or its handler could get the signal

    def run() -> None:
        try:
            listening.wait()
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        if not thread.abandoned:
            signal.pthread_kill(thread.caller, signal.SIGURG)  # harmless if it comes too late

    thread, awaited = SolverThread(run), {signal.SIGINT, signal.SIGURG}
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    try:
        thread.start()
        listening.set()
        while not outcome.done():
            if _next_signal(awaited) == signal.SIGINT:
                _handle(signal.getsignal(signal.SIGINT))
    except BaseException:
        thread.abandoned = True
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if not outcome.done():
            _stop(thread)
        listening.set()
        raise
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return outcome.result()


def _next_signal(awaited: set[signal.Signals]) -> int | None:
    """A signal just before the wait goes to Python's handler, which runs only when we wake."""
    if sys.platform == "darwin":  # which has no timed wait
        return signal.sigwait(awaited)
    taken = signal.sigtimedwait(awaited, 0.25)
    return taken and taken.si_signo


def _handle(handler: object) -> None:
    if callable(handler):
        handler(signal.SIGINT, None)
    elif handler != signal.SIG_IGN:
        raise KeyboardInterrupt


def _stop(thread: SolverThread) -> None:
    """End SCS's loop, and end the thread at its next line of Python, so that no solve follows."""
    with contextlib.suppress(KeyboardInterrupt):  # if the handler in force is Python's, not SCS's
        signal.raise_signal(signal.SIGINT)
        thread.join(0.5)  # SCS prints a last line, which the caller may still be muting
    if thread.is_alive():
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
        )
