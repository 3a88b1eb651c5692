"""A file as the dialects see it: its bytes, its text, and its lines without the comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from pepit_hinv import limits
from pepit_hinv.caching import cached_property
from pepit_hinv.errors import TooLargeError
from pepit_hinv.reading import files
from pepit_hinv.reading.titles import Notes

#: Lines of text, each after its number in the file.
Lines: TypeAlias = list[tuple[int, str]]
Matches: TypeAlias = Iterator[tuple[int, re.Match[str]]]

#: Room for titles and headers, which are lines but not rows of H.
SPARE_LINES = 64
MAX_CELLS = limits.MAX_FILE_N + SPARE_LINES
#: Empty lines count too. A print in blocks of columns has many more lines than H has rows.
MAX_LINES = 1_000_000
#: What a spreadsheet leaves of empty cells.
PADDING = ' \t,;"'

_PLAIN = str.maketrans(
    dict.fromkeys("\r\v\f\x1c\x1d\x1e\x85\u2028\u2029", "\n")
    | dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_SPACE = r"[^\S\n]"
# What follows the # in a spreadsheet's #DIV/0!, #N/A or ####, which are cells and no comments.
_ERROR_CELL = r"[A-Z/0]+[!?]|N/A|#+(?:[,;\t]|$)"
# A line that starts with % or //, or the rest of a line from a # that starts a word.
_COMMENT = re.compile(rf'(?m)^{_SPACE}*+(?:%|//).*|(?:^{_SPACE}*+"?|{_SPACE})#(?!{_ERROR_CELL}).*')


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
    def plain(self) -> str:
        """The text with plain line ends, dashes, spaces and quotes."""
        text = self.text.replace("\r\n", "\n").translate(_PLAIN)
        files.check_amount(text.count("\n"), MAX_LINES, "lines")
        return text

    @cached_property
    def lines(self) -> Lines:
        """The lines that are not empty, without their comments."""
        return self.content(self.plain)

    def content(self, text: str) -> Lines:
        """Return the lines of `text` without comments, but no empty line or Markdown fence."""
        lines = enumerate(self.without(_COMMENT, text).split("\n"), 1)
        return [(n, line) for n, line in lines if line.strip(PADDING) and line[:3] != "```"]

    def without(self, comment: re.Pattern[str], text: str, line: int = 1) -> str:
        """Return `text`, which starts on that `line`, with each `comment` moved to the notes."""
        for number, match in matches(comment, text, line):
            self.notes.add(f"Line {number}", match[0])
        return comment.sub(lambda match: "\n" * match[0].count("\n"), text)


def matches(pattern: re.Pattern[str], text: str, line: int = 1) -> Matches:
    """Yield each match in `text`, which starts on that `line`, after its own line's number."""
    counted = 0
    for match in pattern.finditer(text):
        first_visible = match.end() - len(match[0].lstrip())
        line += text.count("\n", counted, first_visible)
        counted = first_visible
        yield line, match


def check_count(count: int) -> None:
    """Refuse a `count` of rows or of cells that is far past the limit, before they are read."""
    if count > MAX_CELLS:
        raise TooLargeError(f"the matrix is above the limit of N={limits.MAX_FILE_N} for a file.")


def split(line: str, delimiter: str | None = None) -> list[str]:
    """Return the cells of `line` between each `delimiter`, or between spaces for None."""
    cells = line.rstrip(delimiter).split(delimiter, MAX_CELLS)
    check_count(len(cells))
    return cells
