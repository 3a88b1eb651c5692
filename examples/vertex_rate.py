"""The worst case of a vertex method, in the manner of PEPit's own examples."""

from PEPit import PEP
from PEPit.operators import NonexpansiveOperator

import pepit_hinv as ph


def wc_vertex_method(
    arcs: list[int], wrapper: str = "cvxpy", solver: str | None = None, verbose: int = 1
) -> tuple[float, float]:
    """Return PEPit's and the theory's τ in ‖y_{N−1} − T y_{N−1}‖² ≤ τ ‖y_0 − y⋆‖².

    Problem: find y = T y, where T is nonexpansive and has a fixed point y⋆.

    Method: y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j), where H is the vertex with the
    arcs k(1), …, k(N−1).

    Guarantee: τ = 4/N², which no deterministic method can better.

    Source: T. Yoon and B. Grimmer, A Theory of Composition and Duality of Extremal Optimal
    Fixed-Point Algorithms, arXiv:2605.02231, Theorem 1.
    """
    method = ph.vertex(arcs)

    problem = PEP()
    T = problem.declare_function(NonexpansiveOperator)
    y_star, _, _ = T.fixed_point()
    y0 = problem.set_initial_point()
    problem.set_initial_condition((y0 - y_star) ** 2 <= 1)

    y = method.iterates(T, y0)[-1]
    problem.set_performance_metric((y - T.gradient(y)) ** 2)

    pepit_tau = problem.solve(wrapper=wrapper, solver=solver, verbose=max(verbose, 0))
    theoretical_tau = 4 / method.N**2
    if verbose != -1:
        print(f"{method.name}: PEPit gives {pepit_tau:.6f}, the theory {theoretical_tau:.6f}")
    return pepit_tau, theoretical_tau


if __name__ == "__main__":
    wc_vertex_method([3, 5, 4, 6, 6], verbose=0)
