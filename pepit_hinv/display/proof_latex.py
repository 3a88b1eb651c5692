"""A proof as LaTeX that a referee can follow: the claim, an identity, and an instance.

The claim and the bounds are those of `proofs/`, which this layer cannot import.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import gmpy2
import numpy as np

from pepit_hinv import limits, measures
from pepit_hinv.display import brief, latex
from pepit_hinv.sdp.nodes import distinct_iterates
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.numbers import Array, Scalar

#: A number with more characters may be broken across lines.
_LINE = 60
#: H is set as a matrix if each of its rows has fewer characters, and else as the steps.
_MATRIX_ROW = 160
#: The remainder is written out in full up to this order.
_SMALL_REMAINDER = 7


def document(name: str, claim: Any, lower: Any, upper: Any, remainder: Array) -> str:
    """Return the proof for the method `name`. `remainder` is the form that the squares leave."""
    limits.require_size(len(claim.H) + 1, limits.MAX_LATEX_N, "LaTeX", "The JSON file takes more.")
    parts = [
        _claim(name, claim, lower.value, upper.value),
        _upper(claim, upper, remainder),
        _lower(claim, lower),
    ]
    body = "\n\n\\medskip\n".join("\n".join(part) for part in parts)
    return f"% needs \\usepackage{{amsmath,graphicx}}\n{body}\n"


def _number(value: Scalar) -> str:
    """Exactly: as a decimal where there is one and the fraction is not tiny, else as a fraction."""
    value = gmpy2.mpq(value)
    rest, twos = gmpy2.remove(value.denominator, 2)
    rest, fives = gmpy2.remove(rest, 5)
    if rest == 1 and value.denominator > 8 and twos <= fives + 12:
        places = max(twos, fives)
        digits = str(abs(value * 10**places).numerator).zfill(places + 1)
        text = f"{digits[:-places]}.{digits[-places:]}"
    else:
        text = numbers.to_text(abs(value))
        if len(text) <= _LINE:
            return latex.number(value)
    pieces = (text[i : i + _LINE // 2] for i in range(0, len(text), _LINE // 2))
    sign = "-" if value < 0 else ""
    return sign + "\\allowbreak\n".join(pieces)


def _sum(terms: Sequence[tuple[Scalar, str]]) -> str:
    """A weighted sum of symbols, with a line for each term because TeX cannot read a long line."""

    def term(weight: Scalar, symbol: str) -> str:
        sign = "-" if weight < 0 else "+"
        if abs(weight) == 1:
            return f"{sign} {symbol}"
        return f"{sign} {_number(abs(weight))} {symbol}"

    lines = [term(weight, symbol) for weight, symbol in terms if weight]
    return "\n  ".join(lines).removeprefix("+ ") or "0"


def _paragraphs(formulas: Sequence[str]) -> Iterator[str]:
    """Each formula as running text, so that TeX breaks it wherever it must."""
    yield r"\begin{quote}\raggedright\small"
    for formula in formulas:
        yield rf"\hangindent=2em ${formula}$\par"
    yield r"\end{quote}"


def _symbol(i: int) -> str:
    """The i-th of the vectors in which forms are written: d = y_0 − y⋆, and then the residuals."""
    return f"r_{{{i - 1}}}" if i else "d"


def _point(i: int) -> str:
    return f"y_{{{i - 1}}}" if i else r"y_\star"


def _gamma_squared(claim: Any) -> str:
    return "" if claim.gamma == 1 else r"\gamma^2"


def _measured_squares(claim: Any) -> list[str]:
    """The squared norm of each vector of the measure."""
    N = len(claim.H) + 1
    symbols = [*map(_point, range(1, N + 1)), *map(_symbol, range(1, N + 1))]
    basis = np.eye(2 * N, dtype=object) * gmpy2.mpq(1)
    squares = []
    for weights in measures.named(claim.measure).vectors(basis[:N], basis[N:]):
        terms = list(zip(weights, symbols, strict=True))
        terms.append((-sum(weights[:N]), _point(0)))  # the iterates are measured from y⋆
        squares.append(rf"\|{_sum(terms)}\|^2")
    return squares


def _measure(claim: Any) -> str:
    return measures.named(claim.measure).latex(len(claim.H) + 1)


def _steps(H: Sequence[Sequence[Scalar]]) -> Iterator[str]:
    if all(sum(len(numbers.to_text(h)) + 2 for h in row) < _MATRIX_ROW for row in H):
        yield r"$y_{k+1} = y_k - \sum_{j=0}^{k} h_{k+1,j+1} r_j$ with"
        yield latex.matrix(H)
        return
    steps = []
    for k, row in enumerate(H, 1):
        terms = [(-h, _symbol(j)) for j, h in enumerate(row, 1)]
        steps.append(f"{_point(k + 1)} = {_sum([(1, _point(k)), *terms])}")
    yield from _paragraphs(steps)


def _claim(name: str, claim: Any, lower: Scalar, upper: Scalar) -> Iterator[str]:
    yield rf"\noindent\textbf{{Claim.}} The method \texttt{{{latex.escape(brief.name(name))}}}"
    yield rf"has $N = {len(claim.H) + 1}$. With $r_j = y_j - Ty_j$, it takes the steps"
    yield from _steps(claim.H)

    allowed = rf"{_gamma_squared(claim)}\|x - y\|^2"
    values = []
    if claim.gamma != 1:
        values.append(rf"$\gamma = {_number(claim.gamma)}$")
    if claim.epsilon:
        allowed += r" + \varepsilon"
        values.append(rf"$\varepsilon = {_number(claim.epsilon)}$")
    yield r"Let $T$ be an operator on a Hilbert space with a fixed point $y_\star$ and"
    yield rf"\[ \|Tx - Ty\|^2 \le {allowed} \quad\text{{for all $x$ and $y$}}"
    yield rf", \] where {' and '.join(values)}." if values else r". \]"

    yield r"Write $d = y_0 - y_\star$. Over all such $T$ and all $\|d\| \le 1$, the worst case"
    yield rf"$W$ of ${_measure(claim)}$ has"
    if lower == upper:
        yield from _paragraphs([f"W = {_number(upper)}"])
    else:
        yield from _paragraphs([rf"{_number(lower)} \le W \le {_number(upper)}"])


def _repeated_iterates(claim: Any) -> Iterator[str]:
    nodes = distinct_iterates(matrices.from_rows(claim.H), claim.gamma)[0].tolist()
    for k, node in enumerate(nodes):
        first = nodes.index(node)
        if first != k:
            yield rf"The steps give $y_{{{k}}} = y_{{{first}}}$, so $r_{{{k}}} = r_{{{first}}}$."


def _identity(claim: Any, bound: Any, start: Scalar, has_remainder: bool) -> Iterator[str]:
    """start · ‖d‖² less the measure, as a sum of squares and of the class's inequalities."""
    measured = zip(bound.measure_weights, _measured_squares(claim), strict=True)
    left = _sum([(start, r"\|d\|^2"), *((-weight, square) for weight, square in measured)])

    terms = []
    for weight, vector in bound.squares:
        inside = _sum([(entry, _symbol(i)) for i, entry in enumerate(vector)])
        terms.append(_sum([(weight, rf"\|{inside}\|^2")]))
    if has_remainder:
        terms.append("Q")
    for k, j, weight in bound.multipliers:
        y, z = _point(k), _point(j)
        bracket = rf"\left( {_gamma_squared(claim)}\|{y} - {z}\|^2 - \|T{y} - T{z}\|^2 \right)"
        terms.append(_sum([(weight, bracket)]))
    right = [f"+ {term}" if i else f"= {term}" for i, term in enumerate(terms)]

    if all(_printed_length(line) < _LINE for line in [left, *right]):
        yield r"{\allowdisplaybreaks\begin{align*}"
        yield f"  & {left}"
        yield from (rf"  \\ &\quad {line}" for line in right)
        yield r"\end{align*}}"
    else:
        yield from _paragraphs([left, *(f"{{}} {line}" for line in right)])


