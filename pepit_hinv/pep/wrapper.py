"""A PEPit wrapper that hands a solver the problem in one piece: `solve(wrapper="pepit_hinv")`."""

from typing import Any

import cvxpy
import numpy as np
from PEPit import Constraint, Expression, Point, PSDMatrix, Wrapper
from PEPit.wrappers import WRAPPERS

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.pep import conic, factoring, solvers
from pepit_hinv.pep.assembly import Assembly
from pepit_hinv.pep.exchange import PrimalDual, SentPep
from pepit_hinv.pep.solvers.base import Options, Solver
from pepit_hinv.sdp import solver as structured
from pepit_hinv.sdp import threads
from pepit_hinv.sdp.program import Array
from pepit_hinv.theory.numbers import whole_number

#: A value below this many times a solver's absolute tolerance has no reliable digit.
_NEAR_ZERO = 10


class SparseWrapper(Wrapper):
    """The wrapper that PEPit finds under the name "pepit_hinv". PEPit calls its methods.

    As with PEPit's own, a failure raises `cvxpy.SolverError`, and a solver that admits to being
    inaccurate gives a warning.

    Attributes
    ----------
    status
        How the last solve ended, in CVXPY's words.
    bounds
        After the structured solver, the values of a primal and of a dual feasible point.
    """

    def __init__(self, verbose: int = 1) -> None:
        super().__init__(verbose=verbose)
        self.status = "unsolved"
        self.bounds: tuple[float, float] | None = None
        self._assembly: Assembly | None = None

    def check_license(self) -> bool:
        """Return True. A solver's own licence is checked in `solve`."""
        return True

    def set_main_variables(self) -> None:
        """Record the sizes of G and F."""
        self._points = Point.counter
        self._values = Expression.counter

    def send_constraint_to_solver(self, constraint: Constraint) -> None:
        """Keep a scalar constraint until `solve`."""
        self._list_of_constraints_sent_to_solver.append(constraint)

    def send_lmi_constraint_to_solver(self, psd_matrix: PSDMatrix) -> None:
        """Keep a semidefinite constraint until `solve`."""
        self._list_of_constraints_sent_to_solver.append(psd_matrix)

    def generate_problem(self, objective: Expression) -> None:
        """Keep the objective. The problem's form depends on the solver, which `solve` is told."""
        self.objective = objective
        constraints = self._list_of_constraints_sent_to_solver
        self._sent = SentPep(objective, constraints, self._points, self._values)

    def solve(self, solver: str | None = None, **options: Any) -> tuple[str, str, float | None]:
        """Return the status, the solver's name, and the value if there is one."""
        chosen = solvers.named(solver or "SCS")
        self.solver_name = chosen.name
        self.status = "solver_error"  # this stays if the solver raises
        found: PrimalDual | None
        if chosen.name == solvers.STRUCTURED:
            self.status, found = self._solve_factored(options)
        else:
            self.status, found = self._solve_conic(chosen, chosen.defaults | options)
        if found is None:
            return self.status, self.solver_name, None
        self._found = found
        self.optimal_G = found.G
        self.optimal_F = found.F
        return self.status, self.solver_name, found.value

    def _solve_conic(self, solver: Solver, options: Options) -> tuple[str, PrimalDual | None]:
        is_first_solve = self._assembly is None  # any later one reduces the dimension
        if self._assembly is None:
            self._assembly = Assembly(self._sent)
            self.prob = self._assembly.problem
        if self.verbose > 1:
            options = options | {"verbose": True}
        output = conic.solve_conic(self.prob, solver.name, options)
        if output.x is None or output.y is None:
            return output.status, None
        found = self._assembly.primal_dual(output.x, output.y)
        least_value = _NEAR_ZERO * solver.accuracy(options) * self._assembly.unit
        # With no constant the value is zero or unbounded, as for a Lyapunov function.
        if is_first_solve and self.prob.b.any() and abs(found.value) < least_value:
            conic.warn_inaccurate(
                f"The value {found.value:.1e} is too near zero for {solver.name}'s absolute "
                "tolerance. Unless it is meant to be zero, scale the metric up or ask for more."
            )
        return output.status, found

    def _solve_factored(self, options: Options) -> tuple[str, PrimalDual]:
        settings = self._structured_settings(options)
        is_users_pep = settings.guide is None
        with threads.single(), np.errstate(all="ignore"):
            factored = factoring.Factoring(self._sent, reduce=is_users_pep)
            bracket = structured.solve(factored.program, settings)
            if is_users_pep and bracket.lowers and not bracket.uppers:
                factored.bound_by_tight_rows(bracket, settings)
            lower, upper = factored.bounds(bracket)
            self.bounds = (lower, upper)
            reached = f"The value is between {lower:.10g} and {upper:.10g}."
            if not (bracket.lowers and bracket.uppers):
                suspicion = "unbounded" if bracket.lowers else "infeasible"
                raise cvxpy.SolverError(
                    f"The structured solver failed. {reached} The PEP may be {suspicion}, or only "
                    'degenerate: try solver="SCS".'
                )
            found = factored.primal_dual(bracket)
        if upper - lower <= solvers.DEFAULT_TOLERANCE * min(abs(lower), abs(upper)):
            return "optimal", found
        conic.warn_inaccurate(reached)
        return "optimal_inaccurate", found

    def _structured_settings(self, options: Options) -> structured.Settings:
        """Return the options as settings, or refuse them, or a problem that is too large."""
        unknown = options.keys() - {"max_iters", "guide", "watcher"}
        if unknown:
            raise InputError(f"The structured solver takes max_iters, and not {min(unknown)}.")
        if options.get("max_iters") is not None:
            whole_number(options["max_iters"], "max_iters")
        inequalities = len(self._sent.constraints) - 1  # the other one is the metric
        if inequalities > structured.MOST_ROWS and "guide" not in options:
            raise TooLargeError(
                f"The structured solver takes {structured.MOST_ROWS} inequalities from a PEP of "
                f"your own, and this has {inequalities}. `verify` takes longer methods."
            )
        limits.require_memory(structured.memory(inequalities, self._sent.points), "This SDP")
        return structured.Settings(**options)

    def _recover_dual_values(self) -> tuple[list[Any], Array]:
        return [self._found.residual, *self._found.duals], self._found.residual

    def prepare_heuristic(self, wc_value: float, tol_dimension_reduction: float) -> None:
        """Require the objective to stay near the worst case while the dimension is reduced."""
        if self._assembly is None:
            factoring.refuse("it asks for dimension reduction")
        floor = self.objective >= wc_value - tol_dimension_reduction
        sent = self._sent._replace(constraints=[*self._sent.constraints, floor])
        self._assembly = Assembly(sent, self._assembly.unit)

    def heuristic(self, weight: Array) -> conic.ConicProblem:
        """Make the next solve minimise ⟨weight, G⟩, and return that problem."""
        assert self._assembly is not None
        problem = self._assembly.minimising(np.asarray(weight))
        self.prob = problem
        return problem


WRAPPERS[solvers.WRAPPER_NAME] = SparseWrapper
