"""The loop that calls T, and starts the recurrence again on request."""

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pepit_hinv.methods.recurrence import Recurrence, Vector, started
from pepit_hinv.running.problem import Problem

#: A restart needs the residual's norm to have halved, which divides its square by this.
_RESTART_GAIN = 4


class Plan(NamedTuple):
    """A method's recurrence, and a function that gives its checkpoints from the first."""

    recurrence: Recurrence
    checkpoints: Callable[[], Iterable[int]]


class Evaluation(NamedTuple):
    """An iterate and its squared residual."""

    y: Vector
    residual: float
    checkpoint: int | None  #: which one it is, counted from the last start
    restarts: bool  #: whether the method starts again from it


class _Start:
    """The method, as it goes on from y_k."""

    def __init__(self, plan: Plan, y: Vector, k: int) -> None:
        self.k = k
        self._steps = started(plan.recurrence, y, operator.truediv)
        next(self._steps)  # this is y itself
        self._checkpoints = iter(plan.checkpoints())
        self.next_checkpoint = next(self._checkpoints, None)

    def pass_checkpoint(self) -> None:
        self.next_checkpoint = next(self._checkpoints, None)

    def is_checkpoint(self, k: int) -> bool:
        return k - self.k + 1 == self.next_checkpoint

    def reaches_checkpoint(self, budget: float) -> bool:
        """Whether the next checkpoint, if there is one, is within the budget of the whole run."""
        return self.next_checkpoint is None or self.k + self.next_checkpoint <= budget

    def step(self, image: Vector) -> Vector | None:
        """The next iterate, or None after the last. `Problem` reports it if that overflows."""
        with np.errstate(over="ignore", invalid="ignore"):
            try:
                return self._steps.send(image)
            except StopIteration:
                return None


def evaluations(
    plan: Plan, problem: Problem, may_restart: Callable[[int], bool], budget: float = math.inf
) -> Iterator[Evaluation]:
    """Yield each iterate. T is called only when one is asked for, and at most `budget` times.

    No stretch from one checkpoint to the next is begun that the budget would cut short, since the
    iterates in between may be far worse than either. `may_restart(k)` is asked at each checkpoint
    y_k where the residual's norm has halved since the last start.
    """
    y = problem.space.y0
    start = _Start(plan, y, 0)
    residual_at_start = 0.0
    for k in itertools.count():
        image, residual = problem.evaluate(y, k)
        if k == 0:
            residual_at_start = residual

        checkpoint = None
        restarts = False
        if start.is_checkpoint(k):
            checkpoint = start.next_checkpoint
            has_halved = residual_at_start > 0 and _RESTART_GAIN * residual <= residual_at_start
            restarts = has_halved and may_restart(k)
            if restarts:
                start = _Start(plan, y, k)  # whose first checkpoint is y itself
                residual_at_start = residual
            start.pass_checkpoint()

        # The recurrence moves on before the caller does, who may well call T again.
        following = None
        if k + 1 < budget and start.reaches_checkpoint(budget):
            following = start.step(image)
        yield Evaluation(y, residual, checkpoint, restarts)
        if following is None:
            return
        y = following
