"""Mathematica's lists, such as {{1/2, 0}, {-(1/6), 2/3}}."""

import re

from pepit_hinv.reading import cells, nesting, titles
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".wl",)

_OPENING = re.compile(r"\{(?=\s*+(?:\{|$))|^\s*+\{(?=\s*+[-(.0-9])")
_COMMENT = re.compile(r"\(\*.{0,2000}?\*\)", re.S)
_BRACKETS = str.maketrans("{}", "[]")


def read(source: Source) -> Rows | None:
    if source.is_json or "{" not in source.text or not source.lines:
        return None
    text = source.text
    if "}" not in source.lines[-1][1] and "*)" not in source.lines[-1][1]:
        return None
    cells.check_count(text.count("(*"))

    def blanked(comment: re.Match[str]) -> str:
        titles.check_comment(text.count("\n", 0, comment.start()) + 1, comment[0][2:-2])
        return " " + "\n" * comment[0].count("\n")

    lines = cells.content_lines(_COMMENT.sub(blanked, text))
    for first, (_, line) in enumerate(lines[: cells.SPARE_LINES]):
        if opening := _OPENING.search(line):
            lines[first:] = [(n, code.translate(_BRACKETS)) for n, code in lines[first:]]
            return nesting.read(lines, first, opening.end() - 1)
    return None
