"""A matrix in brackets, as MATLAB, Julia, Python, its array libraries and Mathematica write it."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors, grid, spellings, table, titles
from pepit_hinv.reading.grid import Row, Triangle
from pepit_hinv.reading.source import SPARE_LINES, Lines, Source, check_count, matches, split

#: The whole CSV file of the method with N=1. An empty file is more often a mistake.
EMPTY_MATRIX = "[]"

_INDEX = r"(?<=\w)\[:?[0-9]++\]|(?<=In )\["  # as in the label H[1], or in a prompt
_BRACKETED_WORD = r"\[\s*+[^\W\d][\w ]*+(?![\w.]*+\()"  # as in the title [draft], but no call
_OPENING = re.compile(rf"(?!{_INDEX}|{_BRACKETED_WORD})\[")
# A brace before another or at the end of a line, or one that starts a line of numbers.
_MATHEMATICA_OPENING = re.compile(r"\{(?=\s*+(?:\{|$))|^\s*+\{(?=\s*+[-(.0-9])")
_MATHEMATICA_COMMENT = re.compile(r"\(\*.{0,2000}?\*\)", re.S)
_MATLAB_COMMENT = re.compile(r"(?<=[\s;\]])%.*")
# Numbers and delimiters alone, as in a table.
_BARE_ROW = re.compile(r"""[-+.,;/\s"'=eE]*+[0-9][-+.,;/\s"'=eE0-9]*+""")
# What an array library prints after the entries, such as ", shape=(3, 3)".
_KEYWORDS = "dtype|device|requires_grad|grad_fn|weak_type|shape|order"
_KEYWORD = re.compile(rf"(?:^|,) *+(?:{_KEYWORDS}) ?= ?(?:\([^()\n]*+\)|[^][(),\s]++)", re.M)
# In MATLAB a line ends its row, unless it ends with three dots.
_END_OF_ROW = re.compile(r"(?<=\S)(?<!\.\.\.)(?=[^\S\n]*+\n)")
_CONTINUATION = re.compile(r"\.\.\.(?=[^\S\n]*+\n)")
# The text from one bracket to the next, which is a row if the two are a pair.
_PIECE = re.compile(r"(?<=\[)(?P<row>[^][]++)(?=\])|[^][]++")
_BETWEEN_ROWS = re.compile(rf"(?:[\s,)]|{factors.CALL})*+")


def read(source: Source) -> Triangle | None:
    """Return the rows in `source`, or None if they are not in brackets."""
    if source.text.strip() == EMPTY_MATRIX:
        return []
    lines = source.lines
    if lines and "{" in source.text and re.search(r"\}|\*\)", lines[-1][1]):
        check_count(source.text.count("(*"))
        spaced = source.plain.replace("*)", "*) ")  # a comment parts the numbers beside it
        code = source.content(source.without(_MATHEMATICA_COMMENT, spaced))
        for first, (_, line) in enumerate(code[:SPARE_LINES]):
            if opening := _MATHEMATICA_OPENING.search(line):
                code[first:] = [(n, s.replace("{", "[").replace("}", "]")) for n, s in code[first:]]
                return _matrix(source, code, first, opening.end() - 1)

    searches = ((i, _OPENING.search(line)) for i, (_, line) in enumerate(lines[:SPARE_LINES]))
    openings = [(i, found.start()) for i, found in searches if found]
    if not openings or all(_BARE_ROW.fullmatch(line) for _, line in lines[-2:]):
        return None
    # Brackets that follow other words may be a title's citation.
    in_code = [(i, at) for i, at in openings if factors.leading(lines[i][1][:at]) is not None]
    if not in_code and "]" not in lines[-1][1]:
        return None
    first, column = (in_code or openings)[0]
    previous = lines[first - 1][1].strip() if first > 0 else ""
    if _BARE_ROW.fullmatch(previous) and not table.DATE.fullmatch(previous):
        return None  # a bad cell in a table
    return _matrix(source, lines, first, column)


def _matrix(source: Source, lines: Lines, first: int, column: int) -> Triangle:
    """Read the matrix whose bracket opens at that column of `lines[first]`, with its factors."""
    above = lines[:first]
    top, line = lines[first]
    before = line[:column]
    if above and above[-1][1].rstrip().endswith(("(", "* ...", "*...", "= ...")):
        before = f"{above.pop()[1]} {before}"
    texts = dict(lines)
    code = "\n".join(texts.get(number, "") for number in range(top, lines[-1][0] + 1))[column:]
    code = spellings.without_calls(_KEYWORD.sub("", source.without(_MATLAB_COMMENT, code, top)))
    if before.rstrip().endswith("MatrixForm["):
        code = "".join(code.rsplit("]", 1))

    inside, bracket, after = code.rpartition("]")
    rows = _rows(inside + bracket, top)
    bottom = top + inside.count("\n")
    rest, _, below = after.partition("\n")
    if ";" in rest and below.strip():  # a new statement is no part of the formula
        titles.refuse(bottom, below, "is a statement below the end of the matrix")
    scales = factors.above(above, source.notes), factors.around((top, before), (bottom, after))
    has_header = len(rows) > 1 and all(re.match(r"[^\W\d]|$", cell) for cell in rows[0].cells)
    matrix = table.triangle(rows, source.notes) if has_header else grid.triangle(rows)
    return factors.applied(matrix, *scales)


def _rows(code: str, top: int) -> list[Row]:
    """Cut up Python's [[a], [b, c]], or MATLAB's [a; b c], which is read as [a][b c]."""
    check_count(max(map(code.count, "[];")))
    skeleton = re.sub(r"[^][]+", "", code)
    if not re.fullmatch(r"(?:\[\])++|\[(?:\[\])++\]", skeleton):
        raise InputError(f"line {top}: the brackets from here must be one matrix, and end with ].")
    if skeleton == "[]":
        code = _END_OF_ROW.sub(";", code)
    if skeleton == "[]" or ";" in code:  # in Python, dots stand for rows that are left out
        code = _CONTINUATION.sub("", code)
    rows = []
    for number, piece in matches(_PIECE, code.replace(";", "]["), top):
        lines = (line.strip().strip(" \t,") for line in piece[0].split("\n"))
        text = spellings.tightened(" ".join(lines))
        if text and (piece["row"] or spellings.LEFT_OUT.search(text)):
            cells = split(re.sub(r"\s*+,\s*+|\s++", ",", text), ",")
            rows.append(Row(number, [cell.strip("\"'") for cell in cells]))
            check_count(len(rows))
        elif not _BETWEEN_ROWS.fullmatch(text):
            titles.refuse(number, text, "stands between the rows")
    return rows
