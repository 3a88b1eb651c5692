"""JSON: a list of rows, or an object with one as "H", such as `show --json` prints."""

import re
from typing import Any

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.reading import files, titles
from pepit_hinv.reading.grid import MISSING
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

#: Version 2 adds "gamma", which a release that reads only version 1 would miss.
FORMAT_VERSION, CONTRACTIVE_VERSION = 1, 2


def read(source: Source) -> Rows | None:
    """Return the rows in `source`, or None if it is not JSON by its suffix or its start."""
    if source.suffix != ".json" and not re.match(r'\s*+\{\s*+["}]', source.text):
        return None
    rows: Any = files.parse_json(source.text)
    if isinstance(rows, dict):
        _pass_over_keys(rows, source.notes)
        source.gamma = _gamma(rows)
        rows = rows.get("H")
    if not (isinstance(rows, list) and all(isinstance(row, list) for row in rows)):
        raise InputError('the JSON must be a list of rows, or an object with such a list as "H".')
    limits.require_size(max(map(len, [rows, *rows])) + 1, limits.MAX_FILE_N, "a file")
    return [
        [0 if j > k and MISSING.fullmatch(str(cell)) else cell for j, cell in enumerate(row)]
        for k, row in enumerate(rows)
    ]


def _pass_over_keys(content: dict[str, Any], notes: titles.Notes) -> None:
    for key, value in content.items():
        if not isinstance(value, str):  # numbers are text here too
            continue
        is_number_but_one = re.fullmatch(r"(?!1(?:\.0*+)?$)[-+(]?\.?\d\S*+", value)
        if titles.FACTOR_NAME.fullmatch(key) and is_number_but_one:
            raise InputError(f"the key {key!r} may be a factor. Give H without one.")
        if "format_version" not in content:  # our own keys need no note
            notes.add("A key", f"{key}: {value[:1000]}")


def _gamma(content: dict[str, Any]) -> Any:
    version = str(content.get("format_version", FORMAT_VERSION))
    if version == str(FORMAT_VERSION):
        return 1
    is_measured_proof = version == "3" and content.get("format") == "pepit-hinv proof"
    if version != str(CONTRACTIVE_VERSION) and not is_measured_proof:
        raise InputError(f"format_version {version} is not read here. Upgrade pepit-hinv.")
    if "gamma" not in content:
        raise InputError(f'format_version {version} needs "gamma", the class of the method.')
    return content["gamma"]
