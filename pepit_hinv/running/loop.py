"""The loop that calls T: it checks each result, and starts the recurrence again on request."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.methods.recurrence import Steps, Vector
from pepit_hinv.running.native import NativeSpace
from pepit_hinv.running.states import NumpySpace, Space, remedy

Operator: TypeAlias = Callable[[Any], Any]


class Plan(NamedTuple):
    """A method's recurrence from a point, and its checkpoints. Each start calls both anew."""

    steps: Callable[[Vector], Steps]
    checkpoints: Callable[[], Iterable[int]]


class Evaluation(NamedTuple):
    """An iterate and its squared residual."""

    y: Vector
    residual: float
    checkpoint: int | None  #: which one it is, counted from the last start
    restarts: bool  #: whether the method starts again from it


class Problem:
    """A caller's operator and first point, checked."""

    def __init__(self, T: Operator, y0: Any, native: bool) -> None:
        if not callable(T):
            raise InputError(f"T must be callable, not {type(T).__name__}.")
        self._T, self._converted = T, None if native else y0
        kind: Callable[[Any], Space] = (
            NativeSpace if native and not isinstance(y0, np.ndarray) else NumpySpace
        )
        try:
            self.space = kind(y0)
        except InputError as error:
            raise InputError(f"{error}{remedy(self._converted)}") from None
        if (place := self.space.where_not_finite(self.space.y0)) is not None:
            raise InputError(f"y0{place} holds NaN or infinity.")

    def call(self, function: Callable[..., Any], name: str, *arguments: Any) -> Any:
        """Call a function that is given a state. Its error names `native`, if that may cure it."""
        try:
            return function(*arguments)
        except Exception as error:
            if advice := remedy(self._converted):
                # Only a note, as callers may catch their own errors.
                error.add_note(f"{name} was given a NumPy array.{advice}")
            raise

    def evaluate(self, y: Vector, k: int) -> tuple[Vector, float]:
        """T y_k, which T may overwrite at its next call, and the squared residual."""
        space = self.space
        value = self.call(self._T, "T", space.expendable(y))
        try:
            image = space.image(value)
        except InputError as error:
            raise InputError(f"At step {k}, {error}{remedy(self._converted)}") from None
        residual = space.squared_distance(y, image)
        if not math.isfinite(residual):
            if (place := space.where_not_finite(image)) is not None:
                part = place and f" in y{place}"
                raise InputError(f"At step {k}, T returned NaN or infinity{part}.")
            raise InputError(f"At step {k}, the residual overflowed: y is too large, or diverges.")
        return image, residual


def evaluations(
    plan: Plan, problem: Problem, may_restart: Callable[[int], bool], budget: float = math.inf
) -> Iterator[Evaluation]:
    """Each iterate in turn. T is called only when one is asked for, and at most `budget` times.

    No stretch from one checkpoint to the next is begun that the budget would cut short, since the
    iterates in between may be far worse than either. `may_restart(k)` is asked at each checkpoint
    y_k where the residual has halved.
    """
    steps, checkpoints = plan.steps(problem.space.y0), iter(plan.checkpoints())
    y, due, start = next(steps), next(checkpoints, None), 0
    first = 0.0  # the residual at the last start
    for k in itertools.count():
        image, residual = problem.evaluate(y, k)
        checkpoint, restarts = None, False
        if k - start + 1 == due:
            checkpoint, due = due, next(checkpoints, None)
            if not k:
                first = residual
            elif 0 < first >= 4 * residual and may_restart(k):
                restarts, first, start = True, residual, k
                steps, checkpoints = plan.steps(y), itertools.islice(plan.checkpoints(), 1, None)
                next(steps)  # this is y, whose image is at hand
                due = next(checkpoints)
        is_last = k + 1 >= budget or (due is not None and start + due > budget)
        # The recurrence moves on before the caller does, who may well call T again.
        try:
            following = None if is_last else steps.send(image)
        except StopIteration:
            following = None
        yield Evaluation(y, residual, checkpoint, restarts)
        if following is None:
            return
        y = following
