"""One LaTeX matrix or table, alone or in a document such as `show` and `prove` write."""

import re
from itertools import islice

from pepit_hinv.errors import InputError
from pepit_hinv.reading import cells, factors, grid, spellings, tex, titles
from pepit_hinv.reading.cells import Row
from pepit_hinv.reading.dialects.json import RowsInClass
from pepit_hinv.reading.source import Source
from pepit_hinv.reading.tex import GROUP
from pepit_hinv.theory import numbers
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Scalar

SUFFIXES = (".tex",)

_BEGIN = re.compile(r"\\begin ?\{([bBpvV]?(?:small|Nice)?[mM]atrix\*?|array|tabular)\}")
_POSITION = re.compile(r"\s*+\[[lcrtb]\]")
_COLUMNS = re.compile(rf"\s*+({GROUP})")
# Anything else between the columns, as in r@{.}l, would be part of the numbers.
_PLAIN_COLUMNS = re.compile(r"(?:[pmb]\{[\w.]*+\}|@\{(?:\\q?quad|\\[,; ])?\}|[lcrS|:*{}0-9\s])*+")
_ROW_END = re.compile(r"\\\\\*?(?:\s*+\[ *+-?[0-9.]++ *+[a-z]{2} *+\])?|\\cr(?![a-z])")
_RULE = re.compile(r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|cline\{[-0-9]*+\})")
_MATH = re.compile(
    r"\\[\\$]|(\$\$?|\\[][()]|\\(?:begin|end)\{(?:equation|align|gather|multline|displaymath"
    r"|math|eqnarray)\*?\})"
)
_SEPARATOR = r"\\\\|\\q?quad"
_OUR_NAME = re.compile(
    r"^[ \t]*+\\noindent(?:(?:\\textbf\{Claim\.\})? The method )?\\texttt\{.*\}"
    r"(?=: \$N = | takes the |\s++has \$N = )",
    re.M,
)
#: In our own proofs, what follows this is long, and says nothing more of the method.
_ARGUMENT = r"\noindent\textbf{Upper bound.}"
_GAMMA = re.compile(r"(?:gamma|γ) *+=([^$\n]*+)")
_LONE_FACTOR = re.compile(r"(?=.*[0-9])(?=.*[/^×·*])(?:H ?=)?[-0-9./^()×·*x ]++")
_PICTURE_SCALE = re.compile(r"[\[,] ?scale ?= ?[0-9.]++")
_LAYOUT = re.compile(r"\\(?:begin|end)\{(?:aligned|split|center|table\*?)\}(?:\[[!hHtbp]++\])?")
# H_{\rm OHM}, H^{(4)} and \tilde H^\star name a matrix. H^T and H^{-1} are another one.
_DECORATION = re.compile(
    rf"(?<![0-9])_ ?(?:{GROUP}|\\[a-z]++|\w)|\\(?:wide)?(?:tilde|hat|bar)"
    r"|\^ ?(?:\\star|\*|\{ ?(?:\\star|\*|\(\w++\)|[A-Z]{3,}+|\{[A-Za-z-]{3,}+\}) ?\})"
)


def read(source: Source) -> Rows | None:
    if source.is_json or not re.search(r"(?m)^(?! *+#).*\\begin", source.text):
        return None
    text = _without_comments(source.text)
    text, ours = _OUR_NAME.subn("", text, count=1)  # a name may be any text
    if not (begin := _BEGIN.search(text)):
        if ours:
            raise InputError("this LaTeX has no matrix. For a proof, give its JSON file instead.")
        return None
    if other := _BEGIN.search(text, begin.end()):
        raise InputError(
            f"lines {_line(text, begin.start())} and {_line(text, other.start())} each begin a "
            "matrix or a table. Keep H alone in the file."
        )
    closing = re.compile(rf"\\end ?\{{{re.escape(begin[1])}\}}").search(text, begin.end())
    if not closing:
        raise InputError(f"line {_line(text, begin.start())}: {begin[0]} has no \\end.")
    proof = ours and _ARGUMENT in text[closing.end() :]
    text = text[: text.index(_ARGUMENT, closing.end())] if proof else text
    prose = text[: begin.start()] + text[closing.end() :]
    titles.check_prose_size(prose.count("\n"), len(prose))
    rows = _rows(text, _after_options(text, begin), closing.start())
    factor = _surroundings(text, begin.start(), closing.end(), bool(ours))
    found = RowsInClass()
    gamma = _gamma(text, bool(ours))
    found.gamma = numbers.spelled(gamma) if proof else gamma  # a proof's decimals are exact
    if rows or not ours:  # our own matrix is empty at N=1
        triangle = grid.to_triangle if begin[1] == "tabular" else grid.bare_triangle
        found.extend(factors.applied(triangle(rows), factor))
    return found


