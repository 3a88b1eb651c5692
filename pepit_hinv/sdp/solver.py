"""The structured solver: interior-point runs on a growing working set, until the bounds meet."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np

from pepit_hinv.sdp import interior, threads
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.interior import Iterate
from pepit_hinv.sdp.pricing import most_active, most_violated
from pepit_hinv.sdp.program import Array, Program, row_norms

#: The relative width that is aimed at.
WIDTH = 1e-9
#: The most inequalities that are solved together: all of them to N=128, in a matrix of 0.55 GB.
#: A program with more needs a guide.
MOST_ROWS = 8300
_STEPS_IN_A_RUN, _RUNS = 150, 60
#: A run starts again when a vector outgrows its supposed size by this factor.
_OUTGROWN = 30

#: Is told the steps so far, the rows in the working set, and the width.
Watcher: TypeAlias = Callable[[int, int, float], None]


class Guide(Protocol):
    """What speeds a solve up. Nothing in it is trusted: each point is checked."""

    def first_rows(self) -> Array:
        """The first working set, whose program must be bounded."""

    def inside(self) -> Array:
        """A strictly feasible factor."""

    def rotation(self) -> Array:
        """A feasible factor that may well be the best."""

    def complement(self, dual_matrix: Array) -> Array | None:
        """A factor that may be the best, if this dual matrix is."""


@dataclass(frozen=True)
class Settings:
    guide: Guide | None = None
    max_iters: int | None = None
    watcher: Watcher | None = None


Options = Settings


def _most_rows(m: int, n: int) -> int:
    """A working set that outgrows a dozen rows for each vector tends to need all the rest."""
    return m if m <= MOST_ROWS else 12 * n


def memory(m: int, n: int) -> int:
    """The most bytes that a solve of m inequalities of order n takes."""
    return 8 * (_most_rows(m, n) ** 2 + 10 * m * n)


def solve(program: Program, settings: Settings) -> Bracket:
    """The bounds that were reached, with their feasible points. They need not be close."""
    with threads.single(), np.errstate(all="ignore"):
        return _Search(program, settings).run()


def _cost(m: int, n: int) -> float:
    """The operations in a step, with NumPy's overhead counted as so many more."""
    return m**3 / 3 + 4 * m * m * n + 40 * m * n * n + 2e7


class _Search:
    def __init__(self, program: Program, settings: Settings) -> None:
        self._program, self._settings, self._bracket = program, settings, Bracket(program)
        self._all = np.arange(len(program.b))
        self._first, self._rows, self._sizes = self._all, self._all, np.ones(program.order)
        self._steps, self._spent, self._width = 0, 0.0, math.inf

    def run(self) -> Bracket:
        guide = self._settings.guide
        if guide is None:
            program = self._program
            scale = (np.abs(program.b) / (row_norms(program.U) * row_norms(program.V))).max()
            self._sizes *= math.sqrt(scale) if 0 < scale < math.inf else 1
        if guide is None or not self._bracket.offer_inside(guide.inside()):
            self._find_inside()
        if guide is not None:
            self._bracket.offer_instance(guide.rotation())
            self._first = guide.first_rows()
            self._work_on(self._first)
        for _ in range(_RUNS):
            if not self._needs_another_run():
                break
        return self._bracket

    def _find_inside(self) -> None:
        """With no objective, the steps head for the centre of the feasible set."""
        if len(self._all) > MOST_ROWS:
            return
        aimless = dataclasses.replace(self._program, C=0 * self._program.C)
        for step, at in enumerate(interior.iterates(aimless, self._sizes)):
            if self._bracket.offer_inside(at.factor) or step > 40:
                return

    def _work_on(self, rows: Array) -> None:
        """Take these rows, or all, once the runs on a part would have cost half a run on all."""
        m, n = self._program.U.shape
        # A run that hardly narrowed the bounds counts as a long one.
        futile = self._bracket.width > 0.8 * self._width
        self._spent += _cost(len(rows), n) + futile * _cost(m, n) / 5
        self._width = self._bracket.width
        everything = m <= MOST_ROWS and self._spent > _cost(m, n) / 2
        self._rows = self._all if everything else rows

    def _needs_another_run(self) -> bool:
        """Step until the bounds meet or stall, or until the rows or the sizes prove wrong."""
        bracket, settings, rows = self._bracket, self._settings, self._rows
        whole = len(rows) == len(self._all)
        part = self._program if whole else self._program.part(rows)
        idle, at = 0, None
        # Without noise a rough iterate shows what is missing. With it, `complement` needs more.
        look_below = 1e-5 if np.count_nonzero(part.b) > 1 else 1.0
        for step, at in enumerate(interior.iterates(part, self._sizes)):
            self._steps += 1
            before, lengths = bracket.width, row_norms(at.factor)
            bracket.offer_multipliers(at.multipliers, rows)
            # Checking a point against all the rows can cost more than a step on a few.
            excess = 1 - bracket.lower / part.value(at.factor)
            looks = not whole and at.gap < min(look_below, excess / 10)
            if whole or looks:
                self._offer(at, part)
            if settings.watcher:
                settings.watcher(self._steps, len(rows), bracket.width)
            if bracket.width <= WIDTH or self._steps == settings.max_iters:
                return False
            if (lengths > _OUTGROWN * self._sizes).any():
                self._sizes = np.maximum(self._sizes, lengths)
                return True
            if looks:
                look_below = at.gap / 10
                if min(bracket.width, excess) > max(10 * at.gap, 3e-7) and self._grow(at):
                    return True
            idle = idle + 1 if at.gap < 1e-7 and bracket.width > 0.9 * before else 0
            if idle > 2 or step > _STEPS_IN_A_RUN:
                break
        if at is None or whole:
            return False
        self._offer(at, part)
        return bracket.width > 30 * WIDTH and self._grow(at)

    def _offer(self, at: Iterate, part: Program) -> None:
        self._bracket.offer_instance(at.factor)
        guide = self._settings.guide
        if guide and part is not self._program and at.gap < 1e-4:
            factor = guide.complement(part.dual_matrix(at.multipliers))
            if factor is not None:
                self._bracket.offer_instance(factor)

    def _grow(self, at: Iterate) -> bool:
        rows = self._rows
        m, n = self._program.U.shape
        count = min(max(2 * n, math.ceil(0.3 * len(rows))), _most_rows(m, n) - len(rows))
        added = most_violated(self._program, rows, at, count) if count > 0 else rows[:0]
        if len(added):
            # Dropping rows can cycle, so it is done only while the bounds close in fast.
            if self._bracket.width < self._width / 2:
                rows = np.union1d(self._first, most_active(self._program, rows, at, self._first))
            self._work_on(np.union1d(rows, added))
            # What outgrew its size may have done so only for lack of these rows.
            self._sizes = np.maximum(1, row_norms(at.factor))
        return len(added) > 0
