"""A file as the dialects see it: its bytes, its text, and its lines without the comments."""

import re
from dataclasses import dataclass, field
from typing import TypeAlias

from pepit_hinv import limits
from pepit_hinv.caching import cached_property
from pepit_hinv.errors import TooLargeError
from pepit_hinv.reading import files
from pepit_hinv.reading.titles import Notes

#: Lines of text, each after its number in the file.
Lines: TypeAlias = list[tuple[int, str]]

#: Room for titles and headers, which are lines but not rows of H.
SPARE_LINES = 64
MAX_CELLS = limits.MAX_FILE_N + SPARE_LINES
#: Empty lines count too. A print in blocks of columns has many more lines than H has rows.
MAX_LINES = 1_000_000
#: What a spreadsheet leaves of empty cells.
PADDING = ' \t,;"'

_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
# A spreadsheet's #DIV/0! or #N/A is a cell, and must not pass for a comment.
_COMMENT = re.compile(r'^\s*+(?:%|//).*|(?:^\s*+"?|\s)#(?![A-Z/0]+[!?]|N/A|#+(?:[,;\t]|$)).*')


@dataclass
class Source:
    """A file's `suffix` in lower case and its `data`. A dialect fills in `notes` and `gamma`."""

    suffix: str
    data: bytes
    notes: Notes = field(default_factory=Notes)
    gamma: object = 1

    @cached_property
    def text(self) -> str:
        """The decoded text. A binary file raises `InputError`."""
        return files.decode(self.data)

    @cached_property
    def lines(self) -> Lines:
        """The lines that are not empty, without their comments."""
        return self.content(all_lines(self.text))

    def content(self, lines: Lines) -> Lines:
        """Return those of `lines` that are not empty, and move their comments to the notes."""
        kept = []
        for number, line in lines:
            if "#" in line or line.lstrip().startswith(("%", "//")):
                line = self.uncommented(number, line, _COMMENT)
            if line.strip(PADDING) and not line.startswith("```"):
                kept.append((number, line))
        return kept

    def uncommented(self, number: int, line: str, comment: re.Pattern[str]) -> str:
        """Return the `line` of that `number` up to its `comment`, which goes to the notes."""
        found = comment.search(line)
        if not found:
            return line
        self.notes.add(f"Line {number}", found[0])
        return line[: found.start()]


def all_lines(text: str) -> Lines:
    """Return every line of `text`, with plain dashes, spaces and quotes."""
    if max(map(text.count, _LINE_ENDS)) > MAX_LINES:
        raise TooLargeError(f"the file has more than {MAX_LINES} lines.")
    lines = (line if line.isascii() else line.translate(_PLAIN) for line in text.splitlines())
    return list(enumerate(lines, 1))


def check_count(count: int) -> None:
    """Refuse a `count` of rows or of cells that is far past the limit, before they are read."""
    if count > MAX_CELLS:
        raise TooLargeError(f"the matrix is above the limit of N={limits.MAX_FILE_N} for a file.")


def split(line: str, delimiter: str | None = None) -> list[str]:
    """Return the cells of `line` between each `delimiter`, or between spaces for None."""
    cells = line.rstrip(delimiter).split(delimiter, MAX_CELLS)
    check_count(len(cells))
    return cells
