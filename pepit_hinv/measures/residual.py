"""The last residual, ‖y_{N−1} − T y_{N−1}‖², which is the paper's measure."""

from pepit_hinv.question import Measure, Vectors
from pepit_hinv.theory import classes, least


def _last_residual(points: Vectors, residuals: Vectors) -> Vectors:
    return residuals[-1:]


def _latex(N: int) -> str:
    return rf"\|r_{{{N - 1}}}\|^2"


MEASURE = Measure(
    name="residual",
    words="the last residual",
    formula="‖y − Ty‖²",
    latex=_latex,
    vectors=_last_residual,
    optimal_rate=classes.optimal_rate,
    least_under_perturbation=least.least_worst_case,
)
