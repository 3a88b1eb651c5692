"""The performance estimation problem of a method, built and solved with PEPit.

It is the independent witness: it gets the method's steps and every pairwise inequality, and
never λ*, ρ or the diagram. Even its scaling comes from H alone.
"""

import itertools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import cvxpy
import numpy as np
from PEPit import PEP, Expression, Point

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.pep.isolation import muted, private_pepit_state
from pepit_hinv.pep.operator import PerturbedNonexpansiveOperator
from pepit_hinv.pep.solvers import Attempt
from pepit_hinv.pep.wrapper import WRAPPER_NAME
from pepit_hinv.theory import matrices

#: The index that stands for y⋆ among the nodes 1…N.
FIXED_POINT = 0


@dataclass(frozen=True)
class Solution:
    """The most that ‖y_{N−1} − T y_{N−1}‖² can be when ‖y_0 − y⋆‖ ≤ 1; None unless converged.

    `multipliers[k, j]` is N/2 times the dual of the inequality between y_{k−1} and y_{j−1}, and
    `radius_multiplier` is the dual of ‖y_0 − y⋆‖² ≤ 1.
    """

    attempt: Attempt
    status: str
    value: float | None = None
    multipliers: dict[tuple[int, int], float] = field(default_factory=dict)
    radius_multiplier: float = 0.0


class _QuietPEP(PEP):
    def check_feasibility(self, wc_value: float, verbose: int = 0) -> float:
        """The dual value. PEPit's own rebuilds the proof term by term, only to print about it.

        That takes as long as the solver, and prints even at verbose=0.
        """
        return -float(
            sum(
                constraint.eval_dual() * constraint.expression.decomposition_dict.get(1, 0)
                for constraint in self._list_of_constraints_sent_to_wrapper
            )
        )


def solve_worst_case(method: Method, epsilon: float, attempts: Sequence[Attempt]) -> Solution:
    """The first attempt that converges, or else the last."""
    # Solvers converge far sooner when the leaf points and the objective are of size about 1.
    sizes = np.hypot(matrices.rotation_residuals(method.H), np.sqrt(epsilon * method.N / 2))
    if not sizes.max() < 1e50:
        return Solution(attempts[0], "out_of_range")
    with private_pepit_state():
        problem = _WorstCase(method, epsilon, sizes.tolist())
        for attempt in attempts:
            if (solution := problem.solve(attempt)).value is not None:
                break
    return solution


class _WorstCase:
    def __init__(self, method: Method, epsilon: float, sizes: list[float]) -> None:
        self._N, self._sizes = method.N, sizes
        self._first, _ = matrices.merged(method.H)
        self._pep = _QuietPEP()
        self._T = self._pep.declare_function(PerturbedNonexpansiveOperator, epsilon=epsilon)
        # A shift changes nothing, so y⋆ is the origin.
        origin = Point(is_leaf=False, decomposition_dict={})
        self._nodes: list[int] = []
        self._declare(FIXED_POINT, origin, origin)
        self._images: list[Point] = []
        y0 = self._pep.set_initial_point()
        self._radius = y0**2 <= 1
        self._pep.set_initial_condition(self._radius)
        last = method.iterates(self._evaluate, y0)[-1]
        self._scale = 1 / (2 * sizes[-1]) ** 2
        self._pep.set_performance_metric(self._scale * (last - self._evaluate(last)) ** 2)

    def _declare(self, node: int, y: Point, image: Point) -> None:
        self._nodes.append(node)
        self._T.add_point((y, image, Expression(is_leaf=False, decomposition_dict={})))

    def _evaluate(self, y: Point) -> Point:
        """T y, with the residual as the new leaf point."""
        k = len(self._images)
        if self._first[k] == k:
            self._images.append(y - self._sizes[k] * Point())
            self._declare(k + 1, y, self._images[k])
        else:
            self._images.append(self._images[self._first[k]])
        return self._images[k]

    def solve(self, attempt: Attempt) -> Solution:
        status, value = (self._solve if attempt.wrapper == WRAPPER_NAME else self._stock)(attempt)
        if status != "optimal" or value is None:
            return Solution(attempt, status)
        # A repeated iterate has no inequalities of its own, so its multipliers stay zero.
        multipliers = {(k, j): 0.0 for j, k in itertools.combinations(range(self._N + 1), 2)}
        table = self._T.tables_of_constraints["nonexpansiveness"].to_numpy()
        for (a, j), (b, k) in itertools.combinations(enumerate(self._nodes), 2):
            multipliers[k, j] = float(table[a, b].eval_dual()) * self._N / 2 / self._scale
        radius = float(self._radius.eval_dual()) / self._scale
        return Solution(attempt, status, value / self._scale, multipliers, radius)

    def _solve(self, attempt: Attempt) -> tuple[str, Any]:
        value = self._pep.solve(
            wrapper=attempt.wrapper, solver=attempt.solver, verbose=0, **attempt.options
        )
        wrapper = self._pep.wrapper
        if wrapper.solver_name != attempt.solver:
            raise InputError(
                f"PEPit ran {wrapper.solver_name} in place of {attempt.solver}. Check its licence."
            )
        return getattr(wrapper, "status", None) or wrapper.prob.status, value

    def _stock(self, attempt: Attempt) -> tuple[str, Any]:
        try:
            with warnings.catch_warnings(), muted():
                warnings.simplefilter("ignore", UserWarning)  # the status says what matters
                return self._solve(attempt)
        except cvxpy.SolverError:
            return "solver_error", None
