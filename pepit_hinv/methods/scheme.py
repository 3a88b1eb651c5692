"""`Scheme`: the mathematics of one method, and the package's inner interface to it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector, matrix_steps
from pepit_hinv.theory import classes, faults, hints, matrices, numbers, recognition
from pepit_hinv.theory.certificates import certificates_of
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array, Number, Scalar


class Judgement(NamedTuple):
    """The certificates, None if H is not invariant, and whether they were found exactly."""

    certificates: Certificates | None
    is_exact: bool


class Scheme(ABC):
    """What a `Method` holds. It never changes, and computes each value when first asked.

    A subclass gives `matrix`, from which all else follows. It overrides what it knows without H:
    `find_certificates`, `is_optimal`, `diagram`, `checkpoints`, `steps` or `dual`. All that is
    judged is judged in the class `gamma`, which is as `classes.checked_gamma` gives it.
    """

    def __init__(
        self, N: int, name: str, is_exact: bool = True, gamma: Scalar = classes.NONEXPANSIVE
    ) -> None:
        self.N, self.name, self.gamma = N, name, gamma
        self.is_exact = is_exact and numbers.is_rational(gamma)

    @abstractmethod
    def matrix(self, exact: bool) -> Array:
        """Build H in floats, or in rationals with each decimal as it is spelled."""

    @cached_property
    def floats(self) -> Array:
        H = self.matrix(exact=False) + 0.0  # turns −0.0 to 0.0
        H.flags.writeable = False
        return H

    @cached_property
    def rationals(self) -> Array:
        return self.matrix(exact=True)

    def H(self, exact: bool) -> Array:
        """`matrix`, built once."""
        return self.rationals if exact else self.floats

    @property
    def native(self) -> Array:
        """H in the arithmetic in which it is judged."""
        return self.H(self.is_exact)

    def has_matrix_of(self, other: Scheme) -> bool:
        """Whether the two H are equal; as floats, if either is not exact."""
        exact = self.is_exact and other.is_exact
        return self.N == other.N and bool((self.H(exact) == other.H(exact)).all())

    def find_certificates(self, exact: bool) -> Certificates | None:
        """With `exact`, those of the spelled H in the spelled γ. None if H is not invariant."""
        return certificates_of(self.H(exact), self.gamma)

    @cached_property
    def judgement(self) -> Judgement:
        """Exact for an exact scheme, unless its numbers would explode."""
        if self.is_exact:
            try:
                return Judgement(self.find_certificates(exact=True), is_exact=True)
            except TooLargeError:
                pass
        return Judgement(self.find_certificates(exact=False), is_exact=False)

    @property
    def is_optimal(self) -> bool:
        optimal = recognition.proves_optimal(self.judgement.certificates)
        if optimal and self.is_exact and not self.judgement.is_exact:
            raise TooLargeError(
                f"This H is optimal to {limits.TOLERANCE:g}, but too large to be judged exactly. "
                "Method(method.H, gamma=method.gamma) is the same method in floating point."
            )
        return optimal

    @property
    def rho(self) -> Number | None:
        if not self.is_optimal:
            return None
        zero = numbers.ratio(0, 1, self.judgement.is_exact)
        return numbers.public(sum((self.judgement.certificates or {}).values(), zero))

    @property
    def diagram(self) -> Diagram | None:
        if not self.is_optimal:
            return None
        return recognition.diagram_of(self.N, self.judgement.certificates or {})

    @property
    def checkpoints(self) -> list[int]:
        if diagram := self.diagram:
            return diagram.checkpoints
        try:
            earlier = recognition.earlier_checkpoints(self.native, self.gamma)
        except TooLargeError:
            earlier = recognition.earlier_checkpoints(self.floats, self.gamma)
        return earlier + [self.N] * self.is_optimal

    def fault(self) -> str:
        """Why a scheme that is not optimal is not."""
        return faults.fault(self.native, self.judgement.certificates, self.gamma)

    def hints(self) -> list[str]:
        """What may have been meant, if this is not optimal. Each lacks its full stop."""
        if self.N > limits.MAX_SDP_N or self.gamma != 1 or self.is_optimal:
            return []
        return hints.hints_for(self.floats)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        """The recurrence. It may go on past y_{N−1}."""
        return matrix_steps(y0, numbers.public_array(self.H(exact=ratio is Fraction)))

    def dual(self) -> Scheme:
        """The H-dual. A scheme that knows that it is self-dual returns itself."""
        return Dual(self)

    def in_class(self, gamma: Scalar) -> Scheme:
        """The same H and name, judged at another γ."""
        return _Reclassed(self, gamma)


class Given(Scheme):
    """A scheme of which only the rows of H are known."""

    def __init__(self, rows: Rows, name: str | None = None, gamma: object = 1) -> None:
        self._given = matrices.from_rows(rows)
        N = len(self._given) + 1
        exact = all(map(numbers.is_rational, self._given.flat))
        label = f"custom:{N}" if name is None else str(name)
        super().__init__(N, label, exact, classes.checked_gamma(gamma))

    def matrix(self, exact: bool) -> Array:
        if not exact:
            return self._given.astype(float)
        return self._given if self.is_exact else matrices.spelled(self._given)


class _Reclassed(Scheme):
    """A scheme outside the class that it was built for. Its H and its recurrence carry over."""

    def __init__(self, home: Scheme, gamma: Scalar) -> None:
        super().__init__(home.N, home.name, home.is_exact, gamma)
        self._home = home

    def matrix(self, exact: bool) -> Array:
        return self._home.H(exact)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        return self._home.steps(y0, ratio)

    def in_class(self, gamma: Scalar) -> Scheme:
        home = self._home
        return home if classes.same_class(gamma, home.gamma) else home.in_class(gamma)


class Dual(Scheme):
    """An H-dual that has no name of its own."""

    def __init__(self, primal: Scheme) -> None:
        super().__init__(primal.N, f"dual:{primal.name}", primal.is_exact, primal.gamma)
        self.primal = primal

    def matrix(self, exact: bool) -> Array:
        return matrices.h_dual(self.primal.H(exact))

    def dual(self) -> Scheme:
        return self.primal
