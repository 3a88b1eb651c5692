import dataclasses
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from support import AT_FOUR, SAMPLES

import pepit_hinv as ph
from pepit_hinv.sweeps import settings, store, task

#: What made store-v1-solvers.sqlite, in this order. SCS did not converge in the last.
OLD_REQUESTS = [
    {"N": 3},
    {"N": 3, "wrapper": "cvxpy"},
    {"N": 3, "epsilon": 0},
    {"N": 3, "solver": "scs"},
    {"N": 3, "max_iters": 3000},
    {"N": 3, "solver": "clarabel"},
    {"N": 3, "solver": "clarabel", "max_iters": 90},
    {"N": 49, "sample": 1, "epsilon": 0},
    {"N": 3, "max_iters": 2},
]


def test_rows_are_reused_only_with_the_same_settings():
    path = "it's a ?store.db"
    first = ph.sweep(4, basic=True, store=path)
    again = ph.sweep(4, store=path)
    assert (first.reused, again.reused, again.count) == (0, 5, 6)
    assert set(first.rows) < set(again.rows)
    others = [{"exact": True}, {"epsilon": 0.1}, {"solver": "clarabel"}, {"max_iters": 2}]
    assert [ph.sweep(4, store=path, **other).reused for other in others] == [0] * 4
    assert ph.sweep(4, store=path).rows == again.rows
    table = ph.load_sweep(path)
    assert (len(table), table["settings"].nunique(), table["exact"].sum()) == (30, 5, 6)
    assert table["versions"].str.contains('"PEPit": "').all()


def test_the_stored_sample_opens_whole_and_is_reused():
    shutil.copy(SAMPLES / "store-v1.sqlite", "s.db")
    table = ph.load_sweep("s.db")
    assert table["rho_exact"].tolist() == [values[2] for values in AT_FOUR.values()] * 2
    assert table["worst_case"].dropna().tolist() == pytest.approx([0.25] * 6)
    assert table["gamma"].tolist() == [1] * 12
    assert ph.sweep(4, exact=True, store="s.db").reused == 6
    assert ph.sweep(4, store="s.db").reused == 6
    assert ph.load_sweep("s.db").equals(table)


def solving(monkeypatch, verdict, reason=None):
    """Every solve now gives this verdict at once."""
    monkeypatch.setattr(task, "_by_sdp", lambda diagram, _: task.Row(diagram.name, verdict, reason))


@pytest.mark.parametrize("key", range(1, len(OLD_REQUESTS)))
def test_old_rows_answer_their_own_request_and_no_other(key, monkeypatch):
    shutil.copy(SAMPLES / "store-v1-solvers.sqlite", "s.db")
    sql("s.db", f"DELETE FROM results WHERE settings != {key}")
    solving(monkeypatch, "inconclusive")
    reused = [ph.sweep(**request, store="s.db").reused for request in OLD_REQUESTS]
    assert [i for i, count in enumerate(reused, 1) if count] == [key]


def test_rows_outlive_a_change_of_the_default_solvers(monkeypatch):
    ph.sweep(3, store="s.db")
    other = dataclasses.replace(settings.attempts(3, "SCS", 7, "cvxpy")[0], solver="NEW")
    monkeypatch.setattr(settings, "attempts", lambda *_, **__: [other])
    assert ph.sweep(3, store="s.db").reused == 2
    assert ph.sweep(2, store="s.db").reused == 0
    plans = [json.loads(text)["attempts"] for text in ph.load_sweep("s.db")["settings"]]
    assert [plan[0]["solver"] == "NEW" for plan in plans] == [False, False, True]


def test_an_inconclusive_row_is_solved_again_and_replaced(monkeypatch):
    shutil.copy(SAMPLES / "store-v1-solvers.sqlite", "s.db")
    before = ph.load_sweep("s.db")
    assert before["verdict"].tolist() == ["optimal"] * 15 + ["inconclusive"] * 2
    for verdict, reason, reused, kept in [
        ("inconclusive", "first", 0, "first"),
        ("optimal", "second", 0, "second"),
        ("inconclusive", "third", 2, "second"),
    ]:
        solving(monkeypatch, verdict, reason)
        assert ph.sweep(3, max_iters=2, store="s.db").reused == reused
        assert ph.load_sweep("s.db")["reason"].tolist()[15:] == [kept] * 2


def version_of(path):
    return int.from_bytes(Path(path).read_bytes()[60:64])


