"""Real signals and forks, in processes of their own, while a solver is at work."""

import json
import signal
import sys
import threading
from pathlib import Path

import pytest
from processes import started

import pepit_hinv as ph

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def test_in_a_program_each_signal_has_its_usual_effect():
    with started(sys.executable, Path(__file__).with_name("signal_scenes.py")) as process:
        out, err = process.communicate(timeout=180)
    assert (process.returncode, "Traceback" in err) == (0, False), err
    assert json.loads(out) == {
        "ctrl-c": ["KeyboardInterrupt", ["interrupted"]],
        "ctrl-c through cvxpy": ["KeyboardInterrupt", ["interrupted"]],
        # The program's handler is called once, and the solve is repeated to its iteration limit.
        "asyncio": [["heard"], "interrupted", 2, "optimal_inaccurate"],
        # No SIGINT comes of it, and no thread is left.
        "timeout": ["TimeoutError", [], 1],
        "fork in prove": 0,
        "fork in verify": 0,
        "afterwards": "optimal",
    }


def test_the_library_leaves_signals_alone(monkeypatch):
    for name in ("pthread_sigmask", "pthread_kill", "raise_signal", "signal"):
        monkeypatch.delattr(signal, name)
    monkeypatch.delattr(threading.Thread, "start")
    for solver in ("SCS", "CLARABEL"):
        for wrapper in ("pepit_hinv", "cvxpy"):
            assert ph.verify("ohm:3", [], solver=solver, wrapper=wrapper).verdict == "optimal"


#: It sends Ctrl-C as the solver starts its work, and tells if the solver ever finishes that.
PLUGIN = """
import os, signal, threading, clarabel, scs

def interrupted(work):
    def run(*arguments, **options):
        threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT]).start()
        work(*arguments, **options)
        os.write(2, b"The solver finished.")
    return run

scs.SCS = interrupted(scs.SCS)  # its set-up, in which it forgets a signal
make = clarabel.DefaultSolver
clarabel.DefaultSolver = lambda *arguments: interrupted(make(*arguments).solve)()
"""


@pytest.mark.parametrize(("solver", "N"), [("CLARABEL", 32), ("SCS", 48)])
def test_the_command_stops_at_once_and_stores_nothing(solver, N):
    Path("stop.py").write_text(PLUGIN)
    sweep = f"sweep {N} --sample 1 --solver {solver} --store s.db".split()
    with started(sys.executable, "-m", "pepit_hinv", "--plugin", "stop.py", *sweep) as process:
        printed = process.communicate(timeout=120)
    assert printed == ("", "Interrupted. The same command resumes the sweep.\n")
    assert process.returncode == 130
    assert ph.load_sweep("s.db").empty
