"""Running a method on a real operator."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pepit_hinv.display.progress import progress_bar
from pepit_hinv.display.values import shown
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.running.endless import endless_plan
from pepit_hinv.running.loop import Evaluation, Plan, evaluations
from pepit_hinv.running.problem import Norm, Operator, Problem, require_callable
from pepit_hinv.running.results import Run, Step, guarantee_at
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Number

#: It is called with k, y_k and the squared residual.
Observer: TypeAlias = Callable[[int, Any, float], object]


def run(
    method: MethodLike,
    T: Operator,
    y0: Any,
    *,
    callback: Observer | None = None,
    tol: float | None = None,
    progress: bool = False,
    stop: Observer | None = None,
    restart: bool = False,
    native: bool = False,
    rtol: float | None = None,
    norm: Norm | None = None,
) -> Run:
    """Run a method on an operator, with at most N evaluations.

    Parameters
    ----------
    method : Method, str or path
        Anything that `get_method` takes. Its ``gamma`` is the class of the guarantees.
    T : callable
        The operator. It gets a copy of each iterate, so it may work in place or reuse its output.
        Nothing checks that it is in the method's class.
    y0 : array_like or state
        The first iterate: a real or complex array of any shape, whose floating dtype is kept.
    callback : callable, optional
        It is called as ``callback(k, y_k, residual)`` after each evaluation of T.
    tol : float, optional
        End the run at the first squared residual that is at most this.
    progress : bool
        Show a progress bar on standard error.
    stop : callable, optional
        End the run once ``stop(k, y_k, residual)`` is true. It is called after ``callback``.
    restart : bool
        Start the method again from each checkpoint at which the residual's norm has halved since
        the last start, unless half of the N evaluations could then go unused. The run ends at
        the last checkpoint that they reach.
    native : bool
        Keep the kind of state that y0 is, and do not convert it to NumPy. That may be any Array
        API arrays and numbers, alone or in tuples, lists, dicts and classes registered with JAX.
    rtol : float, optional
        End the run once the residual's norm, not its square, is at most this times the first one.
    norm : callable, optional
        The norm in which T is nonexpansive, which must come from an inner product. It gets y − Ty
        as a state and returns the norm, not its square. The residuals, the tolerances and the
        restarts all use it. The default is the Euclidean norm over all entries.

    Returns
    -------
    Run
        The last iterate, the squared residuals and the guarantees.

    Raises
    ------
    InputError
        If an argument is invalid, if T returns NaN or something unlike y0, or if an iterate
        overflows. The message names the step.
    TooLargeError
        If the vectors that the method keeps do not fit in memory.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.run("ohm:4", lambda y: -y, [1.0]).residuals.round(3).tolist()
    [4.0, 0.0, 0.444, 0.0]
    >>> ph.run("ohm:1000", lambda y: 1 - y / 2, [0.0], rtol=1e-6, restart=True).converged
    True
    """
    _require_switches(restart=restart, native=native)
    method = get_method(method)
    problem = Problem(T, y0, native, norm)
    tol = _checked_tolerance(tol, "tol")
    rtol = _checked_tolerance(rtol, "rtol")
    for name, observer in (("callback", callback), ("stop", stop)):
        if observer is not None:
            require_callable(observer, name)

    # Checkpoints can be costly to find, and only restarts need them now.
    checkpoints = method.checkpoints if restart else []
    plan = Plan(scheme_of(method).steps, lambda: checkpoints)
    may_restart = partial(_is_worth_restarting, checkpoints, method.N)

    def observe(observer: Observer | None, name: str, k: int, point: Evaluation) -> object:
        if observer is None:
            return None
        return problem.call(observer, name, k, problem.space.protected(point.y), point.residual)

    residuals = np.empty(method.N)
    restarts = []
    with progress_bar(method.name, method.N, progress) as advance:
        for k, point in enumerate(evaluations(plan, problem, may_restart, budget=method.N)):
            residuals[k] = point.residual
            observe(callback, "callback", k, point)
            advance(1)
            is_stopped = bool(observe(stop, "stop", k, point))
            converged = is_stopped or _is_within(point.residual, residuals[0], tol, rtol)
            if converged:
                break
            if point.restarts:
                restarts.append(k)
    last = problem.space.result(point.y)
    return Run(last, residuals[: k + 1], method, tuple(restarts), converged)


def iterate(
    family: str,
    T: Operator,
    y0: Any,
    *,
    period: int | None = None,
    schedule: Iterable[int] | None = None,
    gamma: Number | str = 1,
    restart: bool = False,
    native: bool = False,
    norm: Norm | None = None,
) -> Iterator[Step]:
    """Run OHM, RDO or FSDM without choosing an N, for as long as steps are taken from it.

    Parameters
    ----------
    family : {"ohm", "rdo", "fsdm"}
        The family. RDO needs either ``period`` or ``schedule``.
    T : callable
        The operator, as in `run`. It is evaluated once for each step that is taken.
    y0 : array_like or state
        The first iterate, as in `run`.
    period : int, optional
        The length of each of RDO's blocks.
    schedule : iterable of int, optional
        The lengths of RDO's blocks. It may be endless, and a finite one ends the iterator.
    gamma : number or str
        The class that the family is built for: the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.
    restart : bool
        Start again from each checkpoint at which the residual's norm has halved since the last
        start. A schedule then begins anew.
    native : bool
        Keep the kind of state that y0 is, as in `run`.
    norm : callable, optional
        The norm of the residuals and of the test for a restart, as in `run`.

    Yields
    ------
    Step
        Each iterate, with its squared residual and its guarantee.

    Raises
    ------
    InputError
        At once if an argument is invalid, and at a step for the same reasons as in `run`.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> steps = ph.iterate("rdo", lambda y: -y, [1.0], period=3)
    >>> [next(steps).guarantee for _ in range(4)]
    [4.0, None, None, 0.25]
    """
    _require_switches(restart=restart, native=native)
    problem = Problem(T, y0, native, norm)
    gamma = numbers.public(classes.checked_gamma(gamma))
    plan = endless_plan(family, period, schedule, float(gamma), restart)
    return _steps(evaluations(plan, problem, may_restart=lambda _: restart), problem, gamma)


def _steps(points: Iterable[Evaluation], problem: Problem, gamma: Number) -> Iterator[Step]:
    for k, point in enumerate(points):
        guarantee = (
            None if point.checkpoint is None else guarantee_at(point.checkpoint, float(gamma))
        )
        step = Step(k, problem.space.protected(point.y), point.residual, guarantee)
        step.gamma = gamma
        yield step


def _require_switches(**switches: object) -> None:
    for name, value in switches.items():
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {shown(value)}.")


def _checked_tolerance(value: object, name: str) -> float | None:
    if value is None:
        return None
    tolerance = float(numbers.named_number(value, name))
    if tolerance < 0:
        raise InputError(f"{name} must not be negative, and it is {value}.")
    return tolerance


def _is_within(residual: float, first: float, tol: float | None, rtol: float | None) -> bool:
    """Whether a squared residual meets either tolerance, given the first one of the run."""
    if tol is not None and residual <= tol:
        return True
    return rtol is not None and math.sqrt(residual) <= rtol * math.sqrt(first)


def _is_worth_restarting(checkpoints: list[int], N: int, k: int) -> bool:
    """Whether a start at y_k reaches a checkpoint, and the run then uses over half of its N calls.

    The run ends before a stretch that no longer fits, and that may be nearly all of the method.
    """
    reached = bisect_right(checkpoints, N - k)
    if reached <= 1:  # the first checkpoint is y_k itself
        return False
    return reached == len(checkpoints) or k + checkpoints[reached - 1] > N / 2