def _line(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1


def _without_comments(text: str) -> str:
    lines, comments = [], []
    for number, line in cells.all_lines(text):
        if "%" in line and (code := re.match(r"(?:[^\\%]++|\\.)*+(?=%)", line)):
            comments.append((number, line[code.end() :]))
            line = code[0]
        lines.append(line)
    titles.check_comments(comments)
    return "\n".join(lines)


def _after_options(text: str, begin: re.Match[str]) -> int:
    at = (_POSITION.match(text, begin.end()) or begin).end()
    if begin[1] not in ("array", "tabular"):
        return at
    columns = _COLUMNS.match(text, at) or re.compile(r"\s*+(\{[lcr]*+\})").match(text, at)
    if not columns or not _PLAIN_COLUMNS.fullmatch(columns[1]):
        raise InputError(f"line {_line(text, at)}: the columns must be plain, as in {{ccc}}.")
    return columns.end()


def _rows(text: str, start: int, end: int) -> list[Row]:
    body, line, rows = text[start:end], _line(text, start), []
    cells.check_count(body.count("\\\\") + body.count("\\cr"))
    for part in _ROW_END.split(body):
        part = _RULE.sub("", part)
        number = line + _line(part, len(part) - len(part.lstrip())) - 1
        line += part.count("\n")
        cells.check_count(part.count("&"))
        if part.strip():
            rows.append(Row(number, [tex.cell(cell) for cell in part.split("&")]))
    return rows


def _formula(text: str, start: int, end: int) -> tuple[int, int]:
    """Where the formula around the matrix starts and ends."""
    marks = [mark for mark in _MATH.finditer(text, 0, start) if mark[1]]
    first, last = marks[-1].end() if marks else 0, len(text)
    if closer := next((mark for mark in _MATH.finditer(text, end) if mark[1]), None):
        last = closer.start()
    if marks and marks[-1][0].startswith("$"):
        inside = sum(mark[0].startswith("$") for mark in marks) % 2 == 1
    else:
        inside = bool(marks) and marks[-1][0].startswith(("\\[", "\\(", "\\begin"))
    if inside:
        return first, last
    # With no mark of mathematics, it takes in the lines on either side that are not words.
    words = re.compile(
        r"^ *+(?:[^\W\d]{2}|N *=|\\(?:begin|end|caption|usepackage|documentclass|section)).*", re.M
    )
    line_start = text.rfind("\n", 0, start) + 1
    if 0 < first < line_start:
        first = text.index("\n", first)
    first = max([first, *(line.end() for line in words.finditer(text, first, line_start))])
    below = words.search(text, end, last)
    return first, below.start() if below else last


def _surroundings(text: str, start: int, end: int, ours: bool) -> Scalar:
    """The factor in the matrix's own formula. All else is refused if it speaks of one."""
    first, last = _formula(text, start, end)
    parts = re.split(_SEPARATOR, text[first:start])
    own = max((i for i, part in enumerate(parts) if "=" in part), default=0)
    earlier, before = parts[:own], " ".join(parts[own:])
    after, *later = re.split(rf"(?<=[,.;])\s*+(?:{_SEPARATOR})", text[end:last], maxsplit=1)
    top, bottom = _line(text, start), _line(text, end)
    titles.check_titles([(top, _words(part)) for part in earlier])
    titles.check_titles([(bottom, _words(part)) for part in later])
    for number, prose in (1, text[:first]), (_line(text, last), text[last:]):
        _check_prose(number, prose)
    if not ours:
        _check_headings(text, first)
    before, after = _LAYOUT.sub("", before), re.sub(_SEPARATOR, "", _LAYOUT.sub("", after))
    before = tex.unbraced(_DECORATION.sub(" ", tex.plain(before)))
    after = re.sub(rf"_ ?{GROUP}|\\in ?\\mathbb ?\{{?[RQ]\}}?\^{GROUP}", "", tex.plain(after))
    before, after = re.sub(r"[\[(]$", "", before), re.sub(r"^\]", "", tex.unbraced(after))
    return factors.around((top, before), (bottom, after))


def _words(text: str) -> str:
    return tex.unbraced(tex.plain(_MATH.sub(" ", _PICTURE_SCALE.sub("", text))))


def _check_prose(first: int, prose: str) -> None:
    previous = ""
    for number, line in enumerate(prose.split("\n"), first):
        words = _words(line) if line.strip() else ""
        lone = _LONE_FACTOR.fullmatch(words)
        # A sentence may break anywhere.
        if lone or titles.states_factor(words) or titles.states_factor(f"{previous} {words}"):
            titles.refuse(number, line)
        previous = words[-80:]


def _check_headings(text: str, formula: int) -> None:
    """A caption, and the last words before the formula, are held to the rule for titles."""
    above = text[:formula].split("\n")
    numbered = reversed(list(enumerate(above, 1)))
    nearest = ((n, words) for n, line in numbered if (words := _words(line)))
    headings = [(n, words) for n, words in islice(nearest, 1) if not words.startswith("\\")]
    lines = enumerate(text.split("\n"), 1)
    titles.check_titles(headings + [(n, _words(line)) for n, line in lines if "\\caption" in line])


def _gamma(text: str, ours: bool) -> Scalar:
    """The class that our own LaTeX states. Elsewhere γ may be its reciprocal, or a step size."""
    stated = {}
    for match in _GAMMA.finditer(text):
        try:
            stated[spellings.parse(tex.cell(match[1]).rstrip(" ,."))] = match
        except InputError:
            stated[None] = match
    if ours and len(stated) == 1 and None not in stated:
        return next(iter(stated))
    for value, match in stated.items():
        if value != 1:
            raise InputError(
                f'line {_line(text, match.start())}: "{match[0][:60]}" may be the class of the '
                'method. Remove it, and give the class after the name, as in "H.tex,gamma=9/10".'
            )
    return 1
