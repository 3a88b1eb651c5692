"""What the paper's formulas predict for each of a method's SDPs, as checks on the solver."""

from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.pep.doubt import Doubt
from pepit_hinv.pep.estimate import FIXED_POINT, Estimate
from pepit_hinv.pep.evidence import Expectation
from pepit_hinv.pep.report import PerturbedCheck
from pepit_hinv.theory import classes, robustness


class ClosedForm:
    """The predictions for a method in its own class. They say little unless it is optimal.

    Attributes
    ----------
    rho
        ρ if the method is optimal, and otherwise None.
    obstacle
        Why the formulas cannot tell whether it is optimal, or None.
    """

    def __init__(self, method: Method) -> None:
        self._method = method
        self.rho: float | None = None
        self.obstacle: str | None = None
        try:
            if method.rho is not None:
                self.rho = float(method.rho)
        except (TooLargeError, OverflowError) as error:
            self.obstacle = f"the closed form cannot judge it: {error}"

    def optimal_rate(self, N: int) -> float:
        """Return the least worst case of N evaluations in the method's class."""
        return float(classes.optimal_rate(N, self._method.gamma))

    def main_expectation(self) -> Expectation:
        """Return the check at ε = 0: an optimal method has the optimal rate, and the duals λ*."""
        if self.rho is None:
            return Expectation()
        return Expectation(known=self.optimal_rate(self._method.N), further=self._doubt_of_duals)

    def _doubt_of_duals(self, found: Estimate) -> Doubt | None:
        error = self.dual_error(found)
        if error <= found.attempt.multiplier_tolerance:
            return None
        return Doubt(f"the SDP's duals differ from λ* by {error:.1e} of the largest")

    def perturbed_expectation(self, epsilon: float) -> Expectation:
        """Return the check at ε: the value is the sharp bound, and at most the linear bound."""
        predicted = self.perturbed(epsilon, None)
        where = f" at ε={epsilon:g}"

        def doubt_of_excess(found: Estimate) -> Doubt | None:
            if predicted.linear_bound is None or found.value is None:
                return None
            if found.value <= predicted.linear_bound * (1 + found.attempt.value_tolerance):
                return None
            return Doubt(
                f"the SDP's value{where}, {found.value:.10g}, is above the linear bound "
                f"{predicted.linear_bound:.10g}"
            )

        return Expectation(where, predicted.sharp_bound, doubt_of_excess)

    def checkpoint_expectation(self, checkpoint: int) -> Expectation:
        """Return the check at a checkpoint: the value is the optimal rate for that node."""
        return Expectation(f" at the checkpoint {checkpoint}", self.optimal_rate(checkpoint))

    def perturbed(self, epsilon: float, value: float | None) -> PerturbedCheck:
        """Return the SDP's value at ε together with the bounds on it, and the ρ that it implies."""
        if self.rho is None:
            return PerturbedCheck(epsilon, value, None, None, None)
        N, gamma = self._method.N, self._method.gamma
        linear = float(robustness.linear_bound(N, self.rho, epsilon, gamma=float(gamma)))
        if gamma != 1:  # no sharp bound is known
            return PerturbedCheck(epsilon, value, linear, None, None)
        sharp = robustness.sharp_bound(N, self.rho, epsilon)
        implied_rho = None
        if value and epsilon:
            implied_rho = robustness.rho_from_worst_case(N, value, epsilon)
        return PerturbedCheck(epsilon, value, linear, sharp, implied_rho)

    def multipliers(self, found: Estimate) -> list[list[float]]:
        """Return [k, j, dual] for each pair of iterates, scaled to be compared with λ*."""
        weight = self._anchor_weight()
        pairs = sorted(pair for pair in found.duals if FIXED_POINT not in pair)
        return [[k, j, found.duals[k, j] / weight] for k, j in pairs]

    def dual_error(self, found: Estimate) -> float:
        """Return the largest distance of any dual from its closed form, over the largest λ*."""
        N, weight = self._method.N, self._anchor_weight()
        certificates = scheme_of(self._method).judgement.certificates or {}
        expected = {pair: float(value) for pair, value in certificates.items()}
        expected[N, FIXED_POINT] = 1.0
        errors = [abs(dual / weight - expected.get(pair, 0)) for pair, dual in found.duals.items()]
        errors.append(abs(found.radius_dual - self.optimal_rate(N)) / weight)
        return max(errors) / max(expected.values())

    def _anchor_weight(self) -> float:
        return float(classes.anchor_weight(self._method.N, self._method.gamma))