def test_only_a_gamma_raises_the_version():
    shutil.copy(SAMPLES / "store-v1.sqlite", "s.db")
    for path in ("s.db", "new.db"):
        ph.sweep(3, exact=True, store=path)
        assert version_of(path) == 1
        gammas = ["9/10", 0.9, "1/2", 1.0]
        assert [ph.sweep(3, exact=True, gamma=g, store=path).reused for g in gammas] == [0, 2, 0, 2]
        assert version_of(path) == 2
    assert ph.load_sweep("s.db")["gamma"].tolist() == [1] * 14 + [0.9, 0.9, 0.5, 0.5]


def test_the_sample_of_version_2():
    shutil.copy(SAMPLES / "store-v2.sqlite", "s.db")
    assert version_of("s.db") == 2
    assert ph.load_sweep("s.db")["gamma"].tolist() == [1] * 6 + [0.9] * 6
    assert ph.sweep(4, store="s.db").reused == 6
    assert ph.sweep(4, exact=True, gamma="9/10", store="s.db").reused == 6


def is_locked(path):
    """Whether another process is kept from writing."""
    code = f"import sqlite3; sqlite3.connect({path!r}, timeout=0).execute('BEGIN EXCLUSIVE')"
    return b"locked" in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr


def test_a_slow_reader_holds_no_lock(monkeypatch):
    shutil.copy(SAMPLES / "store-v1.sqlite", "s.db")
    monkeypatch.setattr(store, "_PAGE", 5)
    with store.stored_rows("s.db") as rows:
        first = next(rows)
        assert not is_locked("s.db")
        ph.sweep(3, exact=True, store="s.db")
        read = [row[0] for row in (first, *rows)]
    assert read == [ph.Diagram(arcs).name for arcs in [*AT_FOUR, *AT_FOUR, (2, 3), (3, 3)]]


def test_opening_a_store_keeps_the_locks_of_the_process():
    shutil.copy(SAMPLES / "store-v1.sqlite", "s.db")
    with closing(sqlite3.connect("s.db")) as writer:
        writer.execute("BEGIN IMMEDIATE")
        assert len(ph.load_sweep("s.db")) == 12
        assert is_locked("s.db")


def test_a_write_that_was_killed_is_rolled_back():
    shutil.copy(SAMPLES / "store-v1.sqlite", "s.db")
    with closing(sqlite3.connect("s.db")) as writer:
        writer.execute("PRAGMA cache_size = 1")  # so that the file changes before the commit
        writer.execute("UPDATE results SET reason = zeroblob(50000)")
        for suffix in ("", "-journal"):
            shutil.copy(f"s.db{suffix}", f"killed.db{suffix}")
    assert ph.load_sweep("killed.db").equals(ph.load_sweep("s.db"))


def test_a_pipe_is_no_store():
    os.mkfifo("pipe")
    with pytest.raises(ph.InputError, match="not a store"):
        ph.load_sweep("pipe")


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(statement)


def newer(path):
    shutil.copy(SAMPLES / "store-v1.sqlite", path)
    sql(path, "PRAGMA user_version = 3")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("my notes"), "not a store"),
        (lambda path: sql(path, "CREATE TABLE results (x)"), "not a store"),
        (lambda path: path.write_text("x"), "not a store"),
        (lambda path: sql(path, "PRAGMA journal_mode = WAL; CREATE TABLE t (x)"), "not a store"),
        (newer, "version is 3"),
        (
            lambda path: path.write_bytes((SAMPLES / "store-v1.sqlite").read_bytes()[:5000]),
            "damaged",
        ),
    ],
)
def test_another_file_is_refused_and_untouched(make, cause, tmp_path):
    make(path := tmp_path / "s.db")
    before = path.read_bytes()
    for use in (lambda: ph.sweep(3, exact=True, store=path), lambda: ph.load_sweep(path)):
        with pytest.raises(ph.InputError, match=cause):
            use()
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_loading_makes_no_file():
    with pytest.raises(ph.InputError, match="No such file"):
        ph.load_sweep("missing.db")
    assert not Path("missing.db").exists()


def test_sqlite_gets_a_stores_path_and_no_uri(monkeypatch, tmp_path):
    """A URI cannot name a Windows share, whose path starts with two separators as this one does."""
    connect, asked = sqlite3.connect, set()

    def recorded(database, **options):
        asked.add((str(database), options.get("uri", False)))
        return connect(database, **options)

    monkeypatch.setattr(sqlite3, "connect", recorded)
    path = f"/{tmp_path}/100% #1?.db"
    assert [ph.sweep(3, exact=True, store=path).reused for _ in range(2)] == [0, 2]
    assert len(ph.load_sweep(path)) == 2
    assert asked == {(path, False)}
