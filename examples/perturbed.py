"""ρ as a measure of robustness: the worst case when T is nonexpansive only up to ε."""

from PEPit import PEP

import pepit_hinv as ph


def wc_perturbed(method: ph.Method, epsilon: float) -> tuple[float, float]:
    """Return PEPit's worst case and the sharp bound, when ‖Tx − Ty‖² ≤ ‖x − y‖² + ε and R = 1."""
    problem = PEP()
    T = problem.declare_function(ph.PerturbedNonexpansiveOperator, epsilon=epsilon)
    y_star, _, _ = T.fixed_point()
    y0 = problem.set_initial_point()
    problem.set_initial_condition((y0 - y_star) ** 2 <= 1)
    y = method.iterates(T, y0)[-1]
    problem.set_performance_metric((y - T.gradient(y)) ** 2)
    pepit_tau = problem.solve(wrapper="pepit_hinv", verbose=0, eps=1e-8)
    return pepit_tau, ph.theory.sharp_bound(method.N, method.rho, epsilon)


if __name__ == "__main__":
    for method in (ph.ohm(8), ph.fsdm(8), ph.dual_ohm(8)):
        computed, bound = wc_perturbed(method, 0.01)
        # `verify` solves the same problem, and recovers ρ from its value.
        recovered = ph.verify(method, epsilons=[0.01]).perturbed[0].rho_sdp
        print(
            f"{method.name:11} worst case {computed:.6f}, sharp bound {bound:.6f}, "
            f"ρ = {method.rho}, from the SDP {recovered:.6f}"
        )
