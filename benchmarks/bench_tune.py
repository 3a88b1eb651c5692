"""The solves that `tune` needs, and its time against Nelder–Mead around a plain CVXPY program.

With --scipy it counts the solves that SciPy's own gradient methods need on the same tasks.
"""

import contextlib
import math
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from baseline import plain_clarabel
from measure import finish, target, timed
from scipy.optimize import Bounds, minimize

import pepit_hinv as ph
from pepit_hinv.tuning.objective import Objective
from pepit_hinv.tuning.parameters import ParameterSpace

ACCURACY = 1e-6
#: Nelder–Mead is stopped after this many times our time.
PATIENCE = 10


class Task(NamedTuple):
    """The arguments of `tune`, and the most solves that it may take."""

    name: str
    most_solves: int
    family: Callable[..., ph.Method]
    start: dict[str, Any]
    bounds: dict[str, Any] | None = None
    gamma: float = 1
    epsilon: float = 0


def anchored(a: float, b: float) -> ph.Method:
    """Halpern's iteration at N=12, with the weight a/(k + b)."""
    return ph.halpern([a / (k + b) for k in range(11)])


HALF_IDENTITY = [[0] * k + [0.5] for k in range(7)]
TASKS = (
    Task("a/(k + b), N=12", 200, anchored, {"a": 1.5, "b": 4}, {"b": (1, None)}),
    Task("Halpern, N=16", 600, ph.halpern, {"weights": [0.2] * 15}),
    Task("Halpern, N=12, γ=0.9", 600, ph.halpern, {"weights": [0.2] * 11}, gamma=0.9),
    Task("all of H, N=8, ε=0.01", 800, ph.Method, {"rows": HALF_IDENTITY}, epsilon=0.01),
)


class Stop(Exception):
    """Ends one of SciPy's searches from within the function that it minimises."""


def tuned(task: Task) -> ph.Tuning:
    """Run `tune`, with its proof."""
    return ph.tune(task.family, task.start, task.bounds, task.gamma, task.epsilon)


def nelder_mead(task: Task, least: float, seconds: float) -> tuple[float, float]:
    """Return the time taken and the relative error reached, within so many seconds."""
    space = ParameterSpace(task.start, task.bounds)
    start = time.perf_counter()
    error = math.inf

    def worst_case(vector: np.ndarray) -> float:
        nonlocal error
        value = plain_clarabel(task.family(**space.parameters(vector)).H, task.gamma, task.epsilon)
        if value is None or math.isnan(value):
            value = math.inf
        error = min(error, value / least - 1)
        if error <= ACCURACY or time.perf_counter() - start > seconds:
            raise Stop
        return value

    options = {"xatol": 0, "fatol": 0, "maxfev": 10**6, "adaptive": True}
    bounds = Bounds(space.low, space.high)
    with contextlib.suppress(Stop):
        minimize(worst_case, space.start, method="Nelder-Mead", bounds=bounds, options=options)
    return time.perf_counter() - start, error


def against_nelder_mead() -> None:
    """Print our solves, error and time on each task, and what Nelder–Mead makes of it."""
    print(f"{'task':24}solves  error    seconds  Nelder–Mead")
    for task in TASKS:
        seconds, found = timed(lambda task=task: tuned(task))
        error = found.worst_case / found.least - 1
        their_seconds, their_error = nelder_mead(task, found.least, PATIENCE * seconds)
        if their_error <= ACCURACY:
            theirs = f"{their_seconds / seconds:.1f} times as long"
        else:
            theirs = f"an error of {their_error:.1e} after {their_seconds:.0f} s"
        print(f"{task.name:24}{found.solves:<8}{error:<9.1e}{seconds:<9.1f}{theirs}", flush=True)
        is_met = error <= ACCURACY and found.solves <= task.most_solves
        target(is_met, f"{task.name}: within 1e-6 in {task.most_solves} solves")


def scipy_solves(task: Task, method: str) -> str:
    """Return the solves in which this method of SciPy's reaches the accuracy, on log W."""
    space = ParameterSpace(task.start, task.bounds)
    objective = Objective(task.family, space, task.gamma, task.epsilon, "residual")
    least = objective.question.least(objective.N)
    error = math.inf

    def logarithm(vector: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal error
        found = objective.slope(vector)
        if found is None:
            return math.inf, np.zeros(len(vector))
        error = min(error, found.value / least - 1)
        if error <= ACCURACY or len(objective.values) > task.most_solves:
            raise Stop
        return math.log(found.value), found.gradient / found.value

    bounds = None if method == "BFGS" else Bounds(space.low, space.high)  # BFGS takes none
    options = {"maxiter": task.most_solves}
    with contextlib.suppress(Stop):
        minimize(
            logarithm,
            space.start,
            method=method,
            jac=True,
            bounds=bounds,
            tol=1e-14,
            options=options,
        )
    solves = len(objective.values) - 1  # the start was solved twice
    return str(solves) if error <= ACCURACY else f"{error:.0e} after {solves}"


def against_scipy() -> None:
    """Print the solves of `tune` and of SciPy's methods, from the same gradients."""
    print(f"{'task':24}{'tune':8}{'BFGS':18}SLSQP")
    for task in TASKS:
        ours, bfgs, slsqp = (
            tuned(task).solves,
            scipy_solves(task, "BFGS"),
            scipy_solves(task, "SLSQP"),
        )
        print(f"{task.name:24}{ours:<8}{bfgs:18}{slsqp}", flush=True)


if __name__ == "__main__":
    if "--scipy" in sys.argv:
        against_scipy()
    else:
        against_nelder_mead()
        finish()
