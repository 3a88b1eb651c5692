"""The performance estimation problem of a method, built and solved with PEPit.

It is the independent witness: it gets the method's steps, its class and every pairwise
inequality, and never λ*, ρ or the diagram. Its leaves, and what guides a solver, come from H alone.
"""

import functools
import itertools
import warnings
from typing import Any

import cvxpy
from PEPit import PEP, Expression, Point

from pepit_hinv.methods.method import Method
from pepit_hinv.pep.estimate import Estimate
from pepit_hinv.pep.inequality import coefficients, constant
from pepit_hinv.pep.interrupts import interruptibly
from pepit_hinv.pep.isolation import muted, private_pepit_state
from pepit_hinv.pep.operator import PerturbedNonexpansiveOperator
from pepit_hinv.pep.solvers import STRUCTURED, Attempt
from pepit_hinv.pep.wrapper import SparseWrapper
from pepit_hinv.question import Question
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.sdp.nodes import first_iterates
from pepit_hinv.sdp.program import row_norms
from pepit_hinv.sdp.solver import Watcher


class _QuietPEP(PEP):
    def check_feasibility(self, wc_value: float, verbose: int = 0) -> float:
        """The dual value. PEPit's own rebuilds the proof term by term, only to print about it.

        That takes longer than the solver, and prints even at verbose=0.
        """
        sent = self._list_of_constraints_sent_to_wrapper
        return -float(sum(item.eval_dual() * constant(item.expression) for item in sent))

    def _eval_points_and_function_values(self, *arguments: Any, **options: Any) -> None:
        """Nothing reads them."""

    def _solve_with_wrapper(self, wrapper: Any, *arguments: Any, **options: Any) -> Any:
        if not isinstance(wrapper, SparseWrapper):
            solve = wrapper.solve
            wrapper.solve = lambda **given: interruptibly(functools.partial(solve, **given))
        return super()._solve_with_wrapper(wrapper, *arguments, **options)


class _Operator(PerturbedNonexpansiveOperator):
    def add_class_constraints(self) -> None:
        """The same constraints, without the names and the DataFrame that PEPit makes for them."""
        self.list_of_class_constraints += [
            self.set_nonexpansiveness_constraint_i_j(*first, *second)
            for first, second in itertools.combinations(self.list_of_points, 2)
        ]


def solve_worst_case(
    method: Method, question: Question, attempt: Attempt, watcher: Watcher | None = None
) -> Estimate:
    formulation = Formulation(method.H, question)
    if not formulation.in_range:
        return Estimate(attempt, "out_of_range")
    if not formulation.survives_rounding:
        return Estimate(attempt, "ill_conditioned")
    with private_pepit_state():
        problem = _WorstCase(method, formulation)
        if not problem.follows_H():
            return Estimate(attempt, "inconsistent")
        return problem.solve(attempt, watcher)


class _WorstCase:
    def __init__(self, method: Method, formulation: Formulation) -> None:
        self._formulation, self._pep = formulation, _QuietPEP()
        self._T = self._pep.declare_function(
            _Operator, epsilon=formulation.epsilon, gamma=formulation.gamma
        )
        # A shift changes nothing, so y⋆ is the origin.
        origin = Point(is_leaf=False, decomposition_dict={})
        self._nodes = iter(formulation.nodes.tolist())
        self._images: list[Point] = []
        self._defects = [origin]
        self._declare(origin, origin)
        y0 = self._pep.set_initial_point()
        self._radius = y0**2 <= 1
        self._pep.set_initial_condition(self._radius)
        last = method.iterates(self._evaluate, y0)[-1]
        # Solvers converge far sooner when the objective too is of size about 1.
        self._scale = float(1 / (2 * formulation.residual_sizes[-1]) ** 2)
        self._pep.set_performance_metric(self._scale * (last - self._evaluate(last)) ** 2)

    def _declare(self, y: Point, image: Point) -> None:
        self._images.append(image)
        self._T.add_point((y, image, Expression(is_leaf=False, decomposition_dict={})))

    def _evaluate(self, y: Point) -> Point:
        """T y, with a new leaf point unless y is an earlier iterate."""
        node, formulation = next(self._nodes), self._formulation
        if node == len(self._images):
            defect = float(formulation.sizes[node]) * Point()
            if parent := formulation.parents[node]:
                defect = self._defects[parent] + defect
            self._defects.append(defect)
            self._declare(y, formulation.gamma * y - defect)
        return self._images[node]

    def follows_H(self) -> bool:
        """Whether the method's own recurrence, which need not use H, gave H's iterates."""
        points = coefficients([y for y, _, _ in self._T.list_of_points], Point.counter)
        expected, _ = self._formulation.vectors
        return bool((row_norms(points - expected) <= 1e-6 * row_norms(expected)).all())

    def solve(self, attempt: Attempt, watcher: Watcher | None) -> Estimate:
        options = dict(attempt.options)
        if attempt.solver == STRUCTURED:
            options |= {"guide": self._formulation, "watcher": watcher}
        try:
            with warnings.catch_warnings(), muted():
                warnings.simplefilter("ignore", UserWarning)  # the status says what matters
                value = self._pep.solve(
                    wrapper=attempt.wrapper, solver=attempt.solver, verbose=0, **options
                )
            wrapper = self._pep.wrapper
            status = getattr(wrapper, "status", None) or wrapper.prob.status
        except (cvxpy.SolverError, ArithmeticError):
            value, status = None, "solver_error"
        bounds = getattr(self._pep.wrapper, "bounds", None)
        bounds = bounds and (bounds[0] / self._scale, bounds[1] / self._scale)
        if status != "optimal" or value is None:
            return Estimate(attempt, status, bounds=bounds)
        radius = float(self._radius.eval_dual()) / self._scale
        return Estimate(attempt, status, value / self._scale, self._duals(), radius, bounds)

    def _duals(self) -> dict[tuple[int, int], float]:
        nodes = self._formulation.nodes
        # A repeated iterate has no inequalities of its own, so its duals stay zero.
        duals = {(k, j): 0.0 for j, k in itertools.combinations(range(len(nodes) + 1), 2)}
        pairs = itertools.combinations(first_iterates(nodes), 2)
        for (j, k), constraint in zip(pairs, self._T.list_of_class_constraints, strict=True):
            duals[k, j] = float(constraint.eval_dual()) / self._scale
        return duals
