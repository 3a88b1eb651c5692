"""A sweep's results in SQLite. docs/formats.md describes the tables."""

import json
import platform
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from pepit_hinv.display import writing
from pepit_hinv.errors import InputError, SweepError
from pepit_hinv.reading import files
from pepit_hinv.sweeps.task import Row, Settings

FORMAT_VERSION = 1
_APPLICATION_ID = b"HINV"
_PACKAGES = ("pepit-hinv", "PEPit", "scs", "clarabel", "cvxpy", "numpy", "scipy", "gmpy2")
_FIELDS = ", ".join(Row._fields)
COLUMNS = [*Row._fields, "N", "exact", "settings", "versions"]

_SCHEMA = f"""
BEGIN IMMEDIATE;
PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE IF NOT EXISTS settings (id INTEGER PRIMARY KEY, json TEXT NOT NULL UNIQUE);
CREATE TABLE IF NOT EXISTS runs (
    id INTEGER PRIMARY KEY, started TEXT NOT NULL, versions TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS results (
    settings INTEGER NOT NULL REFERENCES settings, run INTEGER NOT NULL REFERENCES runs,
    method TEXT NOT NULL, verdict TEXT NOT NULL, reason TEXT, rho REAL, rho_exact TEXT,
    worst_case REAL, multiplier_error REAL, rho_sdp REAL, solver TEXT, status TEXT,
    PRIMARY KEY (settings, method)
) WITHOUT ROWID;
COMMIT;
"""


@contextmanager
def _connected(path: files.PathLike, create: bool) -> Iterator[sqlite3.Connection]:
    file = Path(path).absolute()
    if create:
        writing.check_writable(path)
    # The header is read by hand, because SQLite may write to a database that it opens.
    with files.about(path):
        header = b""
        if file.exists() or not create:
            with file.open("rb") as opened:
                header = opened.read(100)
        ours = header.startswith(b"SQLite format 3\0") and header[68:72] == _APPLICATION_ID
        if not ours and (header or not create):
            raise InputError("this is not a store of sweeps, and is left as it is. Name another.")
        if ours and (found := int.from_bytes(header[60:64])) != FORMAT_VERSION:
            raise InputError(
                f"the store's format version is {found}, and this release reads "
                f"{FORMAT_VERSION}. Upgrade pepit-hinv."
            )
    try:
        with closing(sqlite3.connect(file, timeout=60, check_same_thread=False)) as connection:
            # A first write that was killed is rolled back here, to an empty file.
            if create and not connection.execute("PRAGMA user_version").fetchone()[0]:
                connection.executescript(_SCHEMA)
            yield connection
    except sqlite3.OperationalError as error:
        raise SweepError(f"{path}: {error}. The rows stored so far are kept.") from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: the store is damaged ({error}). Name another.") from error


class Store:
    """The rows of a store that were made with one set of settings. For one thread at a time."""

    def __init__(self, connection: sqlite3.Connection, settings: Settings) -> None:
        self._connection = connection
        text = json.dumps(settings.to_dict(), sort_keys=True)
        versions = {"python": platform.python_version()} | {p: version(p) for p in _PACKAGES}
        with connection:
            connection.execute("INSERT OR IGNORE INTO settings (json) VALUES (?)", [text])
            found = connection.execute("SELECT id FROM settings WHERE json = ?", [text])
            self._settings = found.fetchone()[0]
            self._run = connection.execute(
                "INSERT INTO runs (started, versions) VALUES (?, ?)",
                [datetime.now(UTC).isoformat(timespec="seconds"), json.dumps(versions)],
            ).lastrowid

    def find(self, method: str) -> Row | None:
        query = f"SELECT {_FIELDS} FROM results WHERE settings = ? AND method = ?"
        found = self._connection.execute(query, [self._settings, method]).fetchone()
        return None if found is None else Row(*found)

    def add(self, rows: list[Row]) -> None:
        """Keep all the rows or none. One that another process has stored meanwhile stays."""
        places = ", ".join("?" * (len(Row._fields) + 2))
        with self._connection:
            self._connection.executemany(
                f"INSERT OR IGNORE INTO results (settings, run, {_FIELDS}) VALUES ({places})",
                [(self._settings, self._run, *row) for row in rows],
            )


@contextmanager
def open_store(path: files.PathLike, settings: Settings) -> Iterator[Store]:
    with _connected(path, create=True) as connection:
        yield Store(connection, settings)


@contextmanager
def stored_rows(path: files.PathLike) -> Iterator[Iterator[tuple[Any, ...]]]:
    """Every row of a store, with the fields of `COLUMNS`, read as it is asked for."""
    with _connected(path, create=False) as connection:
        texts = dict(connection.execute("SELECT id, json FROM settings"))
        settings = {key: json.loads(text) for key, text in texts.items()}
        versions = dict(connection.execute("SELECT id, versions FROM runs"))
        found = connection.execute(f"SELECT settings, run, {_FIELDS} FROM results")
        yield (
            (*row, settings[key]["N"], settings[key]["exact"], texts[key], versions[run])
            for key, run, *row in found
        )


def load_sweep(path: files.PathLike) -> pd.DataFrame:
    """Every row of a store, with the settings and the package versions that made it."""
    with stored_rows(path) as rows:
        return pd.DataFrame(rows, columns=COLUMNS)
