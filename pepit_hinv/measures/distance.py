"""The last iterate's distance to the fixed point, ‖y_{N−1} − y⋆‖²."""

from pepit_hinv.question import Measure, Vectors
from pepit_hinv.theory.numbers import Scalar


def _last_iterate(points: Vectors, residuals: Vectors) -> Vectors:
    return points[-1:]


def _latex(N: int) -> str:
    return rf"\|y_{{{N - 1}}} - y_\star\|^2"


def _optimal_rate(N: int, gamma: Scalar) -> Scalar:
    """The plain iteration y_{k+1} = T y_k attains this; docs/measures.md says why none beats it."""
    return gamma ** (2 * N - 2)


MEASURE = Measure(
    name="distance",
    words="the distance to the fixed point",
    formula="‖y − y⋆‖²",
    latex=_latex,
    vectors=_last_iterate,
    optimal_rate=_optimal_rate,
)
