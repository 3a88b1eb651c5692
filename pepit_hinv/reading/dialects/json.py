"""JSON: a list of rows, or an object with one as "H", such as `show --json` prints."""

from typing import Any

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.reading import files
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".json",)

FORMAT_VERSION = 1


def read(source: Source) -> Rows | None:
    if source.suffix not in SUFFIXES and not source.text.lstrip().startswith("{"):
        return None
    content: Any = files.parse_json(source.text)
    if isinstance(content, dict):
        if str(content.get("format_version", FORMAT_VERSION)) != str(FORMAT_VERSION):
            raise InputError(
                f"format_version is {content['format_version']}, and this release reads "
                f"{FORMAT_VERSION}. Upgrade pepit-hinv."
            )
        content = content.get("H")
    if not (isinstance(content, list) and all(isinstance(row, list) for row in content)):
        raise InputError('the JSON must be a list of rows, or an object with such a list as "H".')
    limits.require_size(max(map(len, [content, *content])) + 1, limits.MAX_FILE_N, "a file")
    return [
        [0 if cell in (None, "") and j > k else cell for j, cell in enumerate(row)]
        for k, row in enumerate(content)
    ]
