"""The class of operators that are nonexpansive up to a bounded violation."""

from typing import Any

from PEPit import Constraint, Expression, Function, Point

from pepit_hinv.theory.robustness import checked_epsilon


def _difference(left: Point, right: Point) -> dict[Point, float]:
    """The weights of left − right on the leaf points."""
    weights: dict[Point, float] = dict(left.decomposition_dict)
    for leaf, weight in right.decomposition_dict.items():
        weights[leaf] = weights.get(leaf, 0) - weight
    return weights


class PerturbedNonexpansiveOperator(Function):
    """Operators T with ‖Tx − Ty‖² ≤ ‖x − y‖² + ε for all x and y.

    At ε = 0 these are the nonexpansive operators. As for PEPit's own operators, `T.gradient(x)`
    is the image of x, and the table of duals is named "nonexpansiveness".

        T = problem.declare_function(PerturbedNonexpansiveOperator, epsilon=0.01)
    """

    def __init__(
        self,
        epsilon: float = 0.0,
        is_leaf: bool = True,
        decomposition_dict: dict[Any, float] | None = None,
        reuse_gradient: bool = True,
        name: str | None = None,
    ) -> None:
        # Checked first, because the base class enters the operator in PEPit's global list.
        self.epsilon = checked_epsilon(epsilon)
        # An operator has one value at each point, whatever `reuse_gradient` says.
        super().__init__(is_leaf, decomposition_dict, reuse_gradient=True, name=name)

    def set_nonexpansiveness_constraint_i_j(
        self, xi: Point, gi: Point, fi: Expression, xj: Point, gj: Point, fj: Expression
    ) -> Constraint:
        """‖ΔT‖² − ‖Δx‖² ≤ ε, as the product ⟨ΔT − Δx, ΔT + Δx⟩.

        Where the residuals are the leaf points, the first factor has two terms, so the product
        has O(N) terms and not O(N²).
        """
        # PEPit's operators would copy and prune these dictionaries a dozen times over.
        dx, dT = _difference(xi, xj), _difference(gi, gj)
        leaves = [(leaf, dT.get(leaf, 0), dx.get(leaf, 0)) for leaf in dx | dT]
        sums = [(leaf, t + x) for leaf, t, x in leaves if t != -x]
        terms: dict[Any, float] = {
            (leaf, other): (t - x) * weight
            for leaf, t, x in leaves
            if t != x
            for other, weight in sums
        }
        if self.epsilon:
            terms[1] = -self.epsilon
        return Constraint(Expression(is_leaf=False, decomposition_dict=terms), "inequality")

    def add_class_constraints(self) -> None:
        self.add_constraints_from_two_lists_of_points(
            list_of_points_1=self.list_of_points,
            list_of_points_2=self.list_of_points,
            constraint_name="nonexpansiveness",
            set_class_constraint_i_j=self.set_nonexpansiveness_constraint_i_j,
            symmetry=True,
        )
