"""The optimal method whose certificates are positive on given pairs of nodes, built stably.

A triangular matrix F̃ and its inverse C̃ are filled in column by column, from the right. That loop
never subtracts, so it is as good in floats as in rationals. docs/contractions.md proves that the
result is optimal, and docs/algorithms.md derives the formulas in the scaling that is used here.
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

#: Up to this N the rationals are not measured as they grow, which would slow down a sweep.
_SMALL_N = 12


def count_nodes(certificates: Mapping[tuple[int, int], Scalar]) -> int:
    """Return N from an invariant method's nonzero certificates. One of them always reaches N."""
    if not isinstance(certificates, Mapping):
        raise InputError(
            f"Expected method.certificates, not {type(certificates).__name__}. "
            "A method that is not invariant has none."
        )
    return max((k for k, _ in certificates), default=1)


def pairs_below_diagonal(marked: Array) -> list[tuple[int, int]]:
    """Return the nodes (k, j) with k > j at which a boolean matrix is true, ordered by j."""
    positions = np.argwhere(np.triu(marked.T, 1)).tolist()
    return [(row + 1, column + 1) for column, row in positions]


class Construction:
    """The optimal method in which node j is joined to each later node k in `weights[j−1]`.

    `weights[j−1]` is {k: a positive weight}, and `exact` chooses rationals or floats. The entry
    (k, j) of both triangular matrices is stored times γ^(k−j). Then only positive powers of γ
    arise, which may safely underflow.
    """

    def __init__(
        self, weights: Sequence[Mapping[int, Scalar]], exact: bool, gamma: Scalar = 1
    ) -> None:
        N = len(weights) + 1
        gamma = numbers.converted(gamma, exact)
        limits.require_size(N, limits.MAX_DENSE_N, "the construction of a method")
        if exact:
            limits.require_exact_work(4 * N**3, bits=1)
            classes.require_powers(N, gamma, N**3)

        decay = np.array([gamma ** (2 * distance) for distance in range(1, N)])
        F = numbers.identity(N, exact)
        C = F.copy()
        totals = [0] * (N - 1)
        for j in range(N - 1, 0, -1):
            rows = (weight * C[k - 1, j:] for k, weight in weights[j - 1].items())
            column = functools.reduce(np.add, rows)
            totals[j - 1] = column.sum()
            column *= decay[: N - j] / totals[j - 1]
            if exact and N > _SMALL_N:
                limits.require_exact_work(N**3, numbers.bit_length(column))
            F[j:, j - 1] = -column
            C[j:, j - 1] = _times_vector(C[j:, j:], column)

        self._weights = weights
        self._gamma = gamma
        self._F = F
        self._C = C
        self._totals = totals  # σ_j
        self._scales = C.sum(axis=1)  # s_j

    @classmethod
    def of(cls, diagram: Diagram, exact: bool, gamma: Scalar = 1) -> "Construction":
        """Return the construction of the vertex with this diagram."""
        return cls([{k: 1} for k in diagram.arcs], exact, gamma)

    def certificates(self) -> Certificates:
        """Return λ*_{k,j} = weight · γ^(N−2j) s_k s_j/(s_N σ_j) for each joined pair."""
        scales = self._scales
        gamma = self._gamma
        N = len(scales)
        classes.require_float_range(N, gamma)
        last_scale = classes.geometric_sum(N, gamma**2)
        certificates = {}
        for j, joined in enumerate(self._weights, 1):
            divisor = last_scale * self._totals[j - 1]
            power = gamma ** (N - 2 * j)
            for k, weight in joined.items():
                certificates[k, j] = weight * scales[k - 1] * scales[j - 1] / divisor * power
        return certificates

    def matrix(self) -> Array:
        """Return H, the differences of the rows of L = diag(s)⁻¹ C̃ (J − I) F̃ diag(s)."""
        scales = self._scales
        zero = 0 * scales[0]
        lower = np.tri(len(scales), dtype=bool)
        # Below the diagonal, (J − I) F̃ is the sum of a column of F̃ less the tail of that column.
        # Treating the two apart lets the entries far from the diagonal keep their digits.
        tails = np.cumsum(self._F[::-1], axis=0)[::-1]
        unscaled = _times_lower(self._C, np.where(lower.T, zero, -tails))
        if self._gamma != 1:  # at γ = 1 the columns sum to zero
            # The sums' term is left short by a constant in each column of L, which H does not see.
            column_sums = tails[0]
            unscaled -= np.cumsum(self._C, axis=1) * column_sums
        H = np.diff(unscaled * scales / scales[:, None], axis=0)[:, :-1]
        return np.asarray(np.where(lower[1:, 1:], H, zero))


def _times_vector(lower: Array, vector: Array) -> Array:
    """Multiply a vector by a lower triangular matrix with a unit diagonal."""
    if not numbers.is_exact(lower):
        return np.asarray(lower @ vector)
    product = vector.copy()
    for k in range(1, len(lower)):  # rationals skip the zeros above the diagonal
        product[k] = lower[k, : k + 1] @ vector[: k + 1]
    return product


def _times_lower(left: Array, right: Array) -> Array:
    """Multiply two lower triangular matrices, of which the left has a unit diagonal."""
    if not numbers.is_exact(left):
        return np.asarray(left @ right)
    product = right.copy()
    for k in range(1, len(left)):  # rationals skip the zeros above the diagonal
        product[k, : k + 1] = left[k, : k + 1] @ right[: k + 1, : k + 1]
    return product
