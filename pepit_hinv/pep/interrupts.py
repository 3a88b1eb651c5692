"""Ctrl-C during a solver that is not written in Python.

Python's handler runs once such a solver returns, and that needs nothing from us. But SCS puts a
handler of its own in place while it runs, and only reports that it was interrupted. So that
signal is handed on to the program, whose handler decides what follows.
"""

import signal
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

from cvxpy.reductions.solvers.conic_solvers.scs_conif import SCS

Result = TypeVar("Result")

_SCS_INTERRUPTED = -5

#: How compiled solvers are called. The library calls them directly. The command line, which owns
#: its process and must stop at once, sets its own way in cli/signals.py.
solver_caller: ContextVar[Callable[[Callable[[], Any]], Any]] = ContextVar(
    "solver_caller", default=lambda solve: solve()
)


def call_scs(solve: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Return the output of `solve`, which runs SCS, from a run that was not interrupted.

    Python's usual handler raises `KeyboardInterrupt` here. If the program's handler returns, as
    asyncio's does, or if it ignores the signal, the solve starts again.
    """
    while True:
        output: dict[str, Any] = solver_caller.get()(solve)
        if output["info"]["status_val"] != _SCS_INTERRUPTED:
            return output
        signal.raise_signal(signal.SIGINT)


def call_cvxpy(solve: Callable[..., Result], solver: str, **options: Any) -> Result:
    """Return `solve(solver=solver, **options)`, for a function that passes those to CVXPY."""
    if solver == "SCS":
        return solve(solver=_InterruptibleScs(), **options)
    result: Result = solver_caller.get()(lambda: solve(solver=solver, **options))
    return result


class _InterruptibleScs(SCS):
    """CVXPY's interface to SCS, which by itself reports an interrupt as the solver's failure."""

    def name(self) -> str:
        """CVXPY requires a custom solver to have a name of its own."""
        return "SCS (pepit_hinv)"

    def solve_via_data(self, *arguments: Any, **options: Any) -> dict[str, Any]:
        solve = super().solve_via_data
        return call_scs(lambda: solve(*arguments, **options))
