"""A matrix in brackets, as MATLAB, Julia, Python, its array libraries and Mathematica write it."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors, grid, spellings, table, titles
from pepit_hinv.reading.grid import Row, Triangle
from pepit_hinv.reading.source import MAX_CELLS, SPARE_LINES, Lines, Source, all_lines, check_count

SUFFIXES = (".m", ".jl", ".wl")

#: The whole CSV file of the method with N=1. An empty file is more often a mistake.
EMPTY_MATRIX = "[]"

# Not a word in brackets, which is a title, nor an index, as in the label H[1] or a prompt.
_OPENING = re.compile(r"(?!(?<=\w)\[:?[0-9]++\])(?<!In )\[(?!\s*+[^\W\d][\w ]*+(?![\w.]*+\())")
_MATHEMATICA_OPENING = re.compile(r"\{(?=\s*+(?:\{|$))|^\s*+\{(?=\s*+[-(.0-9])")
_MATHEMATICA_COMMENT = re.compile(r"(\(\*.{0,2000}?\*\))", re.S)
_MATLAB_COMMENT = re.compile(r"(?:^|(?<=[\s;\]]))%.*")
_BARE_ROW = re.compile(r"""[-+.,;/\s"'=eE]*+[0-9][-+.,;/\s"'=eE0-9]*+""")
# What an array library prints after the entries.
_KEYWORD = re.compile(
    r"(?:^|,) *+(?:dtype|device|requires_grad|grad_fn|weak_type|shape|order) ?= ?"
    r"(?:\([^()]*+\)|[^][(),\s]++)"
)
_BETWEEN_ROWS = re.compile(rf"(?:[\s,)]|{factors.CALL})*+")


def read(source: Source) -> Triangle | None:
    """Return the rows in `source`, or None if they are not in brackets."""
    if source.text.strip() == EMPTY_MATRIX:
        return []
    lines = source.lines
    if lines and "{" in source.text and re.search(r"\}|\*\)", lines[-1][1]):
        code = source.content(_without_mathematica_comments(source))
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


def _without_mathematica_comments(source: Source) -> Lines:
    check_count(source.text.count("(*"))
    parts = _MATHEMATICA_COMMENT.split(source.text)
    number = 1
    for i, part in enumerate(parts):
        if i % 2 == 1:
            source.notes.add(f"Line {number}", part)
            parts[i] = " " + "\n" * part.count("\n")
        number += part.count("\n")
    return all_lines("".join(parts))


def _matrix(source: Source, lines: Lines, first: int, column: int) -> Triangle:
    """Read the matrix whose bracket opens at that column of `lines[first]`, with its factors."""
    above = lines[:first]
    top, line = lines[first]
    before = line[:column]
    if above and above[-1][1].rstrip().endswith(("(", "* ...", "*...", "= ...")):
        before = f"{above.pop()[1]} {before}"
    code = []
    for number, text in [(top, line[column:]), *lines[first + 1 :]]:
        text = source.uncommented(number, text, _MATLAB_COMMENT)
        code.append((number, spellings.without_calls(_KEYWORD.sub("", text))))

    last = max((i for i, (_, text) in enumerate(code) if "]" in text), default=None)
    if last is None:
        raise InputError(f"line {code[-1][0]}: the matrix must end with ].")
    bottom, text = code[last]
    if before.rstrip().endswith("MatrixForm["):
        text = "".join(text.rsplit("]", 1))
    inside, bracket, rest = text.rpartition("]")
    below = [(number, text) for number, text in code[last + 1 :] if text.strip()]
    if below and ";" in rest:  # a new statement is no part of the formula
        titles.refuse(*below[0], "follows the matrix")
    after = " ".join([rest, *(text for _, text in below)])
    scales = factors.above(above, source.notes), factors.around((top, before), (bottom, after))

    rows = _rows([*code[:last], (bottom, inside + bracket)])
    has_header = len(rows) > 1 and all(re.match(r"[^\W\d]|$", cell) for cell in rows[0].cells)
    matrix = table.triangle(rows, source.notes) if has_header else grid.triangle(rows)
    return factors.applied(matrix, *scales)


def _rows(lines: Lines) -> list[Row]:
    """Cut up MATLAB's [a 0; b c], where a new line ends a row too, or Python's [[a], [b, c]]."""
    text = "".join(line for _, line in lines)
    check_count(max(text.count("["), text.count("]"), text.count(";")))
    skeleton = re.sub(r"[^][]+", "", text)
    if not re.fullmatch(r"(?:\[\])++|\[(?:\[\])++\]", skeleton):
        raise InputError(f"line {lines[-1][0]}: the brackets must be one matrix, and end with ].")
    is_nested = skeleton != "[]"
    has_semicolons = ";" in text
    row_depth = 2 if skeleton.startswith("[[") else 1
    rows: list[Row] = []
    depth = 0
    in_row = False
    for number, line in lines:
        line = line.rstrip()
        if not is_nested and not line.endswith("..."):
            line += ";"
        if not is_nested or has_semicolons:  # in a list of lists, dots stand for omitted rows
            line = line.removesuffix("...")
        for part in re.split(r"([;\[\]])", spellings.tightened(line)):
            if part in ("[", "]", ";"):
                depth += part.count("[") - part.count("]")
                in_row = False
            elif depth != row_depth and not spellings.LEFT_OUT.search(part):
                if not _BETWEEN_ROWS.fullmatch(part):
                    titles.refuse(number, part.strip(" \t,"), "stands between the rows")
            elif part.strip(" \t,"):
                if not in_row:
                    rows.append(Row(number, []))
                    in_row = True
                cells = re.split(" ?, ?| ", " ".join(part.split()).strip(" ,"), maxsplit=MAX_CELLS)
                rows[-1].cells.extend(cell.strip("\"'") for cell in cells)
                check_count(max(len(rows), len(rows[-1].cells)))
    return rows