def _printed_length(formula: str) -> int:
    return len(re.sub(r"\\[a-z]+|[\\{}^_\s]", "", formula))


def _upper(claim: Any, bound: Any, remainder: Array) -> Iterator[str]:
    total = sum(w for _, _, w in bound.multipliers)
    start = bound.value - claim.epsilon * total
    yield r"\noindent\textbf{Upper bound.}"
    yield from _repeated_iterates(claim)
    yield r"For any $T$ with $Ty_\star = y_\star$, expanding both sides in $d$ and the residuals"
    yield "shows that"
    yield from _identity(claim, bound, start, bool(remainder.any()))
    if remainder.any():
        yield from _remainder(remainder)
    if len(bound.measure_weights) > 1:
        yield "The weights of the squares that are subtracted on the left sum to at least 1, so"
        yield "their weighted sum is at least the minimum."
    if claim.epsilon:
        yield r"Each bracket is at least $-\varepsilon$. Summing their weights, for $\|d\| \le 1$,"
        most = rf"{_number(start)} + {_number(total)}\,\varepsilon = {_number(bound.value)}"
    else:
        yield "Every term on the right is nonnegative, so"
        most = rf"{_number(start)} \|d\|^2"
    yield from _paragraphs([rf"{_measure(claim)} \le {most} ."])


