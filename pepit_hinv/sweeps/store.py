"""A sweep's rows: finding, adding and reading them."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any

import pandas as pd

from pepit_hinv.reading.files import PathLike
from pepit_hinv.sweeps.database import connected
from pepit_hinv.sweeps.settings import SweepSettings, answers
from pepit_hinv.sweeps.task import Row

COLUMNS = [*Row._fields, "N", "exact", "settings", "versions", "gamma"]
_FIELDS = ", ".join(Row._fields)
#: The rows that are read at a time.
_PAGE = 1000


class Store:
    """The rows of a store that answer one request. For one thread at a time."""

    def __init__(self, connection: sqlite3.Connection, settings: SweepSettings) -> None:
        self._connection = connection
        self._started = datetime.now(UTC).isoformat(timespec="seconds")
        #: For each text of package versions, the id of its row in the table of runs.
        self._runs: dict[str, int | None] = {}
        wanted = settings.to_dict()
        text = json.dumps(wanted, sort_keys=True)
        with connection:
            connection.execute("INSERT OR IGNORE INTO settings (json) VALUES (?)", [text])
            ids = dict(connection.execute("SELECT json, id FROM settings"))
        self._settings = ids[text]
        alike = [str(ids[other]) for other in ids if answers(json.loads(other), wanted)]
        self._where = f"WHERE settings IN ({', '.join(alike)}) AND method = ?"

    def find(self, method: str) -> Row | None:
        """Return the method's row, unless it is inconclusive: that may have been cut short."""
        query = f"SELECT {_FIELDS} FROM results {self._where} AND verdict != 'inconclusive'"
        found = self._connection.execute(query, [method]).fetchall()
        return Row(*found[0]) if found else None

    def add(self, rows: list[Row], versions: str) -> None:
        """Keep all the rows or none. They replace inconclusive ones, and never a result."""
        places = ", ".join("?" * (len(Row._fields) + 2))
        with self._connection as connection:
            if versions not in self._runs:
                self._runs[versions] = connection.execute(
                    "INSERT INTO runs (started, versions) VALUES (?, ?)", [self._started, versions]
                ).lastrowid
            connection.executemany(
                f"DELETE FROM results {self._where} AND verdict = 'inconclusive'",
                [[row.method] for row in rows],
            )
            connection.executemany(
                f"INSERT OR IGNORE INTO results (settings, run, {_FIELDS}) VALUES ({places})",
                [(self._settings, self._runs[versions], *row) for row in rows],
            )


@contextmanager
def open_store(path: PathLike, settings: SweepSettings) -> Iterator[Store]:
    """Yield the store at this path for a sweep with these settings, and create it if need be."""
    # A release that knows no γ must refuse a store that has one, and can still read any other.
    version = 1 if settings.gamma == 1 else 2
    with connected(path, version) as connection:
        yield Store(connection, settings)


@contextmanager
def stored_rows(path: PathLike) -> Iterator[Iterator[tuple[Any, ...]]]:
    """Yield an iterator that reads a store's rows as it goes, with the fields of `COLUMNS`."""
    with connected(path) as connection:
        yield _rows(connection, _page(connection, after=(0, "")))


def _page(connection: sqlite3.Connection, after: tuple[int, str]) -> list[Any]:
    """Fetch the rows after a (settings, method) at once, so that a slow reader holds no lock."""
    query = f"""
        SELECT results.settings, json, versions, {_FIELDS} FROM results
        JOIN settings ON settings.id = results.settings JOIN runs ON runs.id = run
        WHERE (results.settings, method) > (?, ?) ORDER BY results.settings, method LIMIT {_PAGE}
    """
    return connection.execute(query, after).fetchall()


def _rows(connection: sqlite3.Connection, page: list[Any]) -> Iterator[tuple[Any, ...]]:
    shared: dict[tuple[str, str], tuple[Any, ...]] = {}  # one copy of the long texts
    while page:
        for _, text, versions, *row in page:
            if (text, versions) not in shared:
                settings = json.loads(text)
                gamma = float(Fraction(settings.get("gamma", 1)))
                shared[text, versions] = settings["N"], settings["exact"], text, versions, gamma
            yield *row, *shared[text, versions]
        settings_id, _, _, method, *_ = page[-1]
        page = _page(connection, after=(settings_id, method))


def load_sweep(path: PathLike) -> pd.DataFrame:
    """Read every row of a sweep's store. A sweep may be adding to it meanwhile.

    Parameters
    ----------
    path : str or path
        The file that `sweep` was given as its ``store``.

    Returns
    -------
    pandas.DataFrame
        One row for each vertex and request. The columns are the fields of a sweep's rows, from
        ``method`` to ``status``, and then ``N``, ``exact``, ``settings``, ``versions`` and
        ``gamma``. The settings, and the versions of the packages that made the row, are JSON.

    Raises
    ------
    InputError
        If the file is missing, damaged, not a store, or from a later release.
    SweepError
        If the store cannot be read, as when another process keeps it locked.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = ph.sweep(3, exact=True, store=f"{folder}/rows.sqlite")
    ...     table = ph.load_sweep(f"{folder}/rows.sqlite")
    >>> table["method"].tolist()
    ['vertex:2,3', 'vertex:3,3']
    """
    with stored_rows(path) as rows:
        return pd.DataFrame(rows, columns=COLUMNS)
