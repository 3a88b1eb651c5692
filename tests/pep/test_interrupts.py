"""A real Ctrl-C, in a process of its own, while each solver is at work."""

import sys

import pytest
from processes import started

PROGRAM = """
import os, signal, sys, threading, time
import pepit_hinv as ph
from pepit_hinv.pep.interrupts import SolverThread

def scs_iterates():
    frames = sys._current_frames().values()
    return ("scs", "solve") in {(f.f_globals["__name__"], f.f_code.co_name) for f in frames}

def interrupt_the_next_solver(earlier, pause, wrapper):
    while not any(isinstance(t, SolverThread) for t in set(threading.enumerate()) - earlier):
        time.sleep(0.002)
    # CVXPY first compiles, for a time that depends on its version.
    while pause and wrapper == "cvxpy" and not scs_iterates():
        time.sleep(0.002)
    time.sleep(pause)
    os.kill(os.getpid(), signal.SIGINT)

for solver, wrapper, pause in CASES:
    earlier = set(threading.enumerate())
    threading.Thread(target=interrupt_the_next_solver, args=(earlier, pause, wrapper)).start()
    try:
        # SCS needs many seconds for this method, and Clarabel more than one.
        method = ph.Method(ph.fsdm(32).H.round(4))
        print(ph.verify(method, solver=solver, wrapper=wrapper, max_iters=10**6).verdict)
    except KeyboardInterrupt:
        print("interrupted")
print(ph.verify("ohm:4").verdict, flush=True)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_is_never_a_result_and_the_next_solve_works():
    cases = [("SCS", "pepit_hinv", 0), ("SCS", "pepit_hinv", 0.3), ("SCS", "cvxpy", 0.3)]
    cases += [("SCS", "cvxpy", 0), ("CLARABEL", "pepit_hinv", 0.2)]
    with started(sys.executable, "-c", f"CASES = {cases}\n{PROGRAM}") as process:
        out, err = process.communicate(timeout=120)
    # On a busy machine SCS's own last line may come too late to be muted.
    words = [word for word in out.split() if word != "Failure:interrupted"]
    assert (words, process.returncode) == ([*["interrupted"] * 5, "optimal"], 0)
    assert "Traceback" not in err
