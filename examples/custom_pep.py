"""A vertex inside a PEP of one's own: the proximal point method for a monotone inclusion."""

from PEPit import PEP, Point
from PEPit.operators import StronglyMonotoneOperator
from PEPit.primitive_steps import proximal_step

import pepit_hinv as ph


def wc_monotone_inclusion(method: ph.Method, mu: float = 0.0) -> float:
    """The worst ‖a‖² for a ∈ Ax at the last x, when A is μ-strongly monotone and ‖y_0 − x⋆‖ ≤ 1.

    The reflected resolvent T = 2(I + A)⁻¹ − I is nonexpansive, and y − Ty = 2a. So an optimal
    method has the worst case 1/N² at μ = 0. For μ > 0 the theory says only "at most that".
    """
    problem = PEP()
    A = problem.declare_function(StronglyMonotoneOperator, mu=mu)
    x_star = A.stationary_point()
    y0 = problem.set_initial_point()
    problem.set_initial_condition((y0 - x_star) ** 2 <= 1)

    def reflected_resolvent(y: Point) -> Point:
        x, _, _ = proximal_step(y, A, 1)
        return 2 * x - y

    y = method.iterates(reflected_resolvent, y0)[-1]
    _, a, _ = proximal_step(y, A, 1)
    problem.set_performance_metric(a**2)
    return problem.solve(wrapper="pepit_hinv", verbose=0, eps=1e-8)


if __name__ == "__main__":
    for name in ("ohm:6", "dual-ohm:6", "vertex:3,5,4,6,6"):
        values = [wc_monotone_inclusion(ph.get_method(name), mu) for mu in (0.0, 0.1)]
        print(f"{name:17} μ=0: {values[0]:.6f} (1/N² = {1 / 36:.6f})   μ=0.1: {values[1]:.6f}")
