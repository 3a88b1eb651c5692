"""The prover's view of a method: its inequalities as pairs of vectors, in rationals."""

import gmpy2
import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs.proof import LowerBound, UpperBound
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.numbers import Array, Scalar

_DIGITS = 12


def rounded(value: Scalar, up: bool) -> Scalar:
    """A positive rational to twelve digits, towards the side on which a bound stays true."""
    unit = mpq(10) ** (numbers.approximate(value).adjusted() + 1 - _DIGITS)
    return (-(-value // unit) if up else value // unit) * unit


class Inequalities:
    """Vectors are rows of coefficients on y_0 and the residuals of the distinct iterates.

    Nonexpansiveness between the nodes `pairs[i]` reads ⟨a[i], b[i]⟩ ≥ 0. Node 0 is y⋆ = 0.
    """

    def __init__(self, H: Array) -> None:
        self.rows = matrices.triangle(H)
        self.first, L = matrices.merged(H)
        self.distinct = sorted(set(self.first))
        self.size = len(self.distinct) + 1
        self.nodes = [0, *(k + 1 for k in self.distinct)]
        self.residuals = np.diag([0] + [1] * len(self.distinct)).astype(object) * mpq(1)
        self.points = numbers.zeros((self.size, self.size), exact=True)
        self.points[1:, 0] = mpq(1)
        self.points[1:, 1:] = -L[np.ix_(self.distinct, self.distinct)]
        self.last = self.distinct.index(self.first[-1]) + 1
        j, k = np.triu_indices(self.size, 1)
        self.pairs = list(zip(k.tolist(), j.tolist(), strict=True))

    def factors(self, k: int, j: int) -> tuple[Array, Array]:
        """a and b with ⟨a, b⟩ = ‖Δy‖² − ‖ΔTy‖², for the k-th and the j-th of `nodes`."""
        a = self.residuals[k] - self.residuals[j]
        return a, 2 * (self.points[k] - self.points[j]) - a

    def lower_bound(self, vectors: Array) -> LowerBound | None:
        """The bound that these values of the basis vectors give, if the checker accepts it."""
        y0, last = vectors[0], vectors[self.last]
        residuals = [list(vectors[self.distinct.index(k) + 1]) for k in self.first]
        bound = LowerBound(rounded(last @ last / (y0 @ y0), up=False), list(y0), residuals)
        return None if bound.fault(self.rows) else bound

    def upper_bound(
        self, value: Scalar, weights: dict[tuple[int, int], Scalar]
    ) -> UpperBound | None:
        """The bound that these weights give with room to spare, if the checker accepts it."""
        value = rounded(value, up=True)
        form = numbers.zeros((self.size, self.size), exact=True)
        form[0, 0], form[self.last, self.last] = value, mpq(-1)
        for (k, j), weight in weights.items():
            a, b = self.factors(k, j)
            form[[k, j]] -= np.outer(weight * a[[k, j]], b)
        multipliers = [(self.nodes[k], self.nodes[j], w) for (k, j), w in weights.items()]
        for bits in (128, 512, 4096):
            if (factor := _cholesky_below((form + form.T) / 2, bits)) is not None:
                squares = numbers.zeros((self.size, len(self.first) + 1), exact=True)
                squares[:, self.nodes] = factor
                bound = UpperBound(value, multipliers, squares.tolist())
                if not bound.fault(self.rows):
                    return bound
        return None


def _cholesky_below(form: Array, bits: int) -> Array | None:
    """Rational rows whose squares fall short of the form by a little on its diagonal.

    That little outweighs the rounding, which is how the checker knows that the rest is positive.
    """
    with gmpy2.context(precision=bits):
        rest = np.frompyfunc(gmpy2.mpfr, 1, 1)(form)
        rest[np.diag_indices(len(form))] -= abs(min(rest.diagonal())) / 2 ** (bits // 2)
        factor = numbers.zeros(form.shape, exact=True)
        for i in range(len(form)):
            if rest[i, i] <= 0:
                return None
            row = rest[i, i:] / gmpy2.sqrt(rest[i, i])
            rest[i:, i:] -= np.outer(row, row)
            factor[i, i:] = [mpq(x) for x in row]
    return factor
