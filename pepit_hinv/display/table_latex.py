"""A study's table in LaTeX, for a page as narrow as that of the class `article`."""

import re
from collections.abc import Iterator

from pepit_hinv.display import brief, labels, latex, pages
from pepit_hinv.display.contents import Contents
from pepit_hinv.display.labels import Sentence, Symbol

_ROWS_ON_A_PAGE = 48  # a `tabular` cannot break
_LONGEST_NAME = 40
# These are in points, for `article` at 10 points and \footnotesize.
_LINE_WIDTH = 345
_COLUMN_GAP = 6
_LETTER_WIDTH = 4.4
_NARROW_WIDTH = 2.7
_BROAD_WIDTH = 7.0
_NARROW = frozenset(" .,:;-()[]fijl")
_BROAD = frozenset("ABCDEFGHKLMNOPQRSTUVWXYZmw=+…")


def document(table: Contents) -> str:
    """Return the caption, the `tabular`s, the rankings, and the notes as comments."""
    page = pages.page(table)
    lines = [rf"\begin{{center}}\footnotesize\setlength{{\tabcolsep}}{{{_COLUMN_GAP // 2}pt}}"]
    if any(_is_too_wide(panel) for panel in page.panels):
        lines.insert(0, r"% needs \usepackage{graphicx}")
        # A document without it still compiles, and only this table is not shrunk.
        lines.append(r"\providecommand{\resizebox}[3]{#3}")
    if page.caption:
        lines.append(" ".join(map(_sentence, page.caption)) + r"\par\medskip")
    for panel in page.panels:
        for rows in _pagefuls(panel.rows):
            tabular = _tabular(panel, rows)
            if _is_too_wide(panel):
                tabular = latex.shrunk_to_fit(tabular)
            lines.append(tabular + r"\par\medskip")
    lines.append(r"\end{center}")
    # A name cannot be hyphenated, so a justified line would run into the margin.
    lines += [rf"{{\raggedright\noindent {_sentence(ranking)}\par}}" for ranking in page.rankings]
    lines += [f"% {latex.escape(note)}" for note in page.notes]
    return "\n".join(lines) + "\n"


def _pagefuls(rows: list[list[str]]) -> Iterator[list[list[str]]]:
    """Split the rows, if possible before one that starts with a name, so that none is orphaned."""
    while len(rows) > _ROWS_ON_A_PAGE:
        starts = [index for index in range(1, _ROWS_ON_A_PAGE + 1) if rows[index][0]]
        end = max(starts, default=_ROWS_ON_A_PAGE)
        yield rows[:end]
        rows = rows[end:]
    if rows:
        yield rows


def _tabular(panel: pages.Panel, rows: list[list[str]]) -> str:
    count = len(panel.headings)
    lines = [rf"\begin{{tabular}}{{{'l' * count}}}"]
    if panel.title:
        lines.append(rf"\multicolumn{{{count}}}{{c}}{{{_cell(panel.title)}}} \\")
    lines.append(rf"\hline {' & '.join(map(_cell, panel.headings))} \\ \hline")
    lines += [" & ".join(map(_cell, row)) + r" \\" for row in rows]
    lines.append(r"\hline\end{tabular}")
    return "\n".join(lines)


def _cell(text: str | Symbol) -> str:
    if isinstance(text, Symbol | labels.Math):
        return latex.typeset(text)
    return latex.escape(brief.name(text, _LONGEST_NAME))


def _sentence(sentence: Sentence) -> str:
    return "".join(map(_breakable, sentence))


def _breakable(piece: str | Symbol) -> str:
    """A long word, such as a vertex's name or a path, may break after a comma or a slash."""
    if isinstance(piece, Symbol | labels.Math):
        return latex.typeset(piece)
    if all(len(word) <= _LONGEST_NAME for word in piece.split()):
        return latex.escape(piece)
    return r"\allowbreak{}".join(map(latex.escape, re.split(r"(?<=[,/])", piece)))


def _is_too_wide(panel: pages.Panel) -> bool:
    """An estimate that errs on the wide side. TeX then shrinks only what is really too wide."""
    columns = zip(panel.headings, *panel.rows, strict=True)
    return sum(max(map(_width, column)) + _COLUMN_GAP for column in columns) > _LINE_WIDTH


def _width(cell: str | Symbol) -> float:
    text = str(cell) if isinstance(cell, Symbol | labels.Math) else brief.name(cell, _LONGEST_NAME)
    narrow = sum(character in _NARROW for character in text)
    broad = sum(character in _BROAD for character in text)
    others = len(text) - narrow - broad
    return narrow * _NARROW_WIDTH + broad * _BROAD_WIDTH + others * _LETTER_WIDTH
