"""LaTeX for text, numbers and methods. A fragment's first line names the packages that it needs."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

from pepit_hinv import limits
from pepit_hinv.display import brief, labels
from pepit_hinv.display.description import Description
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "…": r"\dots{}",
    "–": "--",
    # At the start of a table's row, these would be read as arguments of the \\ before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
#: The letters beyond ASCII that pdfLaTeX prints with no package.
_LATIN = frozenset("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ")
_DIGITS_ON_A_LINE = 56  # in `article`, beside "H =" and the brackets
_DIGITS_IN_A_GAP = 3  # between two columns of a matrix
_FRACTION = re.compile(r"\\tfrac\{(\d+)\}\{(\d+)\}")
# A diagram's nodes are at most this many centimetres apart, and all fit in the second length.
_NODE_DISTANCE = 1.4
_DIAGRAM_WIDTH = 11.5
_MOST_NUMBERED_NODES = 32
_MOST_NODES_WITH_WEIGHTS = 10


def escape(text: str) -> str:
    """Return LaTeX that prints the text. What pdfLaTeX may lack is written as its code point."""
    return "".join(map(_escaped, unicodedata.normalize("NFC", text)))


def _escaped(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isspace():
        return " "
    if character.isprintable() and (character.isascii() or character in _LATIN):
        return character
    return f"U+{ord(character):04X}"


def typeset(label: str | labels.Symbol) -> str:
    """Return LaTeX for a symbol or a label. Only a `Math` keeps its formulas; all else is text."""
    if isinstance(label, labels.Symbol):
        return label.latex
    if not isinstance(label, labels.Math):
        return escape(label)
    pieces = [f"${text}$" if formula else escape(text) for text, formula in labels.parts(label)]
    return "".join(pieces)


def method_name(name: str) -> str:
    """Return LaTeX for a method's name: a `Math` as it asks, and else short and in typewriter."""
    if isinstance(name, labels.Math):
        return f"{{{typeset(name)}}}"
    return rf"\texttt{{{escape(brief.name(name))}}}"


def scientific(text: str) -> str:
    """Return a decimal such as 1.5e-07 with its exponent as a power of ten."""
    digits, _, exponent = text.partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def number(value: Scalar, in_full: bool = False) -> str:
    """Return a number for mathematics mode.

    A rational is a fraction. A float has six digits, or with `in_full` all that it needs to be
    read back.
    """
    if not numbers.is_rational(value):
        text = numbers.to_text(value) if in_full and value else f"{value:.6g}"
        if in_full and "." not in text:  # 1 · 10^{-7} would be read as exact
            text = text.replace("e", ".0e")
        return scientific(text)
    sign = "-" if value < 0 else ""
    top, _, bottom = numbers.to_text(abs(value)).partition("/")
    return rf"{sign}\tfrac{{{top}}}{{{bottom}}}" if bottom else sign + top


def shrunk_to_fit(content: str) -> str:
    """Return the content in a box that is scaled down if it is wider than the line.

    It needs graphicx, which TikZ loads too.
    """
    return rf"\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{{content}}}"


def matrix(rows: Sequence[Sequence[Scalar]]) -> str:
    """Return "H = […]" as a displayed formula, from the rows of H's lower triangle."""
    cells = [[number(value, in_full=True) for value in row] for row in rows]
    body = " \\\\[4pt]\n".join("  " + " & ".join(row) for row in cells)
    alignment = "c" * max(len(rows), 1)
    # It is an `array`, because amsmath's matrices stop at ten columns.
    formula = f"H = \\left[\\begin{{array}}{{{alignment}}}\n{body}\n\\end{{array}}\\right]"
    columns = itertools.zip_longest(*cells, fillvalue="")
    if sum(max(map(_width, column)) for column in columns) > _DIGITS_ON_A_LINE:
        formula = shrunk_to_fit(f"${formula}$")
    return rf"\[ {formula} \]"


def _width(cell: str) -> int:
    """In digits, with the gap between columns, and erring on the wide side."""
    flat = _FRACTION.sub(lambda fraction: max(fraction.groups(), key=len), cell)
    return len(flat) + _DIGITS_IN_A_GAP


def method(about: Description) -> str:
    """Return a method's name and ρ, its matrix, and its diagram with the weights."""
    limits.require_size(about.N, limits.MAX_LATEX_N, "LaTeX", "CSV and JSON take more.")
    facts = [f"$N = {about.N}$"]
    if about.gamma != 1:
        facts.append(rf"$\gamma = {number(about.gamma, in_full=True)}$")
    facts.append(escape(brief.kind(about)))
    if about.rho is not None:
        facts.append(rf"$\rho = {number(about.rho)}$")
    parts = [
        r"% needs \usepackage{amsmath,tikz}",
        rf"\noindent{method_name(about.name)}: {', '.join(facts)}.",
        matrix([list(row) for row in about.triangle()]),
    ]
    if about.certificates is not None:
        parts.append(_diagram(about.N, about.arc_weights))
    return "\n".join(parts) + "\n"


def _diagram(N: int, weights: list[tuple[int, int, Scalar]]) -> str:
    numbered = f"1,...,{N}" if N <= _MOST_NUMBERED_NODES else f"1,{N}"
    scale = min(_NODE_DISTANCE, _DIAGRAM_WIDTH / N)
    lines = [
        r"\begin{center}",
        rf"\begin{{tikzpicture}}[scale={scale:.3f}, font=\scriptsize]",
        rf"  \draw[gray, dashed] (1,0) -- ({N},0);",
        rf"  \foreach \j in {{1,...,{N}}} \node[circle, fill, inner sep=1pt] at (\j,0) {{}};",
        rf"  \foreach \j in {{{numbered}}} \node[below] at (\j,0) {{\j}};",
    ]
    for k, j, weight in weights:
        colour = "[red]" if weight < 0 else ""
        arc = f"arc[start angle=180, end angle=0, radius={(k - j) / 2}]"
        if N <= _MOST_NODES_WITH_WEIGHTS:
            arc += rf" node[midway, fill=white, inner sep=1pt] {{${number(weight)}$}}"
        lines.append(rf"  \draw{colour} ({j},0) {arc};")
    lines += [r"\end{tikzpicture}", r"\end{center}"]
    return "\n".join(lines)
