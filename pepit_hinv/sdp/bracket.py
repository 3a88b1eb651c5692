"""The bounds on a program's value that feasible points give, whoever found those points."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from pepit_hinv.sdp.program import Array, Program

#: A value that is below the lower bound by this much, relatively, still counts as between.
_LAST_DIGITS = 1e-10
#: A repair goes this many times as far towards the inside as it must.
_OVERSHOOT = 1.001


class FeasiblePoint(NamedTuple):
    """A value, and the feasible factor or the multipliers that give it."""

    value: float
    point: Array


def joined(*factors: Array) -> Array:
    """Return a factor of the sum of these Gram matrices, with no more columns than rows."""
    return np.asarray(np.linalg.qr(np.hstack(factors).T, mode="r")).T


class Bracket:
    """The bounds on the value of a `program`, from points that are checked in floating point.

    `lowers` holds factors and `uppers` multipliers. Each improves on those before it.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.lowers: list[FeasiblePoint] = []
        self.uppers: list[FeasiblePoint] = []
        self._inside: FeasiblePoint | None = None
        self._room_inside = np.zeros(len(program.b))

    @property
    def lower(self) -> float:
        """The best lower bound, which is −∞ until there is one."""
        return self.lowers[-1].value if self.lowers else -math.inf

    @property
    def upper(self) -> float:
        """The best upper bound, which is ∞ until there is one."""
        return self.uppers[-1].value if self.uppers else math.inf

    @property
    def width(self) -> float:
        """The distance of the bounds, relative to the smaller one."""
        lower, upper = self.lower, self.upper
        size = min(abs(lower), abs(upper))
        return (upper - lower) / size if 0 < size < math.inf else math.inf

    def holds(self, value: float) -> bool:
        """Return whether the value is between the bounds, up to the last few digits."""
        return bool(self.lower - _LAST_DIGITS * abs(self.lower) <= value <= self.upper)

    def merge(self, other: Bracket) -> None:
        """Take the bounds of another bracket of the same program, where they are better."""
        self.lowers += [found for found in other.lowers if found.value > self.lower]
        self.uppers += [found for found in other.uppers if found.value < self.upper]

    def room(self, factor: Array) -> Array:
        """Return the slacks at the factor, less what rounding may have added to them."""
        return np.asarray(self.program.slacks(factor) - self.program.slack_rounding(factor))

    def offer_inside(self, factor: Array) -> bool:
        """Keep a factor for repairing others if it is strictly feasible, and return whether so."""
        room = self.room(factor)
        if not (room > 0).all():
            return False
        self._inside = FeasiblePoint(self.program.value(factor), factor)
        self._room_inside = room
        self._keep_lower(self._inside)
        return True

    def offer_instance(self, factor: Array) -> None:
        """Take a factor, moved towards the inside until it is feasible."""
        value = self.program.value(factor)
        if not value > self.lower:
            return
        room = self.room(factor)
        if (room >= 0).all():
            self._keep_lower(FeasiblePoint(value, factor))
        elif self._inside is not None and np.isfinite(room).all():
            lack = np.maximum(-room, 0)
            share = min(1.0, _OVERSHOOT * (lack / (lack + self._room_inside)).max())
            parts = math.sqrt(1 - share) * factor, math.sqrt(share) * self._inside.point
            value += share * (self._inside.value - value)
            self._keep_lower(FeasiblePoint(value, np.hstack(parts)))

    def _keep_lower(self, found: FeasiblePoint) -> None:
        if found.value > self.lower:
            self.lowers.append(found)

    def offer_multipliers(self, multipliers: Array, rows: Array) -> None:
        """Take multipliers of these rows, if their dual matrix is positive definite."""
        program = self.program
        value = float(program.b[rows] @ multipliers)
        if not (value < self.upper and (multipliers >= 0).all()):
            return
        padded = program.padded(multipliers, rows)
        if len(rows) == len(padded):
            is_feasible = _is_dual_feasible(program, padded)
        else:
            is_feasible = _is_dual_feasible(program.part(rows), multipliers)
        if is_feasible:
            self.uppers.append(FeasiblePoint(value, padded))


def _is_dual_feasible(program: Program, multipliers: Array) -> bool:
    matrix = program.dual_matrix(multipliers)
    # Most that fail do so without the allowance for rounding, which is as dear as the matrix.
    if not _is_definite(matrix):
        return False
    return _is_definite(matrix - np.diag(program.dual_rounding(multipliers)))


def _is_definite(matrix: Array) -> bool:
    _, failed = lapack.dpotrf(matrix)
    return not failed and bool(np.isfinite(matrix).all())
