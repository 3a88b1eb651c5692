"""JSON: a list of rows, or an object with one as "H", such as `show --json` prints."""

from typing import Any

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.reading import files, titles
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".json",)

#: Version 2 adds "gamma", which a release that reads only version 1 would miss.
FORMAT_VERSION, CONTRACTIVE_VERSION = 1, 2


class RowsInClass(list[list[Any]]):
    """Rows from a file that also names the class in which they are judged."""

    gamma: Any = 1


def read(source: Source) -> Rows | None:
    if source.suffix not in SUFFIXES and not source.text.lstrip().startswith("{"):
        return None
    content: Any = files.parse_json(source.text)
    rows = RowsInClass()
    if isinstance(content, dict):
        if factor := next(filter(titles.names_factor, content), None):
            raise InputError(f"the key {factor[:40]!r} may be a factor. Give H without one.")
        rows.gamma = _gamma(content)
        content = content.get("H")
    if not (isinstance(content, list) and all(isinstance(row, list) for row in content)):
        raise InputError('the JSON must be a list of rows, or an object with such a list as "H".')
    limits.require_size(max(map(len, [content, *content])) + 1, limits.MAX_FILE_N, "a file")
    rows.extend(
        [0 if cell in (None, "") and j > k else cell for j, cell in enumerate(row)]
        for k, row in enumerate(content)
    )
    return rows


def _gamma(content: dict[str, Any]) -> Any:
    version = str(content.get("format_version", FORMAT_VERSION))
    if version == str(FORMAT_VERSION):
        return 1
    if version != str(CONTRACTIVE_VERSION):
        raise InputError(
            f"format_version is {version}, and this release reads {FORMAT_VERSION} and "
            f"{CONTRACTIVE_VERSION}. Upgrade pepit-hinv."
        )
    if "gamma" not in content:
        raise InputError(f'format_version {version} needs "gamma", the class of the method.')
    return content["gamma"]
