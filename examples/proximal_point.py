"""Accelerated proximal point methods, as OHM on an operator made of the resolvent.

The problem is 0 ∈ Ax, for a maximal μ-strongly monotone A with the resolvent J = (I + A)⁻¹. With
γ = 1/(1 + 2μ), T = (1 + γ)J − γI is a γ-contraction, and y − Ty = (1 + γ)(y − Jy).

At μ = 0, OHM on T is Kim's accelerated proximal point method, with ‖y − Jy‖² ≤ R²/N². For μ > 0 it
is Park and Ryu's OC-Halpern (arXiv:2201.11413).
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

import pepit_hinv as ph


def proximal_point(
    J: Callable[[np.ndarray], np.ndarray], y0: np.ndarray, N: int, mu: Fraction
) -> tuple[np.ndarray, np.ndarray]:
    """Return the point x to output, and a small element of Ax."""
    method = ph.ohm(N, gamma=1 / (1 + 2 * mu))
    gamma = float(method.gamma)
    y = ph.run(method, lambda y: (1 + gamma) * J(y) - gamma * y, y0).y
    x = J(y)
    return x, y - x


def guarantee(N: int, mu: Fraction) -> Fraction:
    """Return the proved bound on that element's squared norm, for R = 1."""
    gamma = 1 / (1 + 2 * mu)
    return ph.prove(ph.ohm(N, gamma)).upper / (1 + gamma) ** 2


def on_a_hard_problem(N: int, mu: Fraction) -> float:
    """Return the squared norm for A = μI + a skew matrix, whose T is γ times a rotation by π/N."""
    skew = (1 + float(mu)) * np.tan(np.pi / (2 * N))
    A = np.array([[float(mu), skew], [-skew, float(mu)]])

    def resolvent(y: np.ndarray) -> np.ndarray:
        return np.linalg.solve(np.eye(2) + A, y)

    _, element = proximal_point(resolvent, np.array([1.0, 0.0]), N, mu)
    return float(element @ element)


if __name__ == "__main__":
    for source, N, mu in (("Kim", 10, Fraction(0)), ("Park and Ryu", 11, Fraction(1, 20))):
        gamma = 1 / (1 + 2 * mu)
        bound = guarantee(N, mu)
        attained = on_a_hard_problem(N, mu)
        print(f"{source}: N = {N}, mu = {mu}, gamma = {gamma}")
        print(f"  |y - Ty|^2 <= {float((1 + gamma) ** 2 * bound):.12f}")
        print(f"  |y - Jy|^2 <= {float(bound):.12f}, and a run gives {attained:.12f}")
