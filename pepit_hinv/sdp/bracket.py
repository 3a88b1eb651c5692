"""The bounds on a program's value that feasible points give, whoever found those points."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from pepit_hinv.sdp.program import ROUNDING, Array, Program, row_norms


class FeasiblePoint(NamedTuple):
    """A value, and the feasible factor or the multipliers that give it."""

    value: float
    point: Array


Bound = FeasiblePoint


def joined(*factors: Array) -> Array:
    """A factor of the sum of these Gram matrices, with no more columns than rows."""
    return np.asarray(np.linalg.qr(np.hstack(factors).T, mode="r")).T


class Bracket:
    """Each bound that improved on those before it. Points are checked in floating point."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.lowers: list[FeasiblePoint] = []
        self.uppers: list[FeasiblePoint] = []
        self._inside: tuple[Array, Array] | None = None

    @property
    def lower(self) -> float:
        return self.lowers[-1].value if self.lowers else -math.inf

    @property
    def upper(self) -> float:
        return self.uppers[-1].value if self.uppers else math.inf

    @property
    def width(self) -> float:
        """The distance of the bounds, relative to the smaller one."""
        size = min(abs(self.lower), abs(self.upper))
        return (self.upper - self.lower) / size if 0 < size < math.inf else math.inf

    def holds(self, value: float) -> bool:
        """Whether the value is between the bounds, up to the last few digits."""
        return bool(self.lower - 1e-10 * abs(self.lower) <= value <= self.upper)

    def merge(self, other: "Bracket") -> None:
        """Take the bounds of another bracket of the same program, where they are better."""
        self.lowers += [found for found in other.lowers if found.value > self.lower]
        self.uppers += [found for found in other.uppers if found.value < self.upper]

    def room(self, factor: Array) -> Array:
        """The slacks, less what rounding may have added to them."""
        program, lengths = self.program, row_norms(factor)
        terms = (np.abs(program.U) @ lengths) * (np.abs(program.V) @ lengths) + np.abs(program.b)
        return np.asarray(program.slacks(factor) - 2 * ROUNDING * terms)

    def offer_inside(self, factor: Array) -> bool:
        """Keep a point for repairing others, if it is strictly feasible."""
        room = self.room(factor)
        if strict := bool((room > 0).all()):
            self._inside = factor, room
            self.offer_instance(factor)
        return strict

    def offer_instance(self, factor: Array) -> None:
        """Take a point, moved towards the inside until it is feasible."""
        value = self.program.value(factor)
        if not value > self.lower:
            return
        room = self.room(factor)
        if not (room >= 0).all():
            if self._inside is None or not np.isfinite(room).all():
                return
            inside, spare = self._inside
            lack = np.maximum(-room, 0)
            share = min(1.0, 1.001 * (lack / (lack + spare)).max())
            value += share * (self.program.value(inside) - value)
            if not value > self.lower:
                return
            factor = np.hstack([math.sqrt(1 - share) * factor, math.sqrt(share) * inside])
        self.lowers.append(FeasiblePoint(value, factor))

    def offer_multipliers(self, multipliers: Array, rows: Array) -> None:
        """Take multipliers of these rows, if their dual matrix is positive definite."""
        value = float(self.program.b[rows] @ multipliers)
        if not (value < self.upper and (multipliers >= 0).all()):
            return
        part = self.program.part(rows)
        matrix = part.dual_matrix(multipliers) - np.diag(part.dual_rounding(multipliers))
        if np.isfinite(matrix).all() and not lapack.dpotrf(matrix)[1]:
            self.uppers.append(FeasiblePoint(value, self.program.padded(multipliers, rows)))
