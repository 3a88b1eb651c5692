"""The class of operators that are nonexpansive or contractive, up to a bounded violation."""

from typing import Any

from PEPit import Constraint, Expression, Function, Point

from pepit_hinv.pep.inequality import PairInequality
from pepit_hinv.theory.classes import checked_gamma
from pepit_hinv.theory.robustness import checked_epsilon


class PerturbedNonexpansiveOperator(Function):
    """Operators T with ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε for all x and y.

    By default these are the nonexpansive operators. As for PEPit's own operators, `T.gradient(x)`
    is the image of x, and the table of duals is named "nonexpansiveness".

        T = problem.declare_function(PerturbedNonexpansiveOperator, epsilon=0.01, gamma=0.9)
    """

    def __init__(
        self,
        epsilon: float = 0.0,
        is_leaf: bool = True,
        decomposition_dict: dict[Any, float] | None = None,
        reuse_gradient: bool = True,
        name: str | None = None,
        gamma: float = 1.0,
    ) -> None:
        # Checked first, because the base class enters the operator in PEPit's global list.
        self.epsilon, self.gamma = checked_epsilon(epsilon), float(checked_gamma(gamma))
        # An operator has one value at each point, whatever `reuse_gradient` says.
        super().__init__(is_leaf, decomposition_dict, reuse_gradient=True, name=name)

    def set_nonexpansiveness_constraint_i_j(
        self, xi: Point, gi: Point, fi: Expression, xj: Point, gj: Point, fj: Expression
    ) -> Constraint:
        return Constraint(PairInequality(xi, gi, xj, gj, self.gamma, self.epsilon), "inequality")

    def add_class_constraints(self) -> None:
        self.add_constraints_from_two_lists_of_points(
            list_of_points_1=self.list_of_points,
            list_of_points_2=self.list_of_points,
            constraint_name="nonexpansiveness",
            set_class_constraint_i_j=self.set_nonexpansiveness_constraint_i_j,
            symmetry=True,
        )