def _remainder(matrix: Array) -> Iterator[str]:
    """A diagonally dominant form: in full if it is small, and else by its rows' margins."""
    yield r"The remainder $Q$ is a quadratic form in $d$ and the residuals, with a symmetric matrix"
    yield "$(q_{ij})$ whose diagonal dominates its rows. So $Q$ is nonnegative."
    if len(matrix) <= _SMALL_REMAINDER:
        terms = []
        for i, j in itertools.combinations_with_replacement(range(len(matrix)), 2):
            weight = matrix[i, j] if i == j else 2 * matrix[i, j]
            terms.append((weight, rf"\langle {_symbol(i)}, {_symbol(j)} \rangle"))
        yield from _paragraphs([f"Q = {_sum(terms)} ."])
        return
    yield r"The identity defines it. Its rows have"
    margins = []
    for i, row in enumerate(matrix):
        margin = gmpy2.mpq(2 * row[i] - np.abs(row).sum())
        shown = latex.scientific(brief.bound(margin, False, 3))
        margins.append(rf"{_symbol(i)}\colon\ q_{{ii}} - \sum_{{j \ne i}} |q_{{ij}}| \ge {shown}")
    yield from _paragraphs(margins)


def _lower(claim: Any, bound: Any) -> Iterator[str]:
    def vector(entries: Sequence[Scalar]) -> str:
        return "(" + ",\\allowbreak\n  ".join(map(_number, entries)) + ")"

    yield rf"\noindent\textbf{{Lower bound.}} In $\mathbf{{R}}^{{{len(bound.y0)}}}$ take"
    yield r"$y_\star = 0$, and let $Ty_k = y_k - r_k$ for"
    vectors = [bound.y0, *bound.residuals]
    yield from _paragraphs([f"{_symbol(i)} = {vector(v)}" for i, v in enumerate(vectors)])
    last = _point(len(claim.H) + 1)
    yield rf"Every two of $y_\star, y_0, \dots, {last}$ satisfy the inequality of the class,"
    if claim.epsilon:
        over = "" if claim.gamma == 1 else r"/\gamma"
        yield r"and equal points have equal images. Lift each $x$ to"
        yield rf"$(x, \sqrt{{\varepsilon/2}}\, e_x{over})$,"
        yield r"with orthonormal $e_x$. The values are Lipschitz on the lifted points,"
    yield r"so by Kirszbraun's theorem they extend to an operator of the class. It has"
    radius = r", \quad \|d\| \le 1" if claim.epsilon else r"\,\|d\|^2"
    yield from _paragraphs([rf"{_measure(claim)} \ge {_number(bound.value)}{radius} ."])
