"""Running a method on a real operator."""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pepit_hinv.display.progress import progress_bar
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.running.endless import endless_plan
from pepit_hinv.running.loop import Operator, Plan, Problem, evaluations
from pepit_hinv.running.states import shown
from pepit_hinv.theory import classes
from pepit_hinv.theory.numbers import Array, Number, named_number

#: It is called with k, y_k and the squared residual.
Observer: TypeAlias = Callable[[int, Any, float], object]


@dataclass(frozen=True, eq=False)
class Run:
    """The last iterate, and ‖y_k − T y_k‖² for each iterate up to it.

    `restarts` has each k for which the method started again from y_k.
    """

    y: Any
    residuals: Array
    method: Method = field(repr=False)
    restarts: tuple[int, ...] = ()

    @cached_property
    def checkpoints(self) -> dict[int, float]:
        """{n: τ} for the checkpoints reached: residuals[n − 1] ≤ τ ‖y_0 − y⋆‖².

        τ is the class's optimal rate for the evaluations since the last start; 4/n² at γ = 1
        without restarts.
        """
        own, gamma = self.method.checkpoints, float(self.method.gamma)
        found = {1: _rate(1, gamma)}
        for start, end in pairwise([0, *self.restarts, len(self.residuals) - 1]):
            reached = own[1 : bisect_right(own, end - start + 1)]
            found |= {start + c: _rate(c, gamma) for c in reached}
        return found


class Step(NamedTuple):
    """y_k, which cannot change the run, and its squared residual.

    At a checkpoint the guarantee is the τ of `Run.checkpoints`.
    """

    k: int
    y: Any
    residual: float
    guarantee: float | None


def _rate(c: int, gamma: float) -> float:
    return 4 / c**2 if gamma == 1 else float(classes.optimal_rate(c, gamma))


def _require_switches(**switches: object) -> None:
    for name, value in switches.items():
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {shown(value)}.")


def _is_worth_restarting(checkpoints: list[int], N: int, k: int) -> bool:
    """Whether a start at y_k reaches a checkpoint, and the run then uses over half of its N calls.

    The run ends before a stretch that no longer fits, and that may be nearly all of the method.
    """
    reached = bisect_right(checkpoints, N - k)
    return reached > 1 and (reached == len(checkpoints) or 2 * (k + checkpoints[reached - 1]) > N)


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
) -> Run:
    """Run the method from y0, with at most N calls of T, on a real or complex array of any shape.

    T may work in place or reuse its output. `callback(k, y_k, residual)` follows each call. The
    run stops early at the first squared residual that is at most `tol`, or once
    `stop(k, y_k, residual)` is true.

    With `restart` the method starts again from a checkpoint at which the residual's norm has
    halved since the last start, unless half of the N calls could then go unused. It ends at the
    last checkpoint that they reach. With `native` the state stays what y0 is: Array API arrays,
    alone or in tuples, lists and dicts.

    >>> run("ohm:4", lambda y: -y, [1.0]).residuals.round(3).tolist()
    [4.0, 0.0, 0.444, 0.0]
    """
    _require_switches(restart=restart, native=native)
    method, problem = get_method(method), Problem(T, y0, native)
    least = -1.0 if tol is None else float(named_number(tol, "tol"))
    if tol is not None and least < 0:
        raise InputError(f"tol must not be negative, and it is {tol}.")
    for name, observer in (("callback", callback), ("stop", stop)):
        if observer is not None and not callable(observer):
            raise InputError(f"{name} must be callable, not {type(observer).__name__}.")
    # Checkpoints can be costly to find, and only restarts need them now.
    checkpoints = method.checkpoints if restart else []
    plan = Plan(lambda y: scheme_of(method).steps(y, operator.truediv), lambda: checkpoints)
    points = evaluations(
        plan, problem, partial(_is_worth_restarting, checkpoints, method.N), method.N
    )
    space, residuals, restarts = problem.space, np.empty(method.N), []
    with progress_bar(method.name, method.N, progress) as advance:
        for k, (y, residual, _, again) in enumerate(points):
            residuals[k] = residual
            if callback is not None:
                problem.call(callback, "callback", k, space.protected(y), residual)
            advance(1)
            stops = stop is not None and problem.call(stop, "stop", k, space.protected(y), residual)
            if stops or residual <= least:
                break
            if again:
                restarts.append(k)
    return Run(space.result(y), residuals[: k + 1], method, tuple(restarts))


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
) -> Iterator[Step]:
    """ "ohm", "fsdm" or "rdo" without end. RDO takes a period, or a schedule, which may be endless.

    T is called once for each step that is taken from the iterator. `gamma` is the class that the
    family is built for, and `restart` and `native` are as in `run`.
    """
    _require_switches(restart=restart, native=native)
    problem, checked = Problem(T, y0, native), float(classes.checked_gamma(gamma))
    plan = endless_plan(family, period, schedule, checked, restart)
    return (
        Step(k, problem.space.protected(y), residual, None if c is None else _rate(c, checked))
        for k, (y, residual, c, _) in enumerate(evaluations(plan, problem, lambda _: restart))
    )
