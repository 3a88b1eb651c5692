"""`Method`: a fixed-step method, given by its matrix H."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.formats import brief, notebook
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector, matrix_steps
from pepit_hinv.theory import matrices, numbers, recognition
from pepit_hinv.theory.certificates import certificates_of
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array, Number


class Method:
    """The method y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j), for k = 0…N−2.

    `rows` is H, as a square matrix or as its lower triangle. Integers, `Fraction`, SymPy
    rationals and "p/q" strings make an exact method. Any float or decimal makes a floating-point
    method, which is judged to 1e-9.

    >>> Method([["1/2"], ["-1/6", "2/3"]]).rho
    Fraction(8, 3)

    Subclasses build their values when asked, by overriding `_matrix` and what else they know.
    """

    def __init__(self, rows: Rows, name: str | None = None) -> None:
        self._given = matrices.from_rows(rows)
        N = len(self._given) + 1
        exact = all(map(numbers.is_rational, self._given.flat))
        self._identify(N, f"custom:{N}" if name is None else str(name), exact)

    def _identify(self, N: int, name: str, exact: bool = True) -> None:
        self._N, self._is_exact = N, exact
        self.name = name

    @property
    def N(self) -> int:
        """The number of operator evaluations."""
        return self._N

    @property
    def is_exact(self) -> bool:
        return self._is_exact

    def _matrix(self, exact: bool) -> Array:
        """H in floats, or in rationals with each decimal as it is spelled."""
        if not exact:
            return self._given.astype(float)
        return self._given if self.is_exact else matrices.spelled(self._given)

    @cached_property
    def _floats(self) -> Array:
        H = self._matrix(exact=False) + 0.0  # turns −0.0 to 0.0
        H.flags.writeable = False
        return H

    @cached_property
    def _rationals(self) -> Array:
        return self._matrix(exact=True)

    @cached_property
    def _fractions(self) -> list[list[Fraction]]:
        return cast(list[list[Fraction]], matrices.to_rows(self._rationals))

    def _native(self) -> Array:
        """H in the arithmetic in which the method is judged."""
        return self._rationals if self.is_exact else self.H

    def _in_floats(self) -> Method:
        return Method(self.H, self.name)

    @property
    def H(self) -> Array:
        """The (N−1)×(N−1) matrix, as read-only floats."""
        return self._floats

    @property
    def H_exact(self) -> list[list[Fraction]] | None:
        """The rows of the lower triangle, or None for a floating-point method.

        Raises `TooLargeError` where the exact numbers would explode.
        """
        return [list(row) for row in self._fractions] if self.is_exact else None

    def _find_certificates(self, exact: bool) -> Certificates | None:
        return certificates_of(self._rationals if exact else self.H)

    @cached_property
    def _certificates(self) -> tuple[Certificates | None, bool]:
        """The certificates, and whether they were found exactly."""
        if self.is_exact:
            try:
                return self._find_certificates(exact=True), True
            except TooLargeError:
                pass
        return self._find_certificates(exact=False), False

    @property
    def certificates(self) -> dict[tuple[int, int], Number] | None:
        """{(k, j): λ*_{k,j}} for the nonzero ones, or None if H is not invariant.

        They are `Fraction` for an exact method, unless those would explode, and else floats.
        """
        found, _ = self._certificates
        return None if found is None else {pair: numbers.public(v) for pair, v in found.items()}

    @property
    def is_optimal(self) -> bool:
        """Whether H is invariant with no negative certificate, so that its worst case is 4/N²."""
        found, exactly = self._certificates
        optimal = recognition.proves_optimal(found)
        if optimal and self.is_exact and not exactly:
            raise TooLargeError(
                f"This H is optimal to {limits.TOLERANCE:g}, but too large to be judged exactly. "
                "Method(method.H) is the same method in floating point."
            )
        return optimal

    @property
    def rho(self) -> Number | None:
        """ρ = Σ λ*, the sensitivity to violated nonexpansiveness; None if not optimal."""
        if not self.is_optimal:
            return None
        found, exactly = self._certificates
        return numbers.public(sum((found or {}).values(), numbers.ratio(0, 1, exactly)))

    @property
    def diagram(self) -> Diagram | None:
        """The arc diagram if the method is a vertex, and else None."""
        if not self.is_optimal:
            return None
        return recognition.diagram_of(self.N, self._certificates[0] or {})

    @property
    def checkpoints(self) -> list[int]:
        """Each c for which y_{c−1} has the optimal guarantee 4R²/c². N is one if H is optimal."""
        if diagram := self.diagram:
            return diagram.checkpoints
        try:
            earlier = recognition.earlier_checkpoints(self._native())
        except TooLargeError:
            earlier = recognition.earlier_checkpoints(self.H)
        return earlier + [self.N] * self.is_optimal

    def renamed(self, name: str) -> Method:
        """The same method under another name, for tables and plots."""
        twin = copy.copy(self)
        twin.name = str(name)
        return twin

    def dual(self) -> Method:
        """The H-dual, whose matrix is H reflected in its antidiagonal."""
        return Dual(self)

    def _steps(self, y0: Vector, ratio: Ratio) -> Steps:
        """The method's recurrence. It may go on past y_{N−1}."""
        if ratio is Fraction:
            return matrix_steps(y0, numbers.public_array(self._rationals))
        return matrix_steps(y0, self.H)

    def iterates(self, T: Any, y0: Vector, *, exact: bool = False) -> list[Vector]:
        """y_0 … y_{N−1}, for which T is evaluated at all but the last.

        T is a PEPit operator or any callable, and the vectors are anything with `+`, `-` and
        scalar `*`. The scalars are floats, or `Fraction` with `exact`, which PEPit's points
        do not take.
        """
        # Calling a PEPit operator would give its function value, not its image.
        apply: Callable[[Vector], Vector] = getattr(T, "gradient", T)
        if isinstance(T, type) or not callable(apply):
            raise InputError(f"T must be a declared PEPit operator or a callable, not {T!r}.")
        steps = self._steps(y0, Fraction if exact else operator.truediv)
        points = [next(steps)]
        while len(points) < self.N:
            y = points[-1]
            image = apply(y.copy() if isinstance(y, np.ndarray) else y)  # T may work in place
            if image is None:
                raise InputError(f"At step {len(points) - 1}, T returned None.")
            points.append(steps.send(image))
        return points

    def __eq__(self, other: object) -> bool:
        """Two methods are equal when their matrices are; as floats, if either is not exact."""
        if not isinstance(other, Method):
            return NotImplemented
        if self.N != other.N:
            return False
        if self.is_exact and other.is_exact:
            return bool((self._rationals == other._rationals).all())
        return bool((self.H == other.H).all())

    def __hash__(self) -> int:
        return hash(self.N)

    def __repr__(self) -> str:
        return f"<Method {brief.name(self.name)}, N={self.N}>"

    def _repr_html_(self) -> str:
        return notebook.method_html(describe(self, whole=False))


class Dual(Method):
    """The H-dual of a method."""

    def __init__(self, primal: Method) -> None:
        self._primal = primal
        self._identify(primal.N, f"dual:{primal.name}", primal.is_exact)

    def _matrix(self, exact: bool) -> Array:
        return matrices.h_dual(self._primal._rationals if exact else self._primal.H)

    def dual(self) -> Method:
        return self._primal
