"""Minimise a positive function that has kinks, within bounds, in few evaluations.

This is a proximal bundle method with a BFGS metric. Each evaluation gives a *cut*: the tangent
plane at that point. A step minimises the largest of the cuts plus a quadratic term, so it sees a
kink from both sides, where a line search sees one. docs/tuning.md compares it with SciPy's methods.
"""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from pepit_hinv.sdp.program import Array

#: A relative decrease of the function that is less than this is not worth an evaluation.
_TOLERANCE = 1e-8
#: The length of the first step, and the most of any, relative to the size of each variable.
_FIRST_STEP, _LONGEST_STEP = 0.2, 0.5
#: A step that gains this share of what the cuts predicted makes all later ones longer.
_GOOD_GAIN, _GROWTH = 0.6, 1.25
#: What is left of the metric in the direction of a step that taught nothing.
_SHRINK = 0.25
#: The cuts that are kept, for each variable.
_CUTS_PER_VARIABLE = 2
#: A cut is lowered by at least this times its squared distance, all relative.
_DISTRUST = 0.1
#: A cut is near a point if it is at most this many times as far from it as the best one.
_NEAR = 3.0
#: See `_proximal_step`.
_OFFSET = 10.0


class Cut(NamedTuple):
    """The function's value and gradient at a point."""

    point: Array
    value: float
    gradient: Array


class _Step(NamedTuple):
    point: Array
    direction: Array  #: the step in the coordinates in which the metric is the identity
    gain: float  #: the decrease that the cuts predict


