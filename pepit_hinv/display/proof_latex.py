"""A proof as LaTeX that a referee can follow: the claim, an identity, and an instance."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import gmpy2
import numpy as np

from pepit_hinv import limits
from pepit_hinv.display import brief, latex
from pepit_hinv.sdp.nodes import distinct_iterates
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.numbers import Array, Scalar

#: A number with more characters may be broken across lines.
_LINE = 60


def _number(value: Scalar) -> str:
    """Exactly: as a decimal where there is one and the fraction is not tiny, else as a fraction."""
    value = gmpy2.mpq(value)
    rest, twos = gmpy2.remove(value.denominator, 2)
    rest, fives = gmpy2.remove(rest, 5)
    if rest == 1 and value.denominator > 8 and twos <= fives + 12:
        places = max(twos, fives)
        digits = str(abs(value * 10**places).numerator).zfill(places + 1)
        text = f"{digits[:-places]}.{digits[-places:]}"
    elif len(text := numbers.to_text(abs(value))) <= _LINE:
        return latex.number(value)
    pieces = (text[i : i + _LINE // 2] for i in range(0, len(text), _LINE // 2))
    return "-" * bool(value < 0) + "\\allowbreak\n".join(pieces)


def _sum(terms: Sequence[tuple[Scalar, str]]) -> str:
    def term(weight: Scalar, name: str) -> str:
        size = "" if abs(weight) == 1 else _number(abs(weight)) + " "
        return f"{'-' if weight < 0 else '+'} {size}{name}"

    # TeX cannot read a very long line.
    return "\n  ".join(term(*item) for item in terms if item[0]).removeprefix("+ ") or "0"


def _paragraphs(lines: Sequence[str]) -> Iterator[str]:
    """Each a formula in running text, so that TeX breaks it wherever it must."""
    yield r"\begin{quote}\raggedright\small"
    yield from (rf"\hangindent=2em ${line}$\par" for line in lines)
    yield r"\end{quote}"


def _name(i: int) -> str:
    return f"r_{{{i - 1}}}" if i else "d"


def _claim(name: str, claim: Any, lower: Scalar, upper: Scalar) -> Iterator[str]:
    N = len(claim.H) + 1
    factor = "" if claim.gamma == 1 else r"\gamma^2"
    slack = r" + \varepsilon" if claim.epsilon else ""
    values = [rf"$\gamma = {_number(claim.gamma)}$"] * bool(factor)
    values += [rf"$\varepsilon = {_number(claim.epsilon)}$"] * bool(slack)
    yield rf"\noindent\textbf{{Claim.}} The method \texttt{{{latex.escape(brief.name(name))}}}"
    yield rf"has $N = {N}$. With $r_j = y_j - Ty_j$, it takes the steps"
    if all(sum(len(numbers.to_text(h)) + 2 for h in row) < 160 for row in claim.H):
        yield r"$y_{k+1} = y_k - \sum_{j=0}^{k} h_{k+1,j+1} r_j$ with"
        yield latex.matrix(claim.H)
    else:
        yield from _paragraphs(
            [
                f"y_{{{k + 1}}} = "
                + _sum([(1, f"y_{{{k}}}"), *((-h, _name(j)) for j, h in enumerate(row, 1))])
                for k, row in enumerate(claim.H)
            ]
        )
    yield r"Let $T$ be an operator on a Hilbert space with a fixed point $y_\star$ and"
    yield rf"\[ \|Tx - Ty\|^2 \le {factor}\|x - y\|^2{slack} \quad\text{{for all $x$ and $y$}}"
    yield rf", \] where {' and '.join(values)}." if values else r". \]"
    yield r"Write $d = y_0 - y_\star$. Over all such $T$ and all $\|d\| \le 1$, the worst case"
    yield rf"$W$ of $\|{_name(N)}\|^2$ has"
    both = rf"{_number(lower)} \le W \le {_number(upper)}"
    yield from _paragraphs([f"W = {_number(upper)}" if lower == upper else both])


def _upper(claim: Any, bound: Any, rest: Array) -> Iterator[str]:
    N, total = len(claim.H) + 1, sum(w for _, _, w in bound.multipliers)
    factor = "" if claim.gamma == 1 else r"\gamma^2"

    def bracket(k: int, j: int) -> str:
        y, z = (f"y_{{{i - 1}}}" if i else r"y_\star" for i in (k, j))
        return rf"\left( {factor}\|{y} - {z}\|^2 - \|T{y} - T{z}\|^2 \right)"

    def square(vector: Sequence[Scalar]) -> str:
        return rf"\|{_sum([(c, _name(i)) for i, c in enumerate(vector)])}\|^2"

    start = bound.value - claim.epsilon * total
    yield r"\noindent\textbf{Upper bound.}"
    nodes = distinct_iterates(matrices.from_rows(claim.H), claim.gamma)[0].tolist()
    for k, first in enumerate(map(nodes.index, nodes)):
        if first != k:
            yield rf"The steps give $y_{{{k}}} = y_{{{first}}}$, so $r_{{{k}}} = r_{{{first}}}$."
    yield r"For any $T$ with $Ty_\star = y_\star$, expanding both sides in $d$ and the residuals"
    yield "shows that"
    terms = [_sum([(s, square(v))]) for s, v in bound.squares] + ["Q"] * bool(rest.any())
    terms += [_sum([(w, bracket(k, j))]) for k, j, w in bound.multipliers]
    left = _sum([(start, r"\|d\|^2"), (-1, rf"\|{_name(N)}\|^2")])
    signed = [f"{'+' if i else '='} {term}" for i, term in enumerate(terms)]
    if all(len(re.sub(r"\\[a-z]+|[\\{}^_\s]", "", line)) < _LINE for line in [left, *signed]):
        yield r"{\allowdisplaybreaks\begin{align*}"
        yield from (f"  & {left}", *(rf"  \\ &\quad {line}" for line in signed))
        yield r"\end{align*}}"
    else:
        yield from _paragraphs([left, *(f"{{}} {line}" for line in signed)])
    if rest.any():
        yield from _rest(rest)
    if claim.epsilon:
        yield r"Each bracket is at least $-\varepsilon$. Summing their weights, for $\|d\| \le 1$,"
        sides = rf"{_number(start)} + {_number(total)}\,\varepsilon = {_number(bound.value)}"
    else:
        yield "Every term on the right is nonnegative, so"
        sides = rf"{_number(start)} \|d\|^2"
    yield from _paragraphs([rf"\|y_{{{N - 1}}} - Ty_{{{N - 1}}}\|^2 \le {sides} ."])


def _rest(rest: Array) -> Iterator[str]:
    """A diagonally dominant form: in full if it is small, and else by its rows' sums."""
    n = len(rest)
    yield r"The remainder $Q$ is a quadratic form in $d$ and the residuals, with a symmetric matrix"
    yield "$(q_{ij})$ whose diagonal dominates its rows. So $Q$ is nonnegative."
    if n <= 7:
        upper = [(i, j) for i in range(n) for j in range(i, n)]
        products = [rf"\langle {_name(i)}, {_name(j)} \rangle" for i, j in upper]
        weights = [rest[i, j] * (1 + (i != j)) for i, j in upper]
        yield from _paragraphs([f"Q = {_sum(list(zip(weights, products, strict=True)))} ."])
        return
    yield r"The identity defines it. Its rows have"

    def floored(value: Scalar) -> str:
        return latex.scientific(brief.bound(gmpy2.mpq(value), False, 3))

    margins = [2 * row[i] - np.abs(row).sum() for i, row in enumerate(rest)]
    yield from _paragraphs(
        [
            rf"{_name(i)}\colon\ q_{{ii}} - \sum_{{j \ne i}} |q_{{ij}}| \ge {floored(margin)}"
            for i, margin in enumerate(margins)
        ]
    )


