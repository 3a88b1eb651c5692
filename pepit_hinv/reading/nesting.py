"""Rows in brackets, and the code around them."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors, grid, spellings, titles
from pepit_hinv.reading.cells import Lines, Row, check_count, check_width, tightened
from pepit_hinv.theory.numbers import Scalar


def read(lines: Lines, first: int, column: int) -> list[list[Scalar]]:
    """The matrix whose bracket opens at that column of `lines[first]`, with its factors."""
    above, (number, line) = lines[:first], lines[first]
    before = line[:column]
    if above and above[-1][1].rstrip().endswith(("(", "* ...", "*...", "= ...")):
        before = f"{above.pop()[1]} {before}"
    code = _without_comments([(number, line[column:]), *lines[first + 1 :]])
    last = max((i for i, (_, line) in enumerate(code) if "]" in line), default=None)
    if last is None:
        raise InputError(f"line {code[-1][0]}: the matrix must end with ].")
    if before.rstrip().endswith("MatrixForm["):
        code[last] = code[last][0], "".join(code[last][1].rsplit("]", 1))
    inside, bracket, rest = code[last][1].rpartition("]")
    after = [(n, text) for n, text in [(code[last][0], rest), *code[last + 1 :]] if text.strip()]
    # A statement below the matrix is not part of its formula.
    if len(after) > 1 and ";" in rest:
        titles.refuse(*after[1], "follows the matrix")
    following = after[0][0] if after else 0, " ".join(text for _, text in after)
    factor = factors.above(above), factors.around((number, before), following)
    rows = _rows([*code[:last], (code[last][0], inside + bracket)])
    headed = len(rows) > 1 and all(re.match(r"[^\W\d]|$", cell) for cell in rows[0].cells)
    return factors.applied(grid.to_triangle(rows) if headed else grid.bare_triangle(rows), *factor)


def _without_comments(lines: Lines) -> Lines:
    code, comments = [], []
    for number, line in lines:
        if comment := re.search(r"(?:^|(?<=[\s;\]]))%.*", line):
            comments.append((number, comment[0]))
            line = line[: comment.start()]
        if line.strip():
            code.append((number, spellings.without_calls(line)))
    titles.check_comments(comments)
    return code


def _rows(lines: Lines) -> list[Row]:
    """MATLAB's [a 0; b c], where a new line ends a row too, or Python's [[a], [b, c]]."""
    text = "".join(line for _, line in lines)
    nested = text.count("[") > 1
    check_count(text.count("]" if nested else ";"))
    check_count(text.count("["))
    # In a list of lists the dots stand for rows that are left out, and continue no line.
    dots = "..." if ";" in text or not nested else ""
    row_depth = 2 if re.match(r"\[[\s.]*+\[", text) else 1
    rows, depth, closed = [Row(0, [])], 0, False
    for number, line in lines:
        continued = nested or line.rstrip().endswith("...")
        line = tightened(line.rstrip().removesuffix(dots)) + ("" if continued else ";")
        for part in re.split(r"([;\[\]])", line):
            if part in ("[", "]", ";"):
                depth += (part == "[") - (part == "]")
                if not 0 <= depth <= row_depth or (closed and part == "["):
                    raise InputError(f"line {number}: the brackets are not those of one matrix.")
                closed = row_depth == 2 and not depth
                if rows[-1].cells:
                    rows.append(Row(number, []))
            elif part := part.strip(" \t,"):
                check_width(number, part.replace(",", " "), None)
                if depth != row_depth and not re.fullmatch(r"\.\.\.|…|<<[0-9]+>>", part):
                    titles.refuse(number, part, "stands between the rows")
                cells = re.split(r"\s*,\s*|\s+", " ".join(part.split()))
                start = rows[-1].line if rows[-1].cells else number
                rows[-1].cells.extend(cell.strip("\"'") for cell in cells)
                rows[-1] = Row(start, rows[-1].cells)
        check_count(len(rows))
    if depth:
        raise InputError(f"line {lines[-1][0]}: the matrix must end with ].")
    return [row for row in rows if row.cells]
