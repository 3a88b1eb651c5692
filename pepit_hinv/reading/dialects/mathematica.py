"""Mathematica's lists, such as {{1/2, 0}, {-(1/6), 2/3}}."""

import re

from pepit_hinv.reading import cells, nesting, titles
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".wl",)

_OPENING = re.compile(r"\{(?=\s*+(?:\{|$))|^\s*+\{(?=\s*+[-(.0-9])")
_COMMENT = re.compile(r"\(\*(.{0,2000}?)\*\)", re.S)
_BRACKETS = str.maketrans("{}", "[]")


def read(source: Source) -> Rows | None:
    if source.is_json or "{" not in source.text or not source.lines:
        return None
    text = source.text
    if "}" not in source.lines[-1][1] and "*)" not in source.lines[-1][1]:
        return None
    cells.check_count(text.count("(*"))
    code, comments, number = [], [], 1
    for i, part in enumerate(_COMMENT.split(text)):
        if i % 2:
            comments.append((number, part))
        code.append(" " + "\n" * part.count("\n") if i % 2 else part)
        number += part.count("\n")
    titles.check_comments(comments)
    lines = cells.content_lines("".join(code))
    for first, (_, line) in enumerate(lines[: cells.SPARE_LINES]):
        if opening := _OPENING.search(line):
            lines[first:] = [(n, code.translate(_BRACKETS)) for n, code in lines[first:]]
            return nesting.read(lines, first, opening.end() - 1)
    return None
