"""The paper's own formulas, through the Q-functions, in rationals only.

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
    """Q(m, ·) for m = 1…N−1, by Q(m+1, j) = Σ_k Q(m, k) Σ_{j ≤ l < k} h_{l,j}."""
    L = matrices.cumulative(H)
    row = L[-1, :-1]
    for size in range(len(H), 0, -1):
        yield row
        limits.require_exact_work(len(H) ** 2 * (len(H) - size + 1), numbers.bit_length(row))
        row = row @ L[:size, : size - 1]


def invariants(H: Array, gamma: Scalar = 1) -> Iterator[tuple[Scalar, Scalar]]:
    """For m = 1…N−1, the sum Σ_j Q(m, j) of an exact H and its due.

    That is the mean of binom(k, m) over k < N, weighted by γ^(−2k): binom(N, m+1)/N at γ = 1.
    """
    N = len(H) + 1
    weights = [numbers.spelled(gamma) ** (-2 * k) for k in range(N)]
    for m, row in enumerate(_q_rows(H), 1):
        yield row.sum(), sum(comb(k, m) * weights[k] for k in range(m, N)) / sum(weights)


def q_functions(H: Rows) -> dict[tuple[int, int], Number]:
    """Q(m, j; H), with decimals taken as the rationals that they spell."""
    rows = _q_rows(matrices.spelled(matrices.from_rows(H)))
    return {
        (m, j): numbers.public(q) for m, row in enumerate(rows, 1) for j, q in enumerate(row, 1)
    }


def is_invariant(H: Rows) -> bool:
    """Whether Σ_j Q(m, j; H) = binom(N, m+1)/N holds exactly for m = 1…N−1."""
    return all(has == due for has, due in invariants(matrices.spelled(matrices.from_rows(H))))


def _checked(Q: Profile) -> tuple[int, Profile]:
    N = (1 + isqrt(1 + 8 * len(Q))) // 2
    if set(Q) != {(m, j) for j in range(1, N) for m in range(1, N - j + 1)}:
        raise InputError("Q must hold Q(m, j) for every m, j ≥ 1 with m + j ≤ N, and no more.")
    limits.require_exact_work(N**4 / 4, bits=1)
    return N, {key: numbers.spelled(numbers.named_number(Q[key], f"Q{key}")) for key in Q}


def certificates_from_q(Q: Profile) -> dict[tuple[int, int], Number]:
    """The nonzero λ*_{k,j} = N Σ_{l,m} (−1)^{l+m−1} binom(l+m, m) Q(l, j) Q(m, k).

    The sum for k = N has the one term m = 0, with Q(0, N) = 1.
    """
    N, q = _checked(Q)
    found = {}
    for j in range(1, N):
        inner = [
            sum((-1) ** (i + m - 1) * comb(i + m, m) * q[i, j] for i in range(1, N - j + 1))
            for m in range(N - j)
        ]
        for k in range(j + 1, N):
            found[k, j] = N * sum(inner[m] * q[m, k] for m in range(1, N - k + 1))
        found[N, j] = N * inner[0]
    return {pair: numbers.public(value) for pair, value in found.items() if value}


def h_from_q(Q: Profile) -> list[list[Number]]:
    """The rows of the H with these Q-functions: the paper's Meta Algorithm 1."""
    N, q = _checked(Q)
    if not all(q[N - j, j] for j in range(1, N)):
        raise InputError("H is determined only when every Q(N−j, j) is nonzero.")
    H = numbers.zeros((N - 1, N - 1), exact=True)
    for j in range(1, N):
        sums = {j - 1: mpq(0)}  # sums[i] = h_{j,j} + … + h_{i,j}
        for i in range(j, N - 1):
            known = sum(sums[k - 1] * q[N - i - 1, k] for k in range(j + 1, i + 1))
            sums[i] = (q[N - i, j] - known) / q[N - i - 1, i + 1]
        sums[N - 1] = q[1, j]
        H[j - 1 :, j - 1] = np.diff(list(sums.values()))
    return matrices.to_rows(H)


def q_from_diagram(diagram: Diagram | Iterable[int]) -> dict[tuple[int, int], Number]:
    """The Q-functions of the vertex with this diagram: the paper's Meta Algorithm 3."""
    diagram = diagram if isinstance(diagram, Diagram) else Diagram(diagram)
    N = diagram.N
    limits.require_exact_work(4 * N**4, bits=1)
    S = np.array([[mpq((-1) ** (a + b) * comb(a + b + 1, a)) for b in range(N)] for a in range(N)])
    L = numbers.zeros((N, N), exact=True)  # row N−j holds v_j, after a zero
    L[0, 0] = mpq(1)
    for j in range(N - 1, 0, -1):
        size = N - j
        target = numbers.zeros(size, exact=True)
        target[N - diagram.arcs[j - 1]] = mpq(1)
        u = solve(L[:size, :size] @ S[:size, :size], target)
        L[size, 1 : size + 1] = u / u[-1]
        limits.require_exact_work(N**4 / 4, numbers.bit_length(L[size]))
    scales = solve(L.T, np.array([mpq(comb(N, m), N) for m in range(1, N + 1)]))
    return {
        (m, j): numbers.public(scales[N - j] * L[N - j, m])
        for j in range(1, N)
        for m in range(1, N - j + 1)
    }
