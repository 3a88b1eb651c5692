"""The class of operators that are nonexpansive or contractive, up to a bounded violation."""

from typing import Any

from PEPit import Constraint, Expression, Function, Point

from pepit_hinv.pep.inequality import PairInequality
from pepit_hinv.theory.classes import checked_gamma
from pepit_hinv.theory.robustness import checked_epsilon


class PerturbedNonexpansiveOperator(Function):
    """A PEPit class of the operators T with ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε for all x and y.

    By default these are the nonexpansive operators. Give the class and its parameters to
    ``PEP.declare_function``. As for PEPit's own operators, ``T.gradient(x)`` is the image of x,
    and the table of duals is named ``"nonexpansiveness"``.

    Parameters
    ----------
    epsilon : float, default 0
        The violation ε ≥ 0.
    is_leaf : bool, default True
        Whether it is an operator of its own, and not a combination of others. PEPit sets this.
    decomposition_dict : dict, optional
        The weights of such a combination. PEPit sets this.
    reuse_gradient : bool, default True
        Ignored, because an operator has one value at each point.
    name : str, optional
        The name that PEPit shows for the operator.
    gamma : float, default 1
        The contraction factor γ, with 0 < γ ≤ 1.

    Attributes
    ----------
    epsilon : float
        The violation ε.
    gamma : float
        The contraction factor γ.

    Raises
    ------
    InputError
        If ε or γ is out of range.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> from PEPit import PEP
    >>> problem = PEP()
    >>> T = problem.declare_function(ph.PerturbedNonexpansiveOperator, epsilon=0.01, gamma=0.9)
    >>> x, y = problem.set_initial_point(), problem.set_initial_point()
    >>> problem.set_initial_condition((x - y) ** 2 <= 1)
    >>> problem.set_performance_metric((T.gradient(x) - T.gradient(y)) ** 2)
    >>> round(problem.solve(wrapper="pepit_hinv", verbose=0), 3)
    0.82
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
        self.epsilon = checked_epsilon(epsilon)
        self.gamma = float(checked_gamma(gamma))
        super().__init__(is_leaf, decomposition_dict, reuse_gradient=True, name=name)

    def set_nonexpansiveness_constraint_i_j(
        self, xi: Point, gi: Point, fi: Expression, xj: Point, gj: Point, fj: Expression
    ) -> Constraint:
        """Return the class's inequality between two points. PEPit calls this for each pair.

        Parameters
        ----------
        xi, gi, fi : Point, Point, Expression
            The first point, its image, and a function value that is not used.
        xj, gj, fj : Point, Point, Expression
            The same for the second point.

        Returns
        -------
        Constraint
            ``‖gi − gj‖² ≤ γ²‖xi − xj‖² + ε``.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> from PEPit import PEP, Point
        >>> T = PEP().declare_function(ph.PerturbedNonexpansiveOperator)
        >>> x, y = Point(), Point()
        >>> pair = (x, *T.oracle(x), y, *T.oracle(y))
        >>> T.set_nonexpansiveness_constraint_i_j(*pair).equality_or_inequality
        'inequality'
        """
        return Constraint(PairInequality(xi, gi, xj, gj, self.gamma, self.epsilon), "inequality")

    def add_class_constraints(self) -> None:
        """Add the inequality for each pair of points. PEPit calls this before it solves.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> from PEPit import PEP, Point
        >>> T = PEP().declare_function(ph.PerturbedNonexpansiveOperator)
        >>> images = [T.gradient(Point()) for _ in range(3)]
        >>> T.add_class_constraints()
        >>> len(T.list_of_class_constraints)
        3
        """
        self.add_constraints_from_two_lists_of_points(
            list_of_points_1=self.list_of_points,
            list_of_points_2=self.list_of_points,
            constraint_name="nonexpansiveness",
            set_class_constraint_i_j=self.set_nonexpansiveness_constraint_i_j,
            symmetry=True,
        )
