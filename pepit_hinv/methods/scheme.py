"""`Scheme`: the mathematics of one method, and the package's inner interface to it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pepit_hinv import limits
from pepit_hinv.caching import cached_property
from pepit_hinv.display import labels
from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector, matrix_steps
from pepit_hinv.theory import classes, faults, hints, matrices, numbers, recognition
from pepit_hinv.theory.certificates import certificates_of
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.names import familiar_name
from pepit_hinv.theory.numbers import Array, Number, Scalar

#: Above this N, forming H for a hash would cost more than the comparisons that it spares.
_LARGEST_FINGERPRINTED = 128
_FINGERPRINT_DECIMALS = 5

#: The name of a family or of a function in `pickles/states.py`, and the arguments to call it with.
Recipe: TypeAlias = tuple[str, dict[str, Any]]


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
        self.N = N
        self.name = name
        self.gamma = gamma
        self.is_exact = is_exact and numbers.is_rational(gamma)

    @abstractmethod
    def matrix(self, exact: bool) -> Array:
        """Build H in floats, or in rationals with each decimal as it is spelled."""

    @cached_property
    def floats(self) -> Array:
        """H as a read-only array of floats."""
        H = self.matrix(exact=False) + 0.0  # turns −0.0 to 0.0
        H.flags.writeable = False
        return H

    @cached_property
    def rationals(self) -> Array:
        """H as an array of rationals."""
        return self.matrix(exact=True)

    def H(self, exact: bool) -> Array:
        """Return H in rationals if `exact`, and else in floats. Each is built once."""
        return self.rationals if exact else self.floats

    @property
    def native(self) -> Array:
        """H in the arithmetic in which it is judged."""
        return self.H(self.is_exact)

    def has_matrix_of(self, other: Scheme) -> bool:
        """Whether the two H are equal; as floats, if either is not exact."""
        exact = self.is_exact and other.is_exact
        return self.N == other.N and bool((self.H(exact) == other.H(exact)).all())

    @cached_property
    def fingerprint(self) -> float:
        """A number for `hash`, which schemes with equal matrices share.

        Two ways of building one exact H give floats that differ in their last bits. So this is a
        weighted sum of the entries, rounded far above those bits. The weights are irrational, which
        keeps the sums of simple fractions away from the rounding's edges.
        """
        if self.N > _LARGEST_FINGERPRINTED:
            return 0.0
        bounded = np.arctan(self.matrix(exact=False)).ravel()
        weights = np.sin(np.arange(1, bounded.size + 1))
        return round(float(weights @ bounded), _FINGERPRINT_DECIMALS)

    def find_certificates(self, exact: bool) -> Certificates | None:
        """Return the nonzero certificates, or None if H is not invariant.

        With `exact` they are rationals, with each decimal in H and γ taken as it is spelled.
        """
        return certificates_of(self.H(exact), self.gamma)

    @cached_property
    def judgement(self) -> Judgement:
        """The certificates. They are exact for an exact scheme, unless those would be too long."""
        if self.is_exact:
            try:
                return Judgement(self.find_certificates(exact=True), is_exact=True)
            except TooLargeError:
                pass
        return Judgement(self.find_certificates(exact=False), is_exact=False)

    @property
    def is_optimal(self) -> bool:
        """Whether H is invariant with no negative certificate."""
        optimal = recognition.proves_optimal(self.judgement.certificates)
        if optimal and self.is_exact and not self.judgement.is_exact:
            raise TooLargeError(
                f"This H is optimal to {limits.TOLERANCE:g}, but too large to be judged exactly. "
                "Method(method.H, gamma=method.gamma) is the same method in floating point."
            )
        return optimal

    @property
    def rho(self) -> Number | None:
        """The sum of the certificates, or None if the scheme is not optimal."""
        if not self.is_optimal:
            return None
        zero = numbers.ratio(0, 1, self.judgement.is_exact)
        return numbers.public(sum((self.judgement.certificates or {}).values(), zero))

    @property
    def diagram(self) -> Diagram | None:
        """The arc diagram if H is a vertex, and else None."""
        if not self.is_optimal:
            return None
        return recognition.diagram_of(self.N, self.judgement.certificates or {})

    @property
    def checkpoints(self) -> list[int]:
        """Each c for which the first c − 1 steps are an optimal method."""
        diagram = self.diagram
        if diagram is not None:
            return diagram.checkpoints
        try:
            earlier = recognition.earlier_checkpoints(self.native, self.gamma)
        except TooLargeError:
            earlier = recognition.earlier_checkpoints(self.floats, self.gamma)
        return [*earlier, self.N] if self.is_optimal else earlier

    def fault(self) -> str:
        """Return a sentence, without its full stop, on why this scheme is not optimal."""
        return faults.fault(self.native, self.judgement.certificates, self.gamma)

    def hints(self) -> list[str]:
        """Return sentences, without their full stops, on what a suboptimal H may have meant."""
        if self.N > limits.MAX_SDP_N or self.is_optimal:
            return []
        return hints.hints_for(self.floats, self.gamma)

    def name_for_class(self, gamma: Scalar) -> str | None:
        """Return the name of this method's counterpart that is built for γ, if it has one."""
        try:
            diagram = self.diagram
        except TooLargeError:
            return None
        return None if diagram is None else classes.named_in_class(familiar_name(diagram), gamma)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        """Return the recurrence from y0, with scalars made by `ratio`. It may pass y_{N−1}."""
        return matrix_steps(y0, numbers.public_array(self.H(exact=ratio is Fraction)))

    def dual(self) -> Scheme:
        """Return the H-dual. A scheme that knows that it is self-dual returns itself."""
        return DualScheme(self)

    def in_class(self, gamma: Scalar) -> Scheme:
        """Return the same H and name, judged at another γ."""
        return _ReclassedScheme(self, gamma)

    def recipe(self) -> Recipe:
        """Return how to make this scheme again, which is what a pickle holds of it."""
        rows = matrices.triangle(self.native)
        return "Method", {"rows": rows, "gamma": self.gamma}


