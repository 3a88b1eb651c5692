"""What is asked of a method: its worst case over a class of operators, in a measure.

These are plain values. `measures.checked_question` makes one from a caller's arguments, and from
there on it is passed whole and never checked again.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import mpq
from numpy.typing import NDArray

#: Vectors, one in each row.
Vectors: TypeAlias = NDArray[Any]


@dataclass(frozen=True)
class Measure:
    """How good a run is: the least squared norm among some vectors of the run.

    Attributes
    ----------
    name
        What a caller gives as ``measure``, and what files record.
    words
        A few words for a sentence or a heading, such as "the last residual".
    formula
        The measure as text, such as "‖y − Ty‖²".
    latex
        Given N, the measure in LaTeX, for mathematics mode.
    vectors
        Given the N iterates y_k − y⋆ and the N residuals y_k − T y_k, the vectors that are
        measured, in rows. It must be linear, because it is applied to coefficients too. The
        arrays may hold floats, complex numbers or rationals.
    optimal_rate
        Given N and γ, the least worst case of any fixed-step method at ε = 0. It is exact if γ is.
    least_under_perturbation
        Given N, γ and ε > 0, the same as a float. It is None where no formula is known.
    """

    name: str
    words: str = field(repr=False)
    formula: str = field(repr=False)
    latex: Callable[[int], str] = field(repr=False)
    vectors: Callable[[Vectors, Vectors], Vectors] = field(repr=False)
    optimal_rate: Callable[[int, Any], Any] = field(repr=False)
    least_under_perturbation: Callable[[int, Any, Any], float] | None = field(
        default=None, repr=False
    )


@dataclass(frozen=True)
class Question:
    """How large can `measure` be, if ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε and ‖y_0 − y⋆‖ ≤ 1?

    `gamma` and `epsilon` are the rationals that the caller's numbers spell: 9/10 for 0.9.
    """

    gamma: Fraction
    epsilon: Fraction
    measure: Measure

    @property
    def is_nonexpansive(self) -> bool:
        """Whether the class is the paper's own, with γ = 1 and ε = 0."""
        return self.gamma == 1 and self.epsilon == 0

    def __str__(self) -> str:
        """The question as the arguments that ask it. The default measure is left out."""
        text = f"gamma={mpq(self.gamma)}, epsilon={mpq(self.epsilon)}"
        if self.measure.name != "residual":
            text += f", measure={self.measure.name}"
        return text

    def least(self, N: int) -> float | None:
        """Return the least worst case of any method with N evaluations, or None if unknown."""
        if self.epsilon == 0:
            return float(self.measure.optimal_rate(N, float(self.gamma)))
        if self.measure.least_under_perturbation is None:
            return None
        return self.measure.least_under_perturbation(N, float(self.gamma), float(self.epsilon))
