"""The linear system of an interior-point step, which is where the time and the memory go.

For inequalities u_iᵀ G v_i its matrix is ½ [(UUᵀ) ∘ (VVᵀ) + (UVᵀ) ∘ (VUᵀ)] plus a diagonal.
"""

import contextlib

import numpy as np
from scipy.linalg import blas, lapack

from pepit_hinv.sdp import threads
from pepit_hinv.sdp.program import Array

_BLOCK = 128  # products of this many rows stay in the cache
_PANEL, _MOST_AT_ONCE = 256, 4000
#: With fewer rows more threads gain little, and on a busy machine they lose much.
_LEAST_SHARED = 4000
#: Relative additions to the diagonal, tried in turn until the factorisation goes through.
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-9)


def twice_inner(u: Array, v: Array, U: Array, V: Array) -> Array:
    """Twice the inner products of the symmetric parts of u_i v_iᵀ and U_j V_jᵀ."""
    straight, crossed = u @ U.T, u @ V.T
    straight *= v @ V.T
    crossed *= v @ U.T
    straight += crossed
    return np.asarray(straight)


class NewtonSystem:
    """Room for the matrix of m inequalities, which holds its Cholesky factor in the end."""

    def __init__(self, m: int) -> None:
        self._upper = np.zeros((m, m))  # LAPACK reads it as the lower triangle of the transpose

    def factorise(self, U: Array, V: Array, diagonal: Array) -> None:
        """Raises `LinAlgError` if the matrix is too nearly singular."""
        for shift in _SHIFTS:
            self._fill(U * 0.5**0.5, V)
            on_diagonal = self._upper.reshape(-1)[:: len(U) + 1]
            on_diagonal += shift * on_diagonal + diagonal
            if self._cholesky():
                return
        raise np.linalg.LinAlgError("The Newton system is singular.")

    def solve(self, right: Array) -> Array:
        half = blas.dtrsv(self._upper.T, right, lower=1)
        return np.asarray(blas.dtrsv(self._upper.T, half, lower=1, trans=1))

    def whitened(self, columns: Array) -> Array:
        """Columns whose squared norms are xᵀ M⁻¹ x, for the given columns x."""
        return np.asarray(blas.dtrsm(1.0, self._upper.T, columns, lower=1))

    def _fill(self, U: Array, V: Array) -> None:
        for i in range(0, len(U), _BLOCK):
            rows = slice(i, i + _BLOCK)
            for j in range(i, len(U), 4 * _BLOCK):
                span = slice(j, j + 4 * _BLOCK)
                self._upper[rows, span] = twice_inner(U[rows], V[rows], U[span], V[span])

    def _cholesky(self) -> bool:
        R = self._upper
        if len(R) <= _MOST_AT_ONCE:
            return not lapack.dpotrf(R.T, lower=1, clean=0, overwrite_a=1)[1]
        # One call of LAPACK could take seconds, during which Ctrl-C would wait.
        for i in range(0, len(R), _PANEL):
            rows = slice(i, i + _PANEL)
            with threads.as_before() if len(R) >= _LEAST_SHARED else contextlib.nullcontext():
                panel = R[rows, i:] - R[:i, rows].T @ R[:i, i:]
            corner, failed = lapack.dpotrf(panel[:, :_PANEL].T, lower=1)
            if failed:
                return False
            R[rows, i:] = blas.dtrsm(1.0, corner, panel.T, side=1, lower=1, trans_a=1).T
            R[rows, rows] = corner.T
        return True