def _lower(claim: Any, bound: Any) -> Iterator[str]:
    def vector(entries: Sequence[Scalar]) -> str:
        return "(" + ",\\allowbreak\n  ".join(map(_number, entries)) + ")"

    N = len(claim.H) + 1
    yield rf"\noindent\textbf{{Lower bound.}} In $\mathbf{{R}}^{{{len(bound.y0)}}}$ take"
    yield r"$y_\star = 0$, and let $Ty_k = y_k - r_k$ for"
    vectors = [bound.y0, *bound.residuals]
    yield from _paragraphs([f"{_name(i)} = {vector(v)}" for i, v in enumerate(vectors)])
    yield rf"Every two of $y_\star, y_0, \dots, y_{{{N - 1}}}$ satisfy the inequality of the class,"
    if claim.epsilon:
        over = "" if claim.gamma == 1 else r"/\gamma"
        yield r"and equal points have equal images. Lift each $x$ to"
        yield rf"$(x, \sqrt{{\varepsilon/2}}\, e_x{over})$,"
        yield r"with orthonormal $e_x$. The values are Lipschitz on the lifted points,"
    yield r"so by Kirszbraun's theorem they extend to an operator of the class. It has"
    reached = rf"\|{_name(N)}\|^2 \ge {_number(bound.value)}"
    start = r", \quad \|d\| \le 1" if claim.epsilon else r"\,\|d\|^2"
    yield from _paragraphs([f"{reached}{start} ."])


def document(name: str, claim: Any, lower: Any, upper: Any, rest: Array) -> str:
    """The arguments are those of `proofs/bounds.py`, and the form that the squares leave."""
    limits.require_size(len(claim.H) + 1, limits.MAX_LATEX_N, "LaTeX", "The JSON file takes more.")
    parts = [_claim(name, claim, lower.value, upper.value), _upper(claim, upper, rest)]
    parts.append(_lower(claim, lower))
    body = "\n\n\\medskip\n".join("\n".join(part) for part in parts)
    return f"% needs \\usepackage{{amsmath,graphicx}}\n{body}\n"
