"""The best iterate's residual: the least of ‖y_k − T y_k‖² over the N iterates."""

from pepit_hinv.question import Measure, Vectors
from pepit_hinv.theory import classes


def _all_residuals(points: Vectors, residuals: Vectors) -> Vectors:
    return residuals


def _latex(N: int) -> str:
    return rf"\min_{{0 \le k \le {N - 1}}} \|r_k\|^2"


MEASURE = Measure(
    name="best",
    words="the best iterate's residual",
    formula="min ‖y − Ty‖²",
    latex=_latex,
    vectors=_all_residuals,
    optimal_rate=classes.optimal_rate,
)
