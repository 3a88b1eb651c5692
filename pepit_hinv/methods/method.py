"""`Method`: the public face of a fixed-step method. The mathematics is in its `Scheme`."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

from pepit_hinv.display import brief, notebook
from pepit_hinv.errors import InputError
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.recurrence import Ratio, Vector, expendable
from pepit_hinv.methods.scheme import Dual, Given, Scheme
from pepit_hinv.theory import classes, matrices, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array, Number


class Method:
    """The method y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j), for k = 0…N−2.

    `rows` is H, as a square matrix or as its lower triangle. Integers, `Fraction`, SymPy
    rationals and "p/q" strings make an exact method. Any float or decimal makes a floating-point
    method, which is judged to 1e-9. `gamma`, by the same rule, is the class in which it is judged:
    the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.

    >>> Method([["1/2"], ["-1/6", "2/3"]]).rho
    Fraction(8, 3)
    """

    _primal: Method | None = None  # the method whose `dual` made this one
    _notes: tuple[str, ...] = ()

    def __init__(self, rows: Rows, name: str | None = None, gamma: Number | str = 1) -> None:
        self._scheme: Scheme = Given(rows, name, gamma)
        self.name = self._scheme.name

    @property
    def N(self) -> int:
        """The number of operator evaluations."""
        return self._scheme.N

    @property
    def gamma(self) -> Number:
        """The class in which the method is judged."""
        return numbers.public(self._scheme.gamma)

    @property
    def is_exact(self) -> bool:
        return self._scheme.is_exact

    @property
    def notes(self) -> list[str]:
        """What was passed over when the method was read or traced, each as a whole sentence."""
        return list(self._notes)

    @cached_property
    def _fractions(self) -> list[list[Fraction]]:
        return cast(list[list[Fraction]], matrices.to_rows(self._scheme.rationals))

    @property
    def H(self) -> Array:
        """The (N−1)×(N−1) matrix, as read-only floats."""
        return self._scheme.floats

    @property
    def H_exact(self) -> list[list[Fraction]] | None:
        """The rows of the lower triangle, or None for a floating-point method.

        Raises `TooLargeError` where the exact numbers would explode.
        """
        return [list(row) for row in self._fractions] if self.is_exact else None

    @property
    def certificates(self) -> dict[tuple[int, int], Number] | None:
        """{(k, j): λ*_{k,j}} for the nonzero ones, or None if H is not invariant.

        They are `Fraction` for an exact method, unless those would explode, and else floats.
        """
        found = self._scheme.judgement.certificates
        return None if found is None else {pair: numbers.public(v) for pair, v in found.items()}

    @property
    def is_optimal(self) -> bool:
        """Whether H is invariant with no negative certificate, so that no worst case is less."""
        return self._scheme.is_optimal

    @property
    def rho(self) -> Number | None:
        """ρ = Σ λ*, the sensitivity to violated nonexpansiveness; None if not optimal."""
        return self._scheme.rho

    @property
    def diagram(self) -> Diagram | None:
        """The arc diagram if the method is a vertex, and else None."""
        return self._scheme.diagram

    @property
    def checkpoints(self) -> list[int]:
        """Each c for which y_{c−1} is optimal for c evaluations. N is one if H is optimal."""
        return self._scheme.checkpoints

    def renamed(self, name: str) -> Method:
        """The same method under another name, for tables and plots."""
        twin = copy.copy(self)
        twin.name = str(name)
        return twin

    def in_class(self, gamma: Number | str) -> Method:
        """The same H under the same name, judged among the γ-contractions."""
        checked = classes.checked_gamma(gamma)
        if classes.same_class(checked, self._scheme.gamma):
            return self
        return method_of(self._scheme.in_class(checked)).renamed(self.name)

    def dual(self) -> Method:
        """The H-dual, whose matrix is H reflected in its antidiagonal."""
        if self._primal is not None:
            return self._primal
        scheme = self._scheme.dual()
        if scheme is self._scheme:
            return self
        dual = method_of(scheme)
        if isinstance(scheme, Dual):  # it goes by this method's name, which may be a new one
            dual.name, dual._primal = f"dual:{self.name}", self
        return dual

    def iterates(self, T: Any, y0: Vector, *, exact: bool = False) -> list[Vector]:
        """y_0 … y_{N−1}, for which T is evaluated at all but the last.

        T is a PEPit operator or any callable, and the vectors are anything with `+`, `-` and
        scalar `*`. The scalars are floats, or `Fraction` with `exact`, which PEPit's points
        do not take. T may work in place, or reuse its output.
        """
        # Calling a PEPit operator would give its function value, not its image.
        apply: Callable[[Vector], Vector] = getattr(T, "gradient", T)
        if isinstance(T, type) or not callable(apply):
            raise InputError(f"T must be a declared PEPit operator or a callable, not {T!r}.")
        ratio: Ratio = Fraction if exact else operator.truediv
        steps = self._scheme.steps(y0, ratio)
        points = [next(steps)]
        while len(points) < self.N:
            image = apply(expendable(points[-1], ratio))
            if image is None:
                raise InputError(f"At step {len(points) - 1}, T returned None.")
            points.append(steps.send(image))
        return points

    def __eq__(self, other: object) -> bool:
        """Two methods are equal when their matrices are; as floats, if either is not exact."""
        if not isinstance(other, Method):
            return NotImplemented
        return self._scheme.has_matrix_of(other._scheme)

    def __hash__(self) -> int:
        return hash(self.N)

    def __repr__(self) -> str:
        return f"<Method {brief.name(self.name)}, N={self.N}>"

    def _repr_html_(self) -> str:
        return notebook.method_html(describe(self, self._scheme, whole=False))


# These are functions, so that the inner interface is no part of the public `Method`.
def method_of(scheme: Scheme) -> Method:
    method = Method.__new__(Method)
    method._scheme, method.name = scheme, scheme.name
    return method


def with_notes(method: Method, notes: Iterable[str]) -> Method:
    """Return a copy of the method that has these notes."""
    twin = copy.copy(method)
    twin._notes = tuple(notes)
    return twin


def scheme_of(method: Method) -> Scheme:
    return method._scheme
