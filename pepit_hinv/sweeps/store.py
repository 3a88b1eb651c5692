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
from pepit_hinv.sweeps.settings import Settings, answers
from pepit_hinv.sweeps.task import Row

COLUMNS = [*Row._fields, "N", "exact", "settings", "versions", "gamma"]
_FIELDS = ", ".join(Row._fields)
_PAGE = 1000  # rows


class Store:
    """The rows of a store that answer one request. For one thread at a time."""

    def __init__(self, connection: sqlite3.Connection, settings: Settings) -> None:
        self._connection = connection
        self._started = datetime.now(UTC).isoformat(timespec="seconds")
        self._runs: dict[str, int | None] = {}
        wanted = settings.to_dict()
        text = json.dumps(wanted, sort_keys=True)
        with connection:
            connection.execute("INSERT OR IGNORE INTO settings (json) VALUES (?)", [text])
            keys = dict(connection.execute("SELECT json, id FROM settings"))
        self._settings = keys[text]
        alike = (str(key) for other, key in keys.items() if answers(json.loads(other), wanted))
        self._where = f"WHERE settings IN ({', '.join(alike)}) AND method = ?"

    def find(self, method: str) -> Row | None:
        """The method's result. An inconclusive row is none: its solve may have been cut short."""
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
def open_store(path: PathLike, settings: Settings) -> Iterator[Store]:
    # A release that knows no γ must refuse a store that has one, and can still read any other.
    with connected(path, version=1 if settings.gamma == 1 else 2) as connection:
        yield Store(connection, settings)


@contextmanager
def stored_rows(path: PathLike) -> Iterator[Iterator[tuple[Any, ...]]]:
    """Every row of a store, with the fields of `COLUMNS`, read as it is asked for."""
    with connected(path) as connection:
        yield _rows(connection, _page(connection, after=(0, "")))


def _page(connection: sqlite3.Connection, after: tuple[int, str]) -> list[Any]:
    """Fetched whole, so that no lock is held while a slow reader takes its time."""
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
        key, _, _, method, *_ = page[-1]
        page = _page(connection, after=(key, method))


def load_sweep(path: PathLike) -> pd.DataFrame:
    """Every row of a store, with the settings and the package versions that made it."""
    with stored_rows(path) as rows:
        return pd.DataFrame(rows, columns=COLUMNS)
