"""The performance estimation problem (PEP) of a method, built and solved with PEPit.

It is the independent witness: it gets the method's steps, the question and every pairwise
inequality, and never λ*, ρ or the diagram. Its leaves, and what guides a solver, come from H alone.
"""

import functools
import itertools
import warnings
from typing import Any

import cvxpy
import numpy as np
from PEPit import PEP, Constraint, Expression, Point

from pepit_hinv.methods.method import Method
from pepit_hinv.pep.estimate import Estimate
from pepit_hinv.pep.inequality import PairInequality, combination, constant
from pepit_hinv.pep.interrupts import call_cvxpy
from pepit_hinv.pep.isolation import muted, private_pepit_state
from pepit_hinv.pep.operator import PerturbedNonexpansiveOperator
from pepit_hinv.pep.solvers import STRUCTURED, Attempt
from pepit_hinv.pep.wrapper import SparseWrapper
from pepit_hinv.question import Question
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.sdp.nodes import first_iterates
from pepit_hinv.sdp.program import Array, row_norms
from pepit_hinv.sdp.solver import Watcher

#: How far, relatively, the iterates of a method's own recurrence may be from those of its H.
_ITERATE_TOLERANCE = 1e-6


def solve_worst_case(
    method: Method, question: Question, attempt: Attempt, watcher: Watcher | None = None
) -> Estimate:
    """Return what one solver makes of the question. Nothing has checked that answer yet."""
    formulation = Formulation(method.H, question)
    if not formulation.in_range:
        return Estimate(attempt, "out_of_range")
    if not formulation.survives_rounding:
        return Estimate(attempt, "ill_conditioned")
    points, images = _symbolic_run(method, formulation)
    expected, _ = formulation.vectors
    if not np.all(row_norms(points - expected) <= _ITERATE_TOLERANCE * row_norms(expected)):
        return Estimate(attempt, "inconsistent")
    with private_pepit_state():
        return _WorstCasePep(formulation, points, images).solve(attempt, watcher)


def _symbolic_run(method: Method, formulation: Formulation) -> tuple[Array, Array]:
    """Run the method's own recurrence, which need not use H, on an unknown operator.

    Return each node's point and its image, as rows of weights on the formulation's leaves. A shift
    changes nothing, so node 0, the fixed point, is the origin. Rows are much quicker to add than
    PEPit's points, which are dictionaries.
    """
    shape = formulation.vectors[0].shape
    points, images, defects = np.zeros((3, *shape))
    nodes = iter(formulation.nodes.tolist())
    seen = set()

    def T(y: Array) -> Array:
        node = next(nodes)
        if node not in seen:  # an iterate that repeats an earlier one has the same image
            seen.add(node)
            defects[node] = defects[formulation.parents[node]]
            defects[node, node] = formulation.sizes[node]
            points[node] = y
            images[node] = formulation.gamma * y - defects[node]
        return np.array(images[node])

    y0 = np.zeros(shape[1])
    y0[0] = 1
    T(method.iterates(T, y0)[-1])
    return points, images


class _WorstCasePep:
    """A PEP whose constraints are the rows of the formulation's program, in the same order."""

    def __init__(self, formulation: Formulation, points: Array, images: Array) -> None:
        self._formulation = formulation
        self._pep = _QuietPEP()
        self._T = self._pep.declare_function(
            _QuietOperator, epsilon=formulation.epsilon, gamma=formulation.gamma
        )
        y0 = self._pep.set_initial_point()
        self._leaves = [y0] + [Point() for _ in range(1, points.shape[1])]
        self._radius = y0**2 <= 1
        self._pep.set_initial_condition(self._radius)
        for point, image in zip(points, images, strict=True):
            no_value = Expression(is_leaf=False, decomposition_dict={})
            self._T.add_point((self._point(point), self._point(image), no_value))

        nodes = formulation.nodes
        measured = formulation.question.measure.vectors(points[nodes], (points - images)[nodes])
        # Solvers converge far sooner when the objective too is of size about 1.
        self._scale = 1 / (2 * formulation.measure_size) ** 2
        self._pep.set_performance_metric(self._scale * self._shortest(measured) ** 2)

    def _point(self, row: Array) -> Point:
        return combination(self._leaves, row)

    def _shortest(self, vectors: Array) -> Point:
        """Return a point that can be as long as the shortest of these vectors, and no longer."""
        if len(vectors) == 1:
            return self._point(vectors[0])
        e = self._formulation.measure_size * self._leaves[-1]
        origin = Point(is_leaf=False, decomposition_dict={})
        for row in vectors:
            # This is ‖e‖² − ‖v‖², kept as the product of v − e and v + e. PEPit sends an
            # operator's own constraints after those of its class.
            excess = PairInequality(self._point(row), e, origin, origin, gamma=1.0, epsilon=0.0)
            self._T.add_constraint(Constraint(excess, "inequality"))
        return e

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
        except (cvxpy.SolverError, ArithmeticError):
            return Estimate(attempt, "solver_error", bounds=self._bounds())
        wrapper = self._pep.wrapper
        status = wrapper.status if isinstance(wrapper, SparseWrapper) else wrapper.prob.status
        if status != "optimal" or value is None:
            return Estimate(attempt, status, bounds=self._bounds())
        return Estimate(
            attempt,
            status,
            value=value / self._scale,
            duals=self._duals(),
            radius_dual=float(self._radius.eval_dual()) / self._scale,
            bounds=self._bounds(),
        )

    def _bounds(self) -> tuple[float, float] | None:
        wrapper = self._pep.wrapper
        if not isinstance(wrapper, SparseWrapper) or wrapper.bounds is None:
            return None
        lower, upper = wrapper.bounds
        return lower / self._scale, upper / self._scale

    def _duals(self) -> dict[tuple[int, int], float]:
        nodes = self._formulation.nodes
        # A repeated iterate has no inequalities of its own, so its duals stay zero.
        duals = {(k, j): 0.0 for j, k in itertools.combinations(range(len(nodes) + 1), 2)}
        pairs = itertools.combinations(first_iterates(nodes), 2)
        for (j, k), constraint in zip(pairs, self._T.list_of_class_constraints, strict=True):
            duals[k, j] = float(constraint.eval_dual()) / self._scale
        return duals


class _QuietPEP(PEP):
    """A PEP without the work that only PEPit's printed summary needs."""

    def check_feasibility(self, wc_value: float, verbose: int = 0) -> float:
        """Return the dual value. PEPit's own method rebuilds the whole proof to print about it.

        That takes longer than the solver, and prints even at verbose=0.
        """
        sent = self._list_of_constraints_sent_to_wrapper
        return -float(sum(item.eval_dual() * constant(item.expression) for item in sent))

    def _eval_points_and_function_values(self, *arguments: Any, **options: Any) -> None:
        """Skip the points' coordinates, which nothing reads."""

    def _solve_with_wrapper(self, wrapper: Any, *arguments: Any, **options: Any) -> Any:
        if not isinstance(wrapper, SparseWrapper):  # ours sees to Ctrl-C by itself
            wrapper.solve = functools.partial(call_cvxpy, wrapper.solve)
        return super()._solve_with_wrapper(wrapper, *arguments, **options)


class _QuietOperator(PerturbedNonexpansiveOperator):
    def add_class_constraints(self) -> None:
        """Add the same constraints, without the names and the table that PEPit makes for them."""
        self.list_of_class_constraints += [
            self.set_nonexpansiveness_constraint_i_j(*first, *second)
            for first, second in itertools.combinations(self.list_of_points, 2)
        ]
