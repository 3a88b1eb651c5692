"""LaTeX fragments. The first line of each names the packages that it needs, if any."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

import pandas as pd

from pepit_hinv import limits
from pepit_hinv.display import brief, pages
from pepit_hinv.display.description import Description
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

_SPECIAL = {"…": r"\dots{}", "–": "--", "\\": r"\textbackslash{}", "~": r"\textasciitilde{}"}
_SPECIAL |= {"^": r"\textasciicircum{}", "<": r"\textless{}", ">": r"\textgreater{}"}
_SPECIAL |= {"|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}
_SPECIAL |= {character: "\\" + character for character in "#$%&_{}"}
_LATIN = frozenset("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ")
_HEADINGS = {"N": "$N$", "ρ": r"$\rho$", "γ": r"$\gamma$", "ε": r"$\varepsilon$", "τ": r"$\tau$"}
_HEADINGS |= {"÷ τ": r"ratio to $\tau$", "proved ≥": r"proved $\ge$", "proved ≤": r"proved $\le$"}
_ROWS_ON_A_PAGE = 48  # a `tabular` cannot break
_DIGITS_ON_A_LINE = 56  # in `article`, beside "H =" and the brackets


def escape(text: str) -> str:
    """Text that stays text. What pdfLaTeX may have no glyph for is written as its code point."""

    def safe(character: str) -> str:
        if character.isspace():
            return " "
        if character.isprintable() and (character.isascii() or character in _LATIN):
            return character
        return f"U+{ord(character):04X}"

    return "".join(_SPECIAL.get(c) or safe(c) for c in unicodedata.normalize("NFC", text))


def scientific(text: str) -> str:
    """A decimal such as 1.5e-07, with its exponent as a power of ten."""
    digits, _, exponent = text.partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def number(value: Scalar, in_full: bool = False) -> str:
    """A float has six digits, or `in_full` all that it needs to be read back."""
    if not numbers.is_rational(value):
        text = numbers.to_text(value) if in_full and value else f"{value:.6g}"
        if in_full and "." not in text:  # 1 · 10^{-7} would be read as exact
            text = text.replace("e", ".0e")
        return scientific(text)
    top, _, bottom = numbers.to_text(abs(value)).partition("/")
    return "-" * bool(value < 0) + (rf"\tfrac{{{top}}}{{{bottom}}}" if bottom else top)


def _width(cell: str) -> int:
    """In digits, with the gap between columns, and erring on the wide side."""
    flat = re.sub(r"\\tfrac\{(\d+)\}\{(\d+)\}", lambda parts: max(parts.groups(), key=len), cell)
    return len(flat) + 3


def matrix(rows: Sequence[Sequence[Scalar]]) -> str:
    cells = [[number(value, in_full=True) for value in row] for row in rows]
    # `array`, because amsmath's matrices stop at ten columns.
    body = " \\\\[4pt]\n".join("  " + " & ".join(row) for row in cells)
    columns = "c" * max(len(rows), 1)
    whole = f"H = \\left[\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}\\right]"
    widths = (max(map(_width, column)) for column in itertools.zip_longest(*cells, fillvalue=""))
    if sum(widths) <= _DIGITS_ON_A_LINE:
        return rf"\[ {whole} \]"
    # It is shrunk only if it does turn out wider than the page.
    return rf"\[ \resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{${whole}$}} \]"


def _tikz(N: int, weights: list[tuple[int, int, Scalar]]) -> str:
    labelled = f"1,...,{N}" if N <= 32 else f"1,{N}"
    lines = [
        r"\begin{center}",
        rf"\begin{{tikzpicture}}[scale={min(1.4, 11.5 / N):.3f}, font=\scriptsize]",
        rf"  \draw[gray, dashed] (1,0) -- ({N},0);",
        rf"  \foreach \j in {{1,...,{N}}} \node[circle, fill, inner sep=1pt] at (\j,0) {{}};",
        rf"  \foreach \j in {{{labelled}}} \node[below] at (\j,0) {{\j}};",
    ]
    for k, j, value in weights:
        label = rf" node[midway, fill=white, inner sep=1pt] {{${number(value)}$}}" * (N <= 10)
        arc = f"arc[start angle=180, end angle=0, radius={(k - j) / 2}]"
        lines.append(rf"  \draw{'[red]' * bool(value < 0)} ({j},0) {arc}{label};")
    return "\n".join([*lines, r"\end{tikzpicture}", r"\end{center}"])


def method(about: Description) -> str:
    """The matrix, the diagram with its weights, and ρ."""
    limits.require_size(about.N, limits.MAX_LATEX_N, "LaTeX", "CSV and JSON take more.")
    facts = f"$N = {about.N}$, "
    facts += "" if about.gamma == 1 else rf"$\gamma = {number(about.gamma, in_full=True)}$, "
    facts += escape(brief.kind(about))
    facts += "" if about.rho is None else rf", $\rho = {number(about.rho)}$"
    parts = [
        r"% needs \usepackage{amsmath,tikz}",
        rf"\noindent\texttt{{{escape(brief.name(about.name))}}}: {facts}.",
        matrix([list(row) for row in about.triangle()]),
    ]
    if about.certificates is not None:
        parts.append(_tikz(about.N, about.arc_weights))
    return "\n".join(parts) + "\n"


def table(content: pd.DataFrame) -> str:
    """The class, the table's `tabular`s, the rankings, and the notes as comments."""
    page = pages.page(content)
    lines = [r"\begin{center}\footnotesize\setlength{\tabcolsep}{4pt}"]
    if page.setting:
        values = (f"{_HEADINGS[symbol]} = {escape(value)}" for symbol, value in page.setting)
        rate = r"; $\tau$ is the optimal rate at $\varepsilon$ = 0" * ("optimal_rate" in content)
        lines.append(", ".join(values) + rf", $R$ = 1{rate}\par\medskip")
    for panel in page.panels:
        for first in range(0, len(panel.rows), _ROWS_ON_A_PAGE):
            lines += _tabular(panel, panel.rows[first : first + _ROWS_ON_A_PAGE])
    lines.append(r"\end{center}")
    for claim, scope in page.rankings:
        words = (_HEADINGS.get(word) or escape(word) for word in scope.split())
        lines.append(rf"\noindent {escape(claim)} {' '.join(words)}.\par")
    lines += [f"% {escape(note)}" for note in page.notes]
    return "\n".join(lines) + "\n"


def _tabular(panel: pages.Panel, rows: list[list[str]]) -> list[str]:
    def cell(text: str) -> str:
        return escape(brief.name(text, 40))

    count = len(panel.headings)
    head = " & ".join(_HEADINGS.get(heading) or cell(heading) for heading in panel.headings)
    return [
        rf"\begin{{tabular}}{{{'l' * count}}}",
        *[rf"\multicolumn{{{count}}}{{c}}{{{cell(panel.title)}}} \\"] * bool(panel.title),
        rf"\hline {head} \\ \hline",
        *(" & ".join(map(cell, row)) + r" \\" for row in rows),
        r"\hline\end{tabular}\par\medskip",
    ]
