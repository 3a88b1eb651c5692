"""Real processes, stopped in the middle. The cluster is on loopback."""

import contextlib
import json
import os
import signal
import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import distributed
import psutil
import pytest
from processes import started, wait_for

import pepit_hinv as ph

COUNT = 6000
SWEEP = {"N": 10, "exact": True, "sample": COUNT, "store": "s.db"}


def stored():
    with (
        contextlib.suppress(sqlite3.OperationalError),
        contextlib.closing(sqlite3.connect("file:s.db?mode=ro", uri=True)) as connection,
    ):
        return connection.execute("SELECT count(*) FROM results").fetchone()[0]
    return 0


def workers_of(sweep):
    children = psutil.Process(sweep.pid).children()
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


def kill_a_worker(sweep):
    workers_of(sweep)[0].kill()


@pytest.mark.parametrize(
    ("program", "status", "last_words"),
    [
        (["-m", "pepit_hinv"], 130, "Interrupted.\n"),
        (["pepit-hinv"], 130, "Interrupted.\n"),
        (["mine.py"], -signal.SIGINT, "KeyboardInterrupt\n"),
    ],
)
def test_ctrl_c_while_the_package_loads(program, status, last_words, tmp_path):
    for script in ("pepit-hinv", "mine.py"):
        (tmp_path / script).write_text("from pepit_hinv.cli.app import main; main()")
    (tmp_path / "numpy.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    with started(sys.executable, *program, "list", "3") as process:
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out, err.endswith(last_words)) == (status, "", True)
    assert ("Traceback" in err) == (program == ["mine.py"])


def test_ctrl_c_while_the_workers_load():
    with started(sys.executable, "-m", "pepit_hinv", "sweep", "9", "--jobs=2") as sweep:
        wait_for(lambda: any(w.cpu_times().user > 0.2 for w in workers_of(sweep)))
        sweep.send_signal(signal.SIGSTOP)  # or it might end the workers before they can speak
        os.killpg(sweep.pid, signal.SIGINT)
        time.sleep(0.3)
        sweep.send_signal(signal.SIGCONT)
        printed = sweep.communicate(timeout=60)
    assert printed == ("", "Interrupted. With --store a sweep can resume.\n")
    assert sweep.returncode == 130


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
    with started(*command, "--sample=100000") as sweep:
        wait_for(lambda: stored() >= 1200)
        stop(sweep)
        out, err = sweep.communicate(timeout=60)  # ends only when the workers have ended too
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
        client.run(exec, "import platform; platform.python_version = lambda: 'theirs'", {})
        assert ph.sweep(5, scheduler=address, store="five.db").optimal == 24
        assert {json.loads(v)["python"] for v in ph.load_sweep("five.db")["versions"]} == {"theirs"}
        victim = next(iter(client.run(os.getpid).values()))
        running = background.submit(ph.sweep, **SWEEP, scheduler=address)
        wait_for(stored)
        os.kill(victim, signal.SIGKILL)
        assert stored() < COUNT
        result = running.result(timeout=90)
    assert (result.count, result.optimal) == (COUNT, COUNT)
    assert ph.sweep(**SWEEP).to_dict() == result.to_dict() | {"reused": COUNT}


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_a_sweep_says_that_it_waits(cli, capfd, monkeypatch):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=0, processes=False, **options) as cluster:
        address = cluster.scheduler_address
        with monkeypatch.context() as patch:
            patch.setattr("pepit_hinv.sweeps.cluster._WORKER_SECONDS", 0.1)
            status, out, err = cli("sweep", 3, "--scheduler", address)
            assert (status, out, f"`dask worker {address}`" in err) == (3, "", True)
            with pytest.raises(ph.SweepError):
                ph.sweep(3, scheduler=address)
            assert "Waiting" not in "".join(capfd.readouterr())
        result = ph.sweep(3, exact=True, scheduler=address, notify=lambda _: cluster.scale(1))
    assert result.optimal == 2


def test_a_bad_address(monkeypatch):
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: open("no such scheduler"))  # noqa: SIM115
    with pytest.raises(ph.InputError, match="No Dask scheduler answers"):
        ph.sweep(4, scheduler="tcp://127.0.0.1:1")
    with pytest.raises(ph.InputError, match="is no address"):
        ph.sweep(4, scheduler="foo://127.0.0.1:1")


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ph.InputError, match=r"\[cluster\]"):
        ph.sweep(4, scheduler="nowhere")
