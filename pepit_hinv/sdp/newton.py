"""The linear system of an interior-point step, which is where the time and the memory go.

For inequalities u_iᵀ G v_i its matrix, the Schur complement, is ½ [(UUᵀ) ∘ (VVᵀ) + (UVᵀ) ∘ (VUᵀ)]
plus a diagonal.
"""

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from pepit_hinv.sdp import threads
from pepit_hinv.sdp.program import Array

#: The matrix is formed in blocks of this height and width, whose products stay in the cache.
_BLOCK_HEIGHT = 96
_BLOCK_WIDTH = 192
#: A larger matrix is factorised in panels of so many rows. One call of LAPACK would take seconds,
#: during which Ctrl-C would wait. It is also where more threads start to pay.
_MOST_AT_ONCE = 4000
_PANEL = 256
#: Relative additions to the diagonal, tried in turn until the factorisation goes through.
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-9)


def twice_inner(u: Array, v: Array, U: Array, V: Array) -> Array:
    """Return twice the inner products of the symmetric parts of u_i v_iᵀ and U_j V_jᵀ."""
    straight = u @ U.T
    straight *= v @ V.T
    crossed = u @ V.T
    crossed *= v @ U.T
    straight += crossed
    return np.asarray(straight)


class NewtonSystem:
    """Room for the matrix of m inequalities, which holds its Cholesky factor in the end.

    If `single`, it works in single precision, which takes half the time. That lasts until a
    factorisation fails or `use_double` is called.
    """

    def __init__(self, m: int, single: bool = False) -> None:
        self._allocate(m, np.float32 if single else np.float64)

    def _allocate(self, m: int, dtype: type) -> None:
        # LAPACK reads it as the lower triangle of the transpose.
        self._upper: Array = np.zeros((m, m), dtype)
        self._potrf = get_lapack_funcs("potrf", dtype=dtype)
        self._trsv, self._trsm = get_blas_funcs(("trsv", "trsm"), dtype=dtype)

    @property
    def is_single(self) -> bool:
        """Whether it still works in single precision."""
        return bool(self._upper.dtype == np.float32)

    def use_double(self) -> None:
        """Work in double precision from now on. The matrix must then be factorised again."""
        if self.is_single:
            self._allocate(len(self._upper), np.float64)

    def factorise(self, U: Array, V: Array, diagonal: Array) -> None:
        """Form and factorise the matrix, or raise `LinAlgError` if it is too nearly singular."""
        if self.is_single and self._factorised(U, V, diagonal, shift=0):
            return
        self.use_double()
        if not any(self._factorised(U, V, diagonal, shift) for shift in _SHIFTS):
            raise np.linalg.LinAlgError("The Newton system is singular.")

    def solve(self, right: Array) -> Array:
        """Return M⁻¹ right, for the matrix M that was factorised."""
        half = self._trsv(self._upper.T, right, lower=1)
        return np.asarray(self._trsv(self._upper.T, half, lower=1, trans=1), dtype=float)

    def whitened(self, columns: Array) -> Array:
        """Return columns whose squared norms are xᵀ M⁻¹ x, for the given columns x."""
        return np.asarray(self._trsm(1.0, self._upper.T, columns, lower=1))

    def _factorised(self, U: Array, V: Array, diagonal: Array, shift: float) -> bool:
        dtype = self._upper.dtype
        self._fill((U * 0.5**0.5).astype(dtype, copy=False), V.astype(dtype, copy=False))
        on_diagonal = self._upper.reshape(-1)[:: len(U) + 1]
        on_diagonal += shift * on_diagonal + diagonal
        if len(U) > _MOST_AT_ONCE:
            factorised = self._cholesky_in_panels()
        else:
            _, failed = self._potrf(self._upper.T, lower=1, clean=0, overwrite_a=1)
            factorised = not failed
        return factorised and bool(np.isfinite(on_diagonal).all())

    def _fill(self, U: Array, V: Array) -> None:
        for i in range(0, len(U), _BLOCK_HEIGHT):
            rows = slice(i, i + _BLOCK_HEIGHT)
            for j in range(i, len(U), _BLOCK_WIDTH):
                columns = slice(j, j + _BLOCK_WIDTH)
                self._upper[rows, columns] = twice_inner(U[rows], V[rows], U[columns], V[columns])

    def _cholesky_in_panels(self) -> bool:
        R = self._upper
        for i in range(0, len(R), _PANEL):
            rows = slice(i, i + _PANEL)
            with threads.as_before():
                panel = R[rows, i:] - R[:i, rows].T @ R[:i, i:]
            corner, failed = self._potrf(panel[:, :_PANEL].T, lower=1)
            if failed:
                return False
            R[rows, i:] = self._trsm(1.0, corner, panel.T, side=1, lower=1, trans_a=1).T
            R[rows, rows] = corner.T
        return True
