"""The optimal method whose certificates are positive on given pairs, built stably.

The method is found from a lower triangular T and its inverse C, column by column from the right.
That loop never subtracts, so it is as good in floats as in rationals. docs/mathematics.md has it.
For γ < 1 both are scaled so that only positive powers of γ arise, which may safely underflow.
"""

import functools
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar

#: {(k, j): λ*_{k,j}} for the nonzero certificates, with 1 ≤ j < k ≤ N.
Certificates: TypeAlias = dict[tuple[int, int], Scalar]


def count_nodes(certificates: Mapping[tuple[int, int], Scalar]) -> int:
    """N, from an invariant method's nonzero certificates, of which one always reaches node N."""
    if not isinstance(certificates, Mapping):
        raise InputError(
            f"Expected method.certificates, not {type(certificates).__name__}. "
            "A method that is not invariant has none."
        )
    return max((k for k, _ in certificates), default=1)


class Construction:
    """The factors of the method in which node j mixes the nodes k > j with `weights[j−1][k]`."""

    def __init__(
        self, weights: Sequence[Mapping[int, Scalar]], exact: bool, gamma: Scalar = 1
    ) -> None:
        N, gamma = len(weights) + 1, numbers.converted(gamma, exact)
        limits.require_size(N, limits.MAX_DENSE_N, "the construction of a method")
        if exact:
            limits.require_exact_work(N**3 * 4, bits=1)
            classes.require_powers(N, gamma, N**3)
        fading = np.array([gamma ** (2 * distance) for distance in range(1, N)])
        T, C = numbers.zeros((N, N), exact), numbers.zeros((N, N), exact)
        for factor in (T, C):
            np.fill_diagonal(factor, numbers.ratio(1, 1, exact))
        totals = [0] * (N - 1)
        for j in range(N - 1, 0, -1):
            d = functools.reduce(np.add, (w * C[k - 1, j:] for k, w in weights[j - 1].items()))
            totals[j - 1] = d.sum()
            d *= fading[: N - j] / totals[j - 1]
            if exact and N > 12:
                limits.require_exact_work(N**3, numbers.bit_length(d))
            T[j:, j - 1] = -d
            C[j:, j - 1] = _lower_times(C[j:, j:], d)
        self._weights, self._totals, self._T, self._C = weights, totals, T, C
        self._s, self._gamma = C.sum(axis=1), gamma

    @classmethod
    def of(cls, diagram: Diagram, exact: bool, gamma: Scalar = 1) -> "Construction":
        return cls([{k: 1} for k in diagram.arcs], exact, gamma)

    def certificates(self) -> Certificates:
        """λ*_{k,j} = w_{k,j} γ^(N−2j) s_k s_j / (s_N σ_j): an entry of TᵀT, with no subtraction."""
        s, N, gamma = self._s, len(self._s), self._gamma
        classes.require_float_range(N, gamma)
        last = classes.geometric_sum(N, gamma**2)
        return {
            (k, j): w * s[k - 1] * s[j - 1] / (last * self._totals[j - 1]) * gamma ** (N - 2 * j)
            for j, mixed in enumerate(self._weights, 1)
            for k, w in mixed.items()
        }

    def matrix(self) -> Array:
        """H, from the differences of the rows of S⁻¹ C (J − I) T S."""
        # (J − I) T is T's column sums less its tails. Left out, a column's sum changes no
        # difference, and the entries far from the diagonal keep their digits.
        T, s = self._T, self._s
        zero, lower = 0 * s[0], np.tri(len(s), dtype=bool)
        tails = np.cumsum(T[::-1], axis=0)[::-1]
        A = _lower_times(self._C, np.where(lower.T, zero, -tails))
        if self._gamma != 1:  # else the sums are zero
            A -= np.cumsum(self._C, axis=1) * tails[0]
        H = np.diff(A * s / s[:, None], axis=0)[:, :-1]
        return np.asarray(np.where(lower[1:, 1:], H, zero))


def _lower_times(lower: Array, other: Array) -> Array:
    """A product of lower triangular matrices, or of one and a vector. Rationals skip the zeros."""
    if not numbers.is_exact(lower):
        return np.asarray(lower @ other)
    product = other.copy()
    for k in range(1, len(lower)):
        if other.ndim == 1:
            product[k] = lower[k, : k + 1] @ other[: k + 1]
        else:
            product[k, : k + 1] = lower[k, : k + 1] @ other[: k + 1, : k + 1]
    return product
