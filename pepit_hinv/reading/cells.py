"""Text as people save it, and what its dialects share. What the cells mean is for `grid`."""

import re
from typing import NamedTuple, TypeAlias

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.reading import titles

#: Lines of text, each with its number in the file.
Lines: TypeAlias = list[tuple[int, str]]


class Row(NamedTuple):
    line: int
    cells: list[str]


_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
# A spreadsheet's #DIV/0! or #N/A is a bad cell, and must not pass for a comment.
_COMMENT = re.compile(r'^\s*+(?:%|//).*|(?:^\s*+"?|\s)#(?![A-Z/0]+[!?]|N/A|#+(?:[,;\t]|$)).*')
_NUMBERS_AFTER_A_LABEL = re.compile(r"""[^,;\s]*+[-+.,;/\s"'=eE0-9]*""")
_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
#: Titles and headers, which are lines but not rows of H.
SPARE_LINES = 64
#: Empty lines too. A print in blocks of columns has many more lines than H has rows.
MAX_LINES = 1_000_000


def plain(text: str) -> str:
    """Text with plain dashes, spaces and quotes."""
    return text if text.isascii() else text.translate(_PLAIN)


def all_lines(text: str) -> Lines:
    """Every line, made `plain`."""
    if max(map(text.count, _LINE_ENDS)) > MAX_LINES:
        raise TooLargeError(f"the file has more than {MAX_LINES} lines.")
    return list(enumerate(map(plain, text.splitlines()), 1))


def content_lines(text: str) -> Lines:
    """The lines that are not empty or comments."""
    lines, comments = [], []
    for number, line in all_lines(text):
        marked = "#" in line or line.lstrip().startswith(("%", "//"))
        if marked and (comment := _COMMENT.search(line)):
            comments.append((number, comment[0]))
            line = line[: comment.start()]
        if line.strip(' \t,;"') and not line.startswith("```"):
            lines.append((number, line))
    titles.check_comments(comments)
    return lines


def check_count(rows: int) -> None:
    if rows > limits.MAX_FILE_N + SPARE_LINES:
        limits.require_size(rows + 1, limits.MAX_FILE_N, "a file")


def check_width(number: int, row: str, delimiter: str | None) -> None:
    """Refuse a very long row before it is cut into cells."""
    most = limits.MAX_FILE_N + SPARE_LINES
    if len(row) > most and len(row.strip(delimiter).split(delimiter, most)) > most:
        raise TooLargeError(
            f"line {number}: the row is past the limit of N={limits.MAX_FILE_N} for a file."
        )


def spaced_rows(lines: Lines) -> list[Row]:
    """Rows that a program printed, with only spaces between the cells."""
    check_count(len(lines))
    for number, line in lines:
        check_width(number, line, None)
    return [Row(number, line.split()) for number, line in lines]


def is_data(line: str) -> bool:
    return bool(re.search("[0-9]", line) and _NUMBERS_AFTER_A_LABEL.fullmatch(line.strip()))


def is_row(line: str) -> bool:
    """Whether the line has numbers and no words, so that it cannot be a title."""
    return bool(re.search("[0-9]", line)) and not re.search(r"[^\W\deE]", line)


def tightened(line: str) -> str:
    return "/".join(part.strip() for part in line.split("/"))
