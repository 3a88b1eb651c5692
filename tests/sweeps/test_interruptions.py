"""Real processes, stopped in the middle. The cluster is on loopback."""

import contextlib
import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import distributed
import psutil
import pytest

import pepit_hinv as ph
from pepit_hinv.sweeps import workers

COUNT = 6000
SWEEP = {"N": 10, "exact": True, "sample": COUNT, "store": "s.db"}


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stored():
    with (
        contextlib.suppress(sqlite3.OperationalError),
        contextlib.closing(sqlite3.connect("file:s.db?mode=ro", uri=True)) as connection,
    ):
        return connection.execute("SELECT count(*) FROM results").fetchone()[0]
    return 0


def kill_a_worker(sweep):
    children = psutil.Process(sweep.pid).children()
    next(child for child in children if "LokyProcess" in " ".join(child.cmdline())).kill()


@pytest.mark.parametrize(
    ("stop", "status", "message"),
    [
        (lambda sweep: os.killpg(sweep.pid, signal.SIGINT), 130, "same command resumes"),
        (lambda sweep: sweep.kill(), -signal.SIGKILL, ""),
        (kill_a_worker, 3, "A worker died"),
    ],
    ids=["ctrl-c", "killed", "dead worker"],
)
def test_a_stopped_sweep_resumes(stop, status, message, cli):
    arguments = ["sweep", "10", "--exact", "--jobs=2", "--store=s.db", "--json"]
    command = [sys.executable, "-m", "pepit_hinv", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--sample=100000"], start_new_session=True, **pipes) as sweep:
        try:
            wait_for(lambda: stored() >= 1200)
            stop(sweep)
            out, err = sweep.communicate(timeout=60)  # ends only when the workers have ended too
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(sweep.pid, signal.SIGKILL)
    assert (sweep.returncode, out) == (status, "")
    assert message in err
    assert "Traceback" not in err
    # A smaller sample is the start of a larger one, so this finishes what was begun.
    kept = len(ph.load_sweep("s.db"))
    total = kept + 4000
    result = json.loads(cli(*arguments, f"--sample={total}").out)
    assert (result["count"], result["optimal"], result["reused"]) == (total, total, kept)
    assert len(ph.load_sweep("s.db")) == ph.load_sweep("s.db")["method"].nunique() == total


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_a_cluster_that_loses_a_worker():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as background,
    ):
        address = cluster.scheduler_address
        assert ph.sweep(5, scheduler=address).optimal == 24
        victim = next(iter(client.run(os.getpid).values()))
        running = background.submit(ph.sweep, **SWEEP, scheduler=address)
        wait_for(stored)
        os.kill(victim, signal.SIGKILL)
        assert stored() < COUNT
        result = running.result(timeout=90)
    assert (result.count, result.optimal) == (COUNT, COUNT)
    assert ph.sweep(**SWEEP).to_dict() == result.to_dict() | {"reused": COUNT}


def test_a_bad_address(monkeypatch):
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: open("no such scheduler"))  # noqa: SIM115
    with pytest.raises(ph.InputError, match="No Dask scheduler answers"):
        ph.sweep(4, scheduler="tcp://127.0.0.1:1")
    with pytest.raises(ph.InputError, match="is no address"):
        ph.sweep(4, scheduler="foo://127.0.0.1:1")


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ph.InputError, match=r"\[cluster\]"):
        next(workers.on_cluster(None, iter([]), "nowhere"))
