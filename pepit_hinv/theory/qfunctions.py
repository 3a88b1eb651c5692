"""The paper's own formulas, through its Q-functions, in rationals only.

They are alternating sums of binomials, which floats cannot evaluate past N of about 16. The
package computes with other formulas, and these are the independent check on them.
"""

from collections.abc import Iterable, Iterator, Mapping
from math import comb, isqrt
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.linalg import solve
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array, Number, Scalar

#: {(m, j): Q(m, j)} for m, j ≥ 1 and m + j ≤ N.
Profile: TypeAlias = Mapping[tuple[int, int], Any]


def _q_rows(H: Array) -> Iterator[Array]:
    """Yield Q(m, ·) for m = 1…N−1. It is the last row of L^m, without its trailing zeros."""
    N = len(H) + 1
    L = matrices.cumulative(H)
    row = L[-1, :-1]
    for m in range(1, N):
        yield row
        limits.require_exact_work(len(H) ** 2 * m, numbers.bit_length(row))
        row = row @ L[: N - m, : N - m - 1]


def invariants(H: Array, gamma: Scalar = 1) -> Iterator[tuple[Scalar, Scalar]]:
    """Yield, for m = 1…N−1, the sum Σ_j Q(m, j) of an exact H and the value that invariance needs.

    That value is the mean of binom(k, m) over k < N with the weights γ^(−2k). At γ = 1 it is
    binom(N, m+1)/N.
    """
    N = len(H) + 1
    weights = [numbers.spelled(gamma) ** (-2 * k) for k in range(N)]
    for m, row in enumerate(_q_rows(H), 1):
        required = sum(comb(k, m) * weights[k] for k in range(m, N)) / sum(weights)
        yield row.sum(), required


def q_functions(H: Rows) -> dict[tuple[int, int], Number]:
    """Evaluate the paper's Q-functions of a matrix H, exactly.

    Q(m, j) is a sum of products of m entries of H. The first entry is from column j, and each
    further entry is from a column whose number is above that of the previous entry's row.

    Parameters
    ----------
    H : rows of numbers
        A square matrix or its lower triangle. A decimal is taken as the rational that it spells.

    Returns
    -------
    dict
        Q(m, j) as a ``Fraction`` at the key (m, j), for all m, j ≥ 1 with m + j ≤ N.

    Raises
    ------
    InputError
        If H is not a lower triangular matrix of finite numbers.
    TooLargeError
        If the exact arithmetic would take too long.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.q_functions([["1/2"], ["-1/6", "2/3"]])
    {(1, 1): Fraction(1, 3), (1, 2): Fraction(2, 3), (2, 1): Fraction(1, 3)}
    """
    rationals = matrices.spelled(matrices.from_rows(H))
    Q = {}
    for m, row in enumerate(_q_rows(rationals), 1):
        for j, value in enumerate(row, 1):
            Q[m, j] = numbers.public(value)
    return Q


def is_invariant(H: Rows) -> bool:
    """Test exactly whether H meets the equalities that every optimal method meets at γ = 1.

    Parameters
    ----------
    H : rows of numbers
        A square matrix or its lower triangle. A decimal is taken as the rational that it spells.

    Returns
    -------
    bool
        Whether the sum of Q(m, j) over j is binom(N, m+1)/N for every m = 1…N−1.

    Raises
    ------
    InputError
        If H is not a lower triangular matrix of finite numbers.
    TooLargeError
        If the exact arithmetic would take too long.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.is_invariant(ph.ohm(4).H_exact), ph.theory.is_invariant(ph.km(4).H_exact)
    (True, False)
    """
    rationals = matrices.spelled(matrices.from_rows(H))
    return all(actual == required for actual, required in invariants(rationals))


def _checked(Q: Profile) -> tuple[int, Profile]:
    """Return N, and a user's Q in rationals."""
    N = (1 + isqrt(1 + 8 * len(Q))) // 2  # Q has N(N − 1)/2 values
    if set(Q) != {(m, j) for j in range(1, N) for m in range(1, N - j + 1)}:
        raise InputError("Q must hold Q(m, j) for every m, j ≥ 1 with m + j ≤ N, and no more.")
    limits.require_exact_work(N**4 / 4, bits=1)
    return N, {key: numbers.spelled(numbers.named_number(Q[key], f"Q{key}")) for key in Q}