class Descent:
    """The state of a search. The caller evaluates each point of `ask`, and answers by `tell`.

    `sizes` are the typical sizes of the variables. `best` is the lowest cut so far, and
    `is_blocked` says whether the search ran into a rejected point since it last made progress.
    """

    def __init__(self, first: Cut, sizes: Array, low: Array, high: Array) -> None:
        self.best = first
        self.is_blocked = False
        self._sizes, self._low, self._high = sizes, low, high
        self._cuts: deque[Cut] = deque([first], maxlen=_CUTS_PER_VARIABLE * (len(sizes) + 1))
        self._value_at_last_look = np.inf
        self._reset_metric()

    def ask(self) -> Array | None:
        """Return the next point to evaluate, or None if no step promises a decrease."""
        negligible = _TOLERANCE * self.best.value
        self._step = self._next_step()
        # A metric that has shrunk across a kink can hide a gentle slope along it. So trust the
        # metric only if starting afresh gained nothing.
        has_gained = self.best.value < self._value_at_last_look - 10 * negligible
        if self._step.gain < negligible and has_gained:
            self._value_at_last_look = self.best.value
            self.is_blocked = False
            self._reset_metric()
            self._step = self._next_step()
        return self._step.point if self._step.gain >= negligible else None

    def tell(self, cut: Cut | None) -> None:
        """Take the cut at the last point of `ask`, or None if that point is rejected."""
        step = self._step
        if cut is None:
            self.is_blocked = True
            self._shrink(step.direction)
            return
        self._cuts.append(cut)
        self._learn(step.direction, cut.gradient - self.best.gradient)
        gain = self.best.value - cut.value
        if gain > _GOOD_GAIN * step.gain:
            self._factor *= _GROWTH
        if gain > 0:
            self.best = cut
        elif self._predicted_change(step.point) < -step.gain / 2:
            self._shrink(step.direction)  # the function is not convex here, so the cut is no help

    def estimate(self, point: Array) -> float:
        """Return about the least that the function can be at a point, by the cuts near it."""
        cuts = [self.best, *self._cuts]
        distances = np.array([np.abs((point - cut.point) / self._units()).max() for cut in cuts])
        heights = np.array([cut.value + cut.gradient @ (point - cut.point) for cut in cuts])
        heights -= _DISTRUST * self.best.value * distances**2
        return float(heights[distances <= _NEAR * distances[0]].max())

    def _predicted_change(self, point: Array) -> float:
        """How far above the best value the cuts put this point."""
        gradients, depths = self._planes()
        return float((gradients @ (point - self.best.point) - depths).max())

    def _planes(self) -> tuple[Array, Array]:
        """Each cut's gradient, and how far it passes below the best point.

        The function need not be convex. So a cut that passes above is put as far below, and one
        from far away is kept well below.
        """
        cuts = [self.best, *self._cuts]
        gradients = np.array([cut.gradient for cut in cuts])
        offsets = self.best.point - np.array([cut.point for cut in cuts])
        heights = np.array([cut.value for cut in cuts]) + (gradients * offsets).sum(axis=1)
        least_depths = _DISTRUST * self.best.value * ((offsets / self._units()) ** 2).sum(axis=1)
        return gradients, np.maximum(np.abs(self.best.value - heights), least_depths)

    def _units(self) -> Array:
        """What a length in each variable is relative to."""
        return np.asarray(np.maximum(self._sizes, np.abs(self.best.point)))

    def _next_step(self) -> _Step:
        centre = self.best.point
        gradients, depths = self._planes()
        walls = np.vstack([self._factor, -self._factor])
        room = np.concatenate([self._high - centre, centre - self._low])
        matters = np.isfinite(room) & walls.any(axis=1)
        direction = _proximal_step(gradients @ self._factor, depths, walls[matters], room[matters])
        length = np.abs(self._factor @ direction / self._units()).max()
        if length > _LONGEST_STEP:
            direction *= _LONGEST_STEP / length
        point = np.clip(centre + self._factor @ direction, self._low, self._high)
        return _Step(point, direction, -self._predicted_change(point))

    def _reset_metric(self) -> None:
        """Make a step along the best point's gradient about `_FIRST_STEP` long.

        The inverse Hessian is kept as `_factor` times its transpose, so it stays semidefinite.
        """
        units = np.where(self._low < self._high, self._units(), 0)
        steepness = float(np.linalg.norm(units * self.best.gradient))
        steepness = max(steepness, _TOLERANCE * self.best.value)
        self._factor = np.diag(units) * np.sqrt(_FIRST_STEP / steepness)

    def _learn(self, direction: Array, gradient_change: Array) -> None:
        """The BFGS update, in product form."""
        change = gradient_change @ self._factor
        curvature = direction @ change
        if curvature > 0:
            row = direction / np.sqrt(curvature * (direction @ direction)) - change / curvature
            self._factor += np.outer(self._factor @ direction, row)

    def _shrink(self, direction: Array) -> None:
        unit = direction / np.linalg.norm(direction)
        self._factor -= (1 - _SHRINK) * np.outer(self._factor @ unit, unit)


def _proximal_step(slopes: Array, depths: Array, walls: Array, room: Array) -> Array:
    """The z that minimises max(slopes z − depths) + ‖z‖²/2, subject to walls z ≤ room.

    Write t for the maximum. In units in which the first slope has length 1, it is from −1 to 0. So
    the cost t is nearly (t + K)²/2K less a constant, for the `_OFFSET` K. With that cost, the task
    is to find the shortest vector in a polyhedron, which nonnegative least squares does.
    """
    count, size = slopes.shape
    unit = np.linalg.norm(slopes[0])
    if unit == 0:
        return np.zeros(size)
    # Each row is a constraint on z and u = (t + K)/√K, with its right-hand side last.
    of_cuts = [-slopes / unit, np.full(count, np.sqrt(_OFFSET)), _OFFSET - depths / unit**2]
    of_walls = [-walls, np.zeros(len(walls)), -room / unit]
    rows = np.vstack([np.column_stack(of_cuts), np.column_stack(of_walls)])
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    target = np.zeros(size + 2)
    target[-1] = 1
    multipliers = nnls(rows.T, target, maxiter=100 * len(rows))[0]
    miss = multipliers @ rows - target
    return np.asarray(-unit * miss[:size] / miss[-1])
