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


class SparseWrapper(Wrapper):
    """After `solve`, `status` is in CVXPY's words, and `bounds` are the structured solver's.

    As with PEPit's own, a failure raises `cvxpy.SolverError` and an inaccurate answer warns.
    """

    def __init__(self, verbose: int = 1) -> None:
        super().__init__(verbose=verbose)
        self.status: str | None = None
        self.bounds: tuple[float, float] | None = None
        self._assembly: Assembly | None = None

    def check_license(self) -> bool:
        return True

    def set_main_variables(self) -> None:
        self._leaves = Point.counter, Expression.counter

    def send_constraint_to_solver(self, constraint: Constraint) -> None:
        self._list_of_constraints_sent_to_solver.append(constraint)

    def send_lmi_constraint_to_solver(self, psd_matrix: PSDMatrix) -> None:
        self._list_of_constraints_sent_to_solver.append(psd_matrix)

    def generate_problem(self, objective: Expression) -> None:
        """Its form depends on the solver, which only `solve` is told."""
        self.objective = objective
        self._sent = SentPep(objective, self._list_of_constraints_sent_to_solver, *self._leaves)

    def solve(self, solver: str | None = None, **options: Any) -> tuple[str, str, float | None]:
        chosen = solvers.named(solver or "SCS")
        self.solver_name, self.status = chosen.name, "solver_error"
        answer: PrimalDual | None
        if chosen.name == solvers.STRUCTURED:
            self.status, answer = self._solve_factored(options)
        else:
            self.status, answer = self._solve_conic(chosen, chosen.defaults | options)
        if answer is None:
            return self.status, self.solver_name, None
        self._answer, self.optimal_G, self.optimal_F = answer, answer.G, answer.F
        return self.status, self.solver_name, answer.value

    def _solve_conic(self, solver: Solver, options: Options) -> tuple[str, PrimalDual | None]:
        first = self._assembly is None
        if self._assembly is None:
            self._assembly = Assembly(self._sent)
            self.prob = self._assembly.problem
        verbose = {"verbose": True} if self.verbose > 1 else {}
        found = conic.solve_conic(self.prob, solver.name, options | verbose)
        if found.x is None or found.y is None:
            return found.status, None
        answer, floor = self._assembly.primal_dual(found.x, found.y), solver.accuracy(options)
        # With no constant the value is zero or unbounded, as for a Lyapunov function.
        if first and self.prob.b.any() and abs(answer.value) < 10 * floor * self._assembly.unit:
            conic.warn_inaccurate(
                f"The value {answer.value:.1e} is too near zero for {solver.name}'s absolute "
                "tolerance. Unless it is meant to be zero, scale the metric up or ask for more."
            )
        return found.status, answer

    def _solve_factored(self, options: Options) -> tuple[str, PrimalDual]:
        if unknown := options.keys() - {"max_iters", "guide", "watcher"}:
            raise InputError(f"The structured solver takes max_iters, and not {min(unknown)}.")
        if options.get("max_iters") is not None:
            whole_number(options["max_iters"], "max_iters")
        m, guided = len(self._sent.constraints) - 1, "guide" in options
        if m > structured.MOST_ROWS and not guided:
            raise TooLargeError(
                f"The structured solver takes {structured.MOST_ROWS} inequalities from a PEP of "
                f"your own, and this has {m}. `verify` takes longer methods."
            )
        limits.require_memory(structured.memory(m, self._sent.points), "This SDP")
        with threads.single(), np.errstate(all="ignore"):
            factored = factoring.Factoring(self._sent, reduce=not guided)
            bracket = structured.solve(factored.program, structured.Settings(**options))
            if bracket.lowers and not bracket.uppers and not guided:
                factored.bound_by_tight_rows(bracket, structured.Settings(**options))
            self.bounds = lower, upper = factored.bounds(bracket)
            reached = f"The value is between {lower:.10g} and {upper:.10g}."
            if not (bracket.lowers and bracket.uppers):
                raise cvxpy.SolverError(
                    f"The structured solver failed. {reached} The PEP may be "
                    f"{'unbounded' if bracket.lowers else 'infeasible'}, or only degenerate: "
                    'try solver="SCS".'
                )
            answer = factored.primal_dual(bracket)
        if upper - lower <= solvers.DEFAULT_TOLERANCE * min(abs(lower), abs(upper)):
            return "optimal", answer
        conic.warn_inaccurate(reached)
        return "optimal_inaccurate", answer

    def _recover_dual_values(self) -> tuple[list[Any], Array]:
        return [self._answer.residual, *self._answer.duals], self._answer.residual

    def prepare_heuristic(self, wc_value: float, tol_dimension_reduction: float) -> None:
        if self._assembly is None:
            factoring.refuse("it asks for dimension reduction")
        floor = self.objective >= wc_value - tol_dimension_reduction
        sent = self._sent._replace(constraints=[*self._sent.constraints, floor])
        self._assembly = Assembly(sent, self._assembly.unit)

    def heuristic(self, weight: Array) -> conic.ConicProblem:
        assert self._assembly is not None
        problem = self.prob = self._assembly.minimising(np.asarray(weight))
        return problem


WRAPPERS[solvers.WRAPPER_NAME] = SparseWrapper