def certificates_from_q(Q: Profile) -> dict[tuple[int, int], Number]:
    """Compute the certificates of an invariant H at γ = 1 by the paper's formula, exactly.

    The certificate of (k, j) is N Σ (−1)^(l+m−1) binom(l+m, m) Q(l, j) Q(m, k), summed over l and
    m. For k = N the sum has only the terms with m = 0, where Q(0, N) = 1.

    Parameters
    ----------
    Q : dict
        The Q-functions, as ``q_functions`` or ``q_from_diagram`` gives them.

    Returns
    -------
    dict
        The nonzero certificates as ``Fraction``, by their pairs (k, j).

    Raises
    ------
    InputError
        If Q has a missing or extra key, or a value that is not a finite number.
    TooLargeError
        If the exact arithmetic would take too long.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.certificates_from_q(ph.theory.q_functions(ph.ohm(3).H_exact))
    {(2, 1): Fraction(2, 3), (3, 2): Fraction(2, 1)}
    """
    N, q = _checked(Q)
    found = {}
    for j in range(1, N):
        # The sum over l does not depend on k.
        inner_sums = [
            sum((-1) ** (i + m - 1) * comb(i + m, m) * q[i, j] for i in range(1, N - j + 1))
            for m in range(N - j)
        ]
        for k in range(j + 1, N):
            found[k, j] = N * sum(inner_sums[m] * q[m, k] for m in range(1, N - k + 1))
        found[N, j] = N * inner_sums[0]
    return {pair: numbers.public(value) for pair, value in found.items() if value}


def h_from_q(Q: Profile) -> list[list[Number]]:
    """Recover H from its Q-functions, exactly. This is the paper's Meta Algorithm 1.

    Parameters
    ----------
    Q : dict
        The Q-functions, as ``q_functions`` or ``q_from_diagram`` gives them.

    Returns
    -------
    list of list of Fraction
        The rows of the lower triangle of H.

    Raises
    ------
    InputError
        If Q has a missing or extra key, a value that is not a finite number, or a zero among the
        Q(N − j, j), in which case it does not determine H.
    TooLargeError
        If the exact arithmetic would take too long.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.h_from_q({(1, 1): "1/3", (1, 2): "2/3", (2, 1): "1/3"})
    [[Fraction(1, 2)], [Fraction(-1, 6), Fraction(2, 3)]]
    """
    N, q = _checked(Q)
    if not all(q[N - j, j] for j in range(1, N)):
        raise InputError("H is determined only when every Q(N−j, j) is nonzero.")
    H = numbers.zeros((N - 1, N - 1), exact=True)
    for j in range(1, N):
        partial_sums = {j - 1: mpq(0)}  # at i, the sum h_{j,j} + … + h_{i,j} down column j
        for i in range(j, N - 1):
            known = sum(partial_sums[k - 1] * q[N - i - 1, k] for k in range(j + 1, i + 1))
            partial_sums[i] = (q[N - i, j] - known) / q[N - i - 1, i + 1]
        partial_sums[N - 1] = q[1, j]
        H[j - 1 :, j - 1] = np.diff(list(partial_sums.values()))
    return matrices.to_rows(H)


def q_from_diagram(diagram: Diagram | Iterable[int]) -> dict[tuple[int, int], Number]:
    """Find the Q-functions of a vertex at γ = 1, exactly. This is the paper's Meta Algorithm 3.

    Parameters
    ----------
    diagram : Diagram or sequence of int
        The vertex's diagram, or its arcs k(1), …, k(N−1).

    Returns
    -------
    dict
        Q(m, j) as a ``Fraction`` at the key (m, j), for all m, j ≥ 1 with m + j ≤ N.

    Raises
    ------
    InputError
        If the arcs are not those of a diagram.
    TooLargeError
        If the exact arithmetic would take too long.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> Q = ph.theory.q_from_diagram([3, 4, 4])
    >>> ph.theory.h_from_q(Q) == ph.vertex([3, 4, 4]).H_exact
    True
    """
    if not isinstance(diagram, Diagram):
        diagram = Diagram(diagram)
    N = diagram.N
    limits.require_exact_work(4 * N**4, bits=1)
    binomials = np.array(
        [[mpq((-1) ** (a + b) * comb(a + b + 1, a)) for b in range(N)] for a in range(N)]
    )
    # Row N − j is Q(0, j), …, Q(N − j, j) up to a scale. It is chosen so that k(j) is the only
    # later node with which j has a certificate.
    directions = numbers.zeros((N, N), exact=True)
    directions[0, 0] = mpq(1)
    for j in range(N - 1, 0, -1):
        size = N - j
        target = numbers.zeros(size, exact=True)
        target[N - diagram.arcs[j - 1]] = mpq(1)
        direction = solve(directions[:size, :size] @ binomials[:size, :size], target)
        directions[size, 1 : size + 1] = direction / direction[-1]
        limits.require_exact_work(N**4 / 4, numbers.bit_length(directions[size]))

    # Invariance fixes the scales.
    required_sums = np.array([mpq(comb(N, m + 1), N) for m in range(N)])
    scales = solve(directions.T, required_sums)
    return {
        (m, j): numbers.public(scales[N - j] * directions[N - j, m])
        for j in range(1, N)
        for m in range(1, N - j + 1)
    }
