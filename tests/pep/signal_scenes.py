"""Scenes with real signals and forks. test_interrupts.py runs them all in one process of its own.

Each scene returns what it observed, and the script prints those observations as JSON.
"""

import asyncio
import ctypes
import functools
import json
import os
import signal
import threading
import time
from unittest import mock

import scs

import pepit_hinv as ph
from pepit_hinv.sdp.formulation import Formulation

#: SCS runs out of iterations on this method, so it is at work for as long as it is allowed.
HARD = ph.Method(ph.fsdm(32).H.round(4))
SOME = 1000
ENDLESS = 10**8


def installed_handler():
    """The address of SIGINT's handler in C, which `signal.getsignal` does not see."""
    return ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))(
        signal.SIGINT
    )


def ctrl_c_in_scs(runs):
    """Send SIGINT once, while SCS iterates. `runs` gets the status of each of its runs."""
    solve = scs.SCS.solve

    def send(pythons_handler):
        while installed_handler() == pythons_handler:
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    def signalled(*arguments, **options):
        if not runs:
            threading.Thread(target=send, args=[installed_handler()], daemon=True).start()
        output = solve(*arguments, **options)
        runs.append(output["info"]["status"])
        return output

    return mock.patch.object(scs.SCS, "solve", signalled)


def ctrl_c(wrapper):
    runs = []
    try:
        with ctrl_c_in_scs(runs):
            return ph.verify(HARD, [], solver="SCS", wrapper=wrapper, max_iters=ENDLESS).verdict
    except KeyboardInterrupt:
        return ["KeyboardInterrupt", runs]


def ctrl_c_under_asyncio():
    async def main():
        heard, runs = [], []
        asyncio.get_running_loop().add_signal_handler(signal.SIGINT, heard.append, "heard")
        with ctrl_c_in_scs(runs):
            report = ph.verify(HARD, [], solver="SCS", max_iters=SOME)
        await asyncio.sleep(0.05)
        return [heard, runs[0], len(runs), report.status]

    return asyncio.run(main())


def timeout():
    def expire(*_):
        raise TimeoutError

    def slow_solver(*_):
        signal.setitimer(signal.ITIMER_REAL, 0.01)
        time.sleep(10)

    interrupts = []
    signal.signal(signal.SIGALRM, expire)
    signal.signal(signal.SIGINT, lambda *_: interrupts.append("SIGINT"))
    try:
        with mock.patch("clarabel.DefaultSolver", slow_solver):
            return ph.verify("ohm:3", [], solver="CLARABEL").verdict
    except TimeoutError:
        return ["TimeoutError", interrupts, threading.active_count()]
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def fork_during(call):
    """Fork while another thread is in the midst of `call`, and make the same call in the child."""
    inside, forked = threading.Event(), threading.Event()
    build = Formulation.program.func

    def paused(formulation):
        if threading.current_thread() is other:
            inside.set()
            forked.wait()
        return build(formulation)

    other = threading.Thread(target=call, args=["km:4"])
    with mock.patch.object(Formulation.program, "func", paused):
        other.start()
        assert inside.wait(60)
        child = os.fork()
        if child == 0:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(20)
            call("km:5")
            os._exit(0)
        forked.set()
        other.join()
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def settled(scene):
    observed = scene()
    time.sleep(0.02)  # a stray signal would land here
    return observed


SCENES = {
    "ctrl-c": functools.partial(ctrl_c, "pepit_hinv"),
    "ctrl-c through cvxpy": functools.partial(ctrl_c, "cvxpy"),
    "asyncio": ctrl_c_under_asyncio,
    "timeout": timeout,
    "fork in prove": functools.partial(fork_during, ph.prove),
    "fork in verify": functools.partial(fork_during, ph.verify),
    "afterwards": lambda: ph.verify("ohm:4").verdict,
}

if __name__ == "__main__":
    print(json.dumps({name: settled(scene) for name, scene in SCENES.items()}))
