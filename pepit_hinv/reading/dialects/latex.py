"""One LaTeX matrix or table, alone or in a document such as `show` and `prove` write."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors, grid, spellings, table, tex, titles
from pepit_hinv.reading.grid import Row, Triangle
from pepit_hinv.reading.source import Source, check_count, split
from pepit_hinv.reading.tex import GROUP
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

_ENVIRONMENT = r"[bBpvV]?(?:small|Nice)?[mM]atrix\*?|array|tabular"
_BEGIN = re.compile(rf"\\begin ?\{{({_ENVIRONMENT})\}}(?:\s*+\[[lcrtb]\])?")
_COLUMNS = re.compile(rf"\s*+({GROUP}|\{{[lcr]*+\}})")
# Widths, gaps, letters and rules. Anything else, as in r@{.}l, would be part of the numbers.
_PLAIN_COLUMNS = re.compile(r"(?:[pmb]\{[\w.]*+\}|@\{(?:\\q?quad|\\[,; ])?\}|[lcrS|:*{}0-9\s])*+")
_ROW_END = re.compile(r"\\\\\*?(?:\s*+\[ *+-?[0-9.]++ *+[a-z]{2} *+\])?|\\cr(?![a-z])")
_RULE = re.compile(r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|cline\{[-0-9]*+\})")
_DISPLAY = r"(?:equation|align|gather|multline|displaymath|math|eqnarray)\*?"
# The group is a mark that opens or closes mathematics, which an escaped \\ or \$ is not.
_MATH = re.compile(rf"\\[\\$]|(\$\$?|\\[][()]|\\(?:begin|end)\{{{_DISPLAY}\}})")
_SEPARATOR = r"\\\\|\\q?quad"
# The sentence in which `show` or `prove` names the method.
_OUR_NAME = re.compile(
    r"(?m)^[ \t]*+\\noindent(?:(?:\\textbf\{Claim\.\})? The method )?\\texttt\{.*\}"
    r"(?=: \$N = | takes the |\s++has \$N = )"
)
#: In our own proofs, what follows this is long, and says nothing more of the method.
_ARGUMENT = r"\noindent\textbf{Upper bound.}"
_GAMMA = re.compile(r"(?:gamma|γ) *+=([^$\n]*+)")
_COMMENT = re.compile(r"(?<!\\)%.*|(?<=\\\\)%.*")
_STRUCTURE = r"\\(?:begin|end|caption|usepackage|documentclass|section)"
_PROSE = re.compile(rf"(?m)^ *+(?:[^\W\d]{{2}}|N *=|{_STRUCTURE}).*")
_PICTURE_SCALE = re.compile(r"[\[,] ?scale ?= ?[0-9.]++")
_LAYOUT = re.compile(r"\\(?:begin|end)\{(?:aligned|split|center|table\*?)\}(?:\[[!hHtbp]++\])?")
# H_{\rm OHM}, H^{(4)} and \tilde H^\star name a matrix. H^T and H^{-1} are another one.
_SUBSCRIPT = rf"(?<![0-9])_ ?(?:{GROUP}|\\[a-z]++|\w)"
_SUPERSCRIPT = r"\^ ?(?:\\star|\*|\{ ?(?:\\star|\*|\(\w++\)|[A-Z]{3,}+|\{[A-Za-z-]{3,}+\}) ?\})"
_DECORATION = re.compile(rf"{_SUBSCRIPT}|\\(?:wide)?(?:tilde|hat|bar)|{_SUPERSCRIPT}")
_SIZE = re.compile(rf"_ ?{GROUP}|\\in ?\\mathbb ?\{{?[RQ]\}}?\^{GROUP}")


def read(source: Source) -> Triangle | None:
    """Return the rows in `source`, or None if it has no LaTeX matrix."""
    if not re.search(r"(?m)^(?! *+#).*\\begin", source.text):
        return None
    whole = source.without(_COMMENT, source.plain)
    whole, names = _OUR_NAME.subn("", whole, count=1)  # a method's name may be any text
    is_ours = names > 0
    is_proof = is_ours and _ARGUMENT in whole
    text = whole.partition(_ARGUMENT)[0] if is_proof else whole
    begin = _BEGIN.search(text)
    if not begin:
        if is_ours:
            raise InputError("this LaTeX has no matrix. For a proof, give its JSON file instead.")
        return None
    top = _line(text, begin.start())
    if other := _BEGIN.search(whole, begin.end()):
        second = _line(whole, other.start())
        raise InputError(f"lines {top} and {second} each begin a matrix or a table. Keep H alone.")
    end = re.compile(rf"\\end ?\{{{re.escape(begin[1])}\}}").search(text, begin.end())
    if not end:
        raise InputError(f"line {top}: {begin[0]} has no \\end.")
    outside = text[: begin.start()] + text[end.end() :]
    titles.check_amount(outside.count("\n"), len(outside))

    rows = _rows(text, begin, end.start())
    first, last = _formula(text, begin.start(), end.end())
    before, after = text[first : begin.start()], text[end.end() : last]
    factor = _factor((top, before), (_line(text, end.end()), after), source.notes)
    _pass_over_prose(text, first, last, is_ours, source.notes)
    gamma = _gamma(text, is_ours)
    source.gamma = numbers.spelled(gamma) if is_proof else gamma  # a proof's decimals are exact
    if is_ours and not rows:  # N = 1
        return []
    matrix = table.triangle(rows, source.notes) if begin[1] == "tabular" else grid.triangle(rows)
    return factors.applied(matrix, factor)


def _line(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1


def _rows(text: str, begin: re.Match[str], end: int) -> list[Row]:
    start = begin.end()
    if begin[1] in ("array", "tabular"):
        columns = _COLUMNS.match(text, start)
        if not columns or not _PLAIN_COLUMNS.fullmatch(columns[1]):
            raise InputError(f"line {_line(text, start)}: the columns must be plain, as {{ccc}}.")
        start = columns.end()
    line = _line(text, start)
    check_count(text.count("\\\\", start, end) + text.count("\\cr", start, end))
    rows = []
    for part in _ROW_END.split(text[start:end]):
        part = _RULE.sub("", part)
        line += part.count("\n")
        if part.strip():
            cells = [tex.cell(cell) for cell in split(part + " ", "&")]
            rows.append(Row(line - part.lstrip().count("\n"), cells))
    return rows


def _formula(text: str, start: int, end: int) -> tuple[int, int]:
    """Find where the formula starts and ends, around the matrix from `start` to `end`."""
    marks = [mark for mark in _MATH.finditer(text, 0, start) if mark[1]]
    first = marks[-1].end() if marks else 0
    last = next((mark.start() for mark in _MATH.finditer(text, end) if mark[1]), len(text))
    opener = marks[-1][0] if marks else ""
    dollars = sum(mark[0].startswith("$") for mark in marks)
    if opener.startswith(("\\[", "\\(", "\\begin")) or (opener.startswith("$") and dollars % 2):
        return first, last
    # With no mark of mathematics, it takes in the lines on either side that are not prose.
    line_start = text.rfind("\n", 0, start) + 1
    if 0 < first < line_start:
        first = text.index("\n", first)
    first = max([first, *(line.end() for line in _PROSE.finditer(text, first, line_start))])
    below = _PROSE.search(text, end, last)
    return first, below.start() if below else last


def _factor(before: tuple[int, str], after: tuple[int, str], notes: titles.Notes) -> Scalar:
    """Find the factor in the matrix's own equation. Others in the same formula are titles."""
    top, bottom = before[0], after[0]
    parts = re.split(_SEPARATOR, before[1])
    own = max((i for i, part in enumerate(parts) if "=" in part), default=0)
    right, *later = re.split(rf"(?<=[,.;])\s*+(?:{_SEPARATOR})", after[1], maxsplit=1)
    for number, others in (top, parts[:own]), (bottom, later):
        for equation in others:
            notes.add_title(number, _words(equation))
    left = tex.plain(_LAYOUT.sub("", " ".join(parts[own:])))
    left = re.sub(r"[\[(]$", "", tex.unbraced(_DECORATION.sub(" ", left)))
    right = tex.plain(re.sub(_SEPARATOR, "", _LAYOUT.sub("", right)))
    right = tex.unbraced(_SIZE.sub("", right)).removeprefix("]")
    return factors.around((top, left), (bottom, right))


