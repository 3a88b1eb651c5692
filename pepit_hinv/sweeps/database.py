"""A store's SQLite file: its tables, and opening it safely. docs/formats.md describes it."""

import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pepit_hinv.display import writing
from pepit_hinv.errors import InputError, SweepError
from pepit_hinv.reading import files

#: Version 2 has the tables of version 1, and may have a γ among its settings.
FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"HINV")

_SCHEMA = f"""
BEGIN IMMEDIATE;
PRAGMA application_id = {_APPLICATION_ID};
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
"""
#: How long another process's write is waited for.
_LOCK_SECONDS = 60
_NOT_A_STORE = "this is not a store of sweeps, and is left as it is. Name another."


@contextmanager
def connected(path: files.PathLike, version: int | None = None) -> Iterator[sqlite3.Connection]:
    """Yield a connection to a store, and refuse any other file.

    To write, give the `version` that the rows need: the store is created or raised to it.
    """
    if version is not None:
        writing.check_writable(path)
    try:
        with files.about(path):
            connection = _opened(Path(path).absolute(), may_create=version is not None)
        with closing(connection):
            if version is not None and _pragma(connection, "user_version") < version:
                _raise_to(connection, version)
            yield connection
    except sqlite3.OperationalError as error:
        raise SweepError(f"{path}: {error}. The rows stored so far are kept.") from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: the store is damaged ({error}). Name another.") from error


def _opened(file: Path, may_create: bool) -> sqlite3.Connection:
    is_new = may_create and not file.exists()
    if not is_new and not stat.S_ISREG(file.stat().st_mode):
        raise InputError(_NOT_A_STORE)
    try:
        connection = sqlite3.connect(file, timeout=_LOCK_SECONDS, check_same_thread=False)
    except sqlite3.OperationalError as error:
        if is_new:
            raise
        raise InputError(f"{error}. Check its permissions.") from None
    try:
        _check_ours(connection, file, may_be_empty=may_create)
    except BaseException:
        connection.close()
        raise
    return connection


def _check_ours(connection: sqlite3.Connection, file: Path, may_be_empty: bool) -> None:
    """Refuse a file that is not a store, or is one of a later release.

    SQLite reads the header for us. If we opened the file too, closing it would drop all the POSIX
    locks that this process has on it.
    """
    try:
        with connection:
            connection.execute("BEGIN")  # so that no other sweep fills an empty file meanwhile
            # A write that was killed is rolled back here, and a first one leaves the file empty.
            application = _pragma(connection, "application_id")
            version = _pragma(connection, "user_version")
            is_empty = file.stat().st_size == 0
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            raise InputError(_NOT_A_STORE) from None
        raise
    if is_empty and may_be_empty:
        return
    if application != _APPLICATION_ID:
        raise InputError(_NOT_A_STORE)
    if not 1 <= version <= FORMAT_VERSION:
        raise InputError(
            f"the store's format version is {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade pepit-hinv."
        )


def _raise_to(connection: sqlite3.Connection, version: int) -> None:
    with connection:
        connection.executescript(_SCHEMA)
        # Asked again under the lock, because another sweep may have raised it further.
        if _pragma(connection, "user_version") < version:
            connection.execute(f"PRAGMA user_version = {version}")


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchone()[0])
