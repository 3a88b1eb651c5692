"""A method's worst case and its gradient in H, from one solve. docs/tuning.md derives it."""

from typing import NamedTuple

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import HinvError, InputError
from pepit_hinv.question import Question
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.sdp.program import Array

#: A solve is conclusive if its two bounds are this close, relatively.
CONCLUSIVE_WIDTH = 1e-6


class InconclusiveError(HinvError):
    """The solver could not find a worst case accurately."""


class Slope(NamedTuple):
    """A worst case, and its derivative in each entry of H."""

    value: float
    gradient: Array


def slope(H: Array, question: Question) -> Slope:
    """Solve the SDP of this H, in floats, for its value and its gradient.

    Raises `InputError` if H repeats an iterate, and `InconclusiveError` if the solve fails.
    """
    formulation = Formulation(H, question)
    if not (formulation.in_range and formulation.survives_rounding):
        raise InconclusiveError("Floating point cannot follow the steps of this method.")
    _require_distinct(formulation.nodes)
    limits.require_memory(solver.memory(*formulation.program.U.shape), "This SDP")
    bracket = solver.solve(formulation.program, solver.Settings(formulation))
    if not bracket.width <= CONCLUSIVE_WIDTH:
        raise InconclusiveError(
            f"The solver was inconclusive: it left the worst case between {bracket.lower:.7g} "
            f"and {bracket.upper:.7g}."
        )
    gradient = _gradient(formulation, bracket.lowers[-1].point, bracket.uppers[-1].point)
    return Slope(bracket.upper, gradient)


def _require_distinct(nodes: Array) -> None:
    """The worst case has no gradient where two iterates meet: under perturbation it jumps there."""
    first_at: dict[int, int] = {}
    for k, node in enumerate(nodes.tolist()):
        if first_at.setdefault(node, k) != k:
            raise InputError(
                f"This method repeats an iterate, y_{k} = y_{first_at[node]}, and the worst case "
                "has no gradient there."
            )


def _gradient(formulation: Formulation, factor: Array, multipliers: Array) -> Array:
    """The derivative of the Lagrangian in H, at the solution's instance and multipliers.

    What is held fixed is y_0 and each defect γy − Ty. Holding the residuals would give the same in
    exact arithmetic, but for γ < 1 it amplifies the errors of the solution.
    """
    H, gamma = formulation.H, float(formulation.gamma)
    N = len(H) + 1
    points, images = (vectors @ factor for vectors in formulation.vectors)
    residuals = (points - images)[1:]  # node 0 is the fixed point

    j, k = formulation.pairs
    weights = np.zeros((N + 1, N + 1))
    weights[j, k] = weights[k, j] = multipliers[formulation.pair_rows]
    laplacian = np.diag(weights.sum(axis=1)) - weights
    by_iterate = 2 * gamma * (laplacian @ (gamma * points - images))[1:]

    # The measure adds a weighted mean of squares, of vectors that are linear in the iterates.
    weighted = formulation.measure_weights(multipliers)[:, None] * (formulation.measured @ factor)
    dependence = formulation.question.measure.vectors(np.eye(N), (1 - gamma) * np.eye(N))
    by_iterate += 2 * dependence.astype(float).T @ weighted

    # Backwards through the steps: y_i moves y_{i+1}, and through its residual every later iterate.
    for i in range(N - 2, 0, -1):
        by_iterate[i] += by_iterate[i + 1] - (1 - gamma) * H[i:, i] @ by_iterate[i + 1 :]
    return np.asarray(np.tril(-by_iterate[1:] @ residuals[:-1].T))