def _words(text: str) -> str:
    return tex.unbraced(tex.plain(_MATH.sub(" ", _PICTURE_SCALE.sub("", text))))


def _pass_over_prose(text: str, first: int, last: int, is_ours: bool, notes: titles.Notes) -> None:
    """A caption, and the last words before the formula, are titles. The rest is comment."""
    above = list(enumerate(text[:first].split("\n"), 1))
    below = list(enumerate(text[last:].split("\n"), _line(text, last)))
    nearest = next((line for line in reversed(above) if _words(line[1])), None)
    for number, line in above + below:
        words = _words(line)
        if is_ours and not titles.SCALING_WORD.search(words):
            continue
        is_heading = (number, line) == nearest and not words.startswith("\\")
        if is_heading and re.fullmatch(r"\([-0-9]+/[0-9]+\)", words):
            titles.refuse(number, line)  # a factor in a formula of its own
        if is_heading or "\\caption" in line:
            notes.add_title(number, words)
        elif not words.startswith(("\\documentclass", "\\usepackage")):
            notes.add(f"Line {number}", words)


def _gamma(text: str, is_ours: bool) -> Scalar:
    """The class that our own LaTeX states. Elsewhere γ may be its reciprocal, or a step size."""
    stated = {spellings.nonzero(tex.cell(m[1]).rstrip(" ,.")): m for m in _GAMMA.finditer(text)}
    for gamma, match in stated.items():
        if is_ours and len(stated) == 1 and gamma:
            return gamma
        if gamma != 1:
            raise InputError(
                f"line {_line(text, match.start())}: {titles.quoted(match[0])} may be the class of "
                'the method. Remove it, and give the class after the name: "H.tex,gamma=9/10".'
            )
    return 1
