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


@contextmanager
def connected(path: files.PathLike, version: int | None = None) -> Iterator[sqlite3.Connection]:
    """To write, give the `version` that the rows need: the store is made or raised to it."""
    file = Path(path).absolute()
    if version:
        writing.check_writable(path)
    with files.about(path):
        if not version or file.exists():
            _check_ours(file, may_be_empty=bool(version))
    try:
        with closing(sqlite3.connect(file, timeout=60, check_same_thread=False)) as connection:
            # A first write that was killed is rolled back here, to an empty file.
            if version and _pragma(connection, "user_version") < version:
                with connection:
                    connection.executescript(_SCHEMA)
                    if _pragma(connection, "user_version") < version:  # now under the lock
                        connection.execute(f"PRAGMA user_version = {version}")
            yield connection
    except sqlite3.OperationalError as error:
        raise SweepError(f"{path}: {error}. The rows stored so far are kept.") from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: the store is damaged ({error}). Name another.") from error


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchone()[0])


def _check_ours(file: Path, may_be_empty: bool) -> None:
    found = file.stat()
    regular = stat.S_ISREG(found.st_mode)
    if regular and may_be_empty and not found.st_size:
        return
    application, version = _header(file) if regular else (0, 0)
    if application != _APPLICATION_ID:
        raise InputError("this is not a store of sweeps, and is left as it is. Name another.")
    if not 1 <= version <= FORMAT_VERSION:
        raise InputError(
            f"the store's format version is {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade pepit-hinv."
        )


def _header(file: Path) -> tuple[int, int]:
    """The application and the version, or zeros if the file is no database.

    Only SQLite may open the file: closing it anywhere else drops all the process's POSIX locks on
    it. As `immutable`, another program's database gets no recovery and no files beside it.
    """
    try:
        with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro&immutable=1", uri=True)) as opened:
            opened.execute("PRAGMA writable_schema = ON")  # accepts a file in the midst of a write
            return _pragma(opened, "application_id"), _pragma(opened, "user_version")
    except sqlite3.OperationalError as error:
        raise InputError(f"{error}. Check its permissions.") from None
    except sqlite3.DatabaseError:
        return 0, 0