class GivenScheme(Scheme):
    """A scheme of which only the rows of H are known."""

    def __init__(self, rows: Rows, name: str | None = None, gamma: object = 1) -> None:
        self._given = matrices.from_rows(rows)
        N = len(self._given) + 1
        exact = all(map(numbers.is_rational, self._given.flat))
        label = f"custom:{N}" if name is None else labels.as_label(name)
        super().__init__(N, label, exact, classes.checked_gamma(gamma))

    def matrix(self, exact: bool) -> Array:
        """Return the given H, in rationals if `exact` and else in floats."""
        if not exact:
            return self._given.astype(float)
        return self._given if self.is_exact else matrices.spelled(self._given)

    def recipe(self) -> Recipe:
        """Return the rows as they were given, so that a long decimal keeps its digits."""
        return "Method", {"rows": matrices.triangle(self._given), "gamma": self.gamma}


class _ReclassedScheme(Scheme):
    """A scheme outside the class that it was built for. Its H and its recurrence carry over."""

    def __init__(self, home: Scheme, gamma: Scalar) -> None:
        super().__init__(home.N, home.name, home.is_exact, gamma)
        self._home = home

    def matrix(self, exact: bool) -> Array:
        return self._home.H(exact)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        return self._home.steps(y0, ratio)

    def hints(self) -> list[str]:
        if self.N > limits.MAX_SDP_N or self.is_optimal:
            return []
        counterpart = self._home.name_for_class(self.gamma)
        if counterpart is None:
            return super().hints()
        return [
            f"This H is made for gamma={numbers.to_text(self._home.gamma)}, and was only judged "
            f"at gamma={numbers.to_text(self.gamma)}: its counterpart for that class is "
            f"{counterpart}"
        ]

    def in_class(self, gamma: Scalar) -> Scheme:
        home = self._home
        return home if classes.same_class(gamma, home.gamma) else home.in_class(gamma)

    def recipe(self) -> Recipe:
        return "in_class", {"method": self._home, "gamma": self.gamma}


class DualScheme(Scheme):
    """An H-dual that has no name of its own."""

    def __init__(self, primal: Scheme) -> None:
        super().__init__(primal.N, f"dual:{primal.name}", primal.is_exact, primal.gamma)
        self.primal = primal

    def matrix(self, exact: bool) -> Array:
        """Return the primal's H, reflected in its antidiagonal."""
        return matrices.h_dual(self.primal.H(exact))

    def dual(self) -> Scheme:
        """Return the primal."""
        return self.primal

    def recipe(self) -> Recipe:
        """Return the way from the primal."""
        return "dual", {"method": self.primal}
