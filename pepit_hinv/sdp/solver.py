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
from pepit_hinv.sdp.program import Array, Program, row_norms
from pepit_hinv.sdp.working_set import WorkingSet

#: The relative width that is aimed at.
WIDTH = 1e-9
#: The most inequalities that are solved together: all of them to N=128, in a matrix of 0.55 GB.
#: A program with more needs a guide, and its working set holds so many rows for each vector.
MOST_ROWS = 8300
_ROWS_PER_VECTOR = 12

#: A program is large past this order, which is N=64. A run on all its rows can take minutes.
_LARGE_ORDER = 66
#: Bold steps that end wider than this are followed by cautious ones.
_GOOD_WIDTH = 9e-9
_GOOD_WIDTH_IF_LARGE = 1e-7

_MOST_RUNS = 60
_MOST_STEPS_IN_A_RUN = 150
_MOST_STEPS_TO_THE_INSIDE = 40
#: A run starts again when a vector outgrows its supposed size by this factor.
_OUTGROWN = 30
#: Bold steps lengthen a vector slowly, so on a part its size grows by this power of its growth.
_GROWTH_AHEAD = 1.7
#: A step is idle if it leaves this share of the width.
_IDLE_WIDTH = 0.9
#: For each gap: after how many idle steps in a row, all below that gap, a run has stalled.
_PATIENCE = {1e-7: 3, 1e-5: 20}
#: An error is clearly more than an iterate's own gap if it is so many times as large.
_CLEARLY = 10
#: With noise, a run on a part goes on to this gap before it is checked against the other rows.
_NOISY_LOOK_GAP = 1e-5
#: Below this gap the guide is asked for an instance that complements the multipliers.
_COMPLEMENT_GAP = 1e-4
#: A width below this is not blamed on missing rows until the run has ended.
_LEAST_WIDTH_TO_INTERRUPT = 3e-7
#: Nor is a width below this after it.
_LEAST_WIDTH_TO_GROW = 3e-8

#: Is told the steps so far, the rows in the working set, and the width.
Watcher: TypeAlias = Callable[[int, int, float], None]


class Guide(Protocol):
    """What speeds a solve up. Nothing in it is trusted: each point is checked."""

    def first_rows(self) -> Array:
        """Return the first working set, whose program must be bounded."""

    def inside(self) -> Array:
        """Return a strictly feasible factor."""

    def rotation(self) -> Array:
        """Return a feasible factor that may well be the best."""

    def complement(self, dual_matrix: Array) -> Array | None:
        """Return a factor that may be the best if this dual matrix is, or None."""


@dataclass(frozen=True)
class Settings:
    """How to solve a program.

    Without a `guide` every step takes all the rows. `max_iters` limits the steps of the whole
    solve, and the `watcher` is called after each of them.
    """

    guide: Guide | None = None
    max_iters: int | None = None
    watcher: Watcher | None = None


def memory(m: int, n: int) -> int:
    """Return the most bytes that a solve of m inequalities of order n takes."""
    return 8 * (_most_rows(m, n) ** 2 + 10 * m * n)


def solve(program: Program, settings: Settings) -> Bracket:
    """Return the bounds that were reached, with their feasible points. They need not be close."""
    with threads.single(), np.errstate(all="ignore"):
        first = _Search(program, settings, bold=True)
        first.run()
        good = _GOOD_WIDTH if program.order <= _LARGE_ORDER else _GOOD_WIDTH_IF_LARGE
        if first.bracket.width <= good or first.is_exhausted:
            return first.bracket
        second = _Search(program, settings, bold=False, steps=first.steps)
        second.run()
        second.bracket.merge(first.bracket)
        return second.bracket


def _most_rows(m: int, n: int) -> int:
    """A working set that outgrows a dozen rows for each vector tends to need all the rest."""
    return m if m <= MOST_ROWS else _ROWS_PER_VECTOR * n


class _Search:
    """One try at a program: runs of bold or of cautious steps, which fill a `bracket`."""

    def __init__(self, program: Program, settings: Settings, bold: bool, steps: int = 0) -> None:
        self._program = program
        self._settings = settings
        self._bold = bold
        self._relaxed_value = math.inf  # of the last run on a part
        self.steps = steps
        self.bracket = Bracket(program)

        guide = settings.guide
        m, n = program.U.shape
        self._sizes = np.ones(n) if guide else np.full(n, _typical_size(program))
        if guide is None or not self.bracket.offer_inside(guide.inside()):
            self._find_inside()
        if guide:
            self.bracket.offer_instance(guide.rotation())
        first_rows = guide.first_rows() if guide else np.arange(m)
        self._working = WorkingSet(program, first_rows, _most_rows(m, n))

    @property
    def is_exhausted(self) -> bool:
        """Whether it ran out of steps or of room for rows, which another try would too."""
        return self.steps == self._settings.max_iters or self._working.is_overfull

    def run(self) -> None:
        for _ in range(_MOST_RUNS):
            if not self._needs_another_run():
                return

    def _find_inside(self) -> None:
        """With no objective, the steps head for the centre of the feasible set."""
        if len(self._program.b) > MOST_ROWS:
            return
        aimless = dataclasses.replace(self._program, C=np.zeros_like(self._program.C))
        for step, at in enumerate(interior.iterates(aimless, self._sizes)):
            if self.bracket.offer_inside(at.factor) or step > _MOST_STEPS_TO_THE_INSIDE:
                return

    def _needs_another_run(self) -> bool:
        """Step until the bounds meet or stall, or until the rows or the sizes prove wrong."""
        bracket, working = self.bracket, self._working
        # Without noise a rough iterate shows what is missing. With it, `complement` needs more.
        look_below = _NOISY_LOOK_GAP if working.has_noise else 1.0
        idle_gaps: list[float] = []
        at = None
        for step, at in enumerate(interior.iterates(working.part, self._sizes, bold=self._bold)):
            self.steps += 1
            width_before = bracket.width
            bracket.offer_multipliers(at.multipliers, working.rows)
            # Checking a point against all the rows can cost more than a step on a few.
            is_telling = at.gap < min(look_below, self._excess(at) / _CLEARLY)
            looks = is_telling and not working.is_whole
            if looks or working.is_whole:
                self._offer_instances(at)
            if self._settings.watcher:
                self._settings.watcher(self.steps, len(working.rows), bracket.width)
            if bracket.width <= WIDTH or self.steps == self._settings.max_iters:
                return False

            lengths = row_norms(at.factor)
            if (lengths > _OUTGROWN * self._sizes).any():
                self._make_room(at, lengths)
                return True
            if looks:
                look_below = at.gap / _CLEARLY
                if self._lacks_rows(at) and self._grow(at):
                    return True

            # Once the width is good, a step that does not halve it is not worth another.
            if width_before / 2 < bracket.width <= _GOOD_WIDTH:
                return False
            if bracket.width > _IDLE_WIDTH * width_before:
                idle_gaps.append(at.gap)
            else:
                idle_gaps.clear()
            if _has_stalled(idle_gaps) or step > _MOST_STEPS_IN_A_RUN:
                break
        if at is None or working.is_whole:
            return False
        self._offer_instances(at)
        return bracket.width > _LEAST_WIDTH_TO_GROW and self._grow(at)

    def _make_room(self, at: Iterate, lengths: Array) -> None:
        """Prepare the next run, after one whose vectors outgrew their sizes."""
        if not self._bold or self._working.is_whole:
            self._sizes = np.maximum(self._sizes, lengths)
            return
        # On a part, the likely cause is a missing row. But rows that so early an iterate asks for
        # are mostly idle later, which a large program cannot afford.
        if self._program.order <= _LARGE_ORDER and self._grow(at):
            return
        growth = np.maximum(1, lengths / self._sizes)
        self._sizes = self._sizes * growth**_GROWTH_AHEAD

    def _excess(self, at: Iterate) -> float:
        """By what share the iterate's value is above the best that is feasible for all the rows."""
        return float(1 - np.divide(self.bracket.lower, self._program.value(at.factor)))

    def _lacks_rows(self, at: Iterate) -> bool:
        """Whether the bounds are further apart than the iterate's own error explains."""
        unexplained = min(self.bracket.width, self._excess(at))
        return unexplained > max(_CLEARLY * at.gap, _LEAST_WIDTH_TO_INTERRUPT)

    def _offer_instances(self, at: Iterate) -> None:
        self.bracket.offer_instance(at.factor)
        guide, working = self._settings.guide, self._working
        if guide and not working.is_whole and at.gap < _COMPLEMENT_GAP:
            factor = guide.complement(working.part.dual_matrix(at.multipliers))
            if factor is not None:
                self.bracket.offer_instance(factor)

    def _grow(self, at: Iterate) -> bool:
        if not self._working.grow(at, self.bracket.width):
            return False
        # What outgrew its size may have done so only for lack of the new rows. Sizes that are too
        # large cost accuracy, so the run on all the rows takes them only if the value has settled.
        value = self._program.value(at.factor)
        has_settled = value / 2 < self._relaxed_value < 2 * value
        self._relaxed_value = value
        if self._working.is_whole and not has_settled:
            self._sizes = np.ones(self._program.order)
        else:
            self._sizes = np.maximum(1, row_norms(at.factor))
        return True


def _has_stalled(idle_gaps: list[float]) -> bool:
    """Whether a run should end, given the gap at each of its latest steps that were all idle."""
    return any(
        len(idle_gaps) >= steps and max(idle_gaps[-steps:]) < gap
        for gap, steps in _PATIENCE.items()
    )


def _typical_size(program: Program) -> float:
    """The length of vectors whose products are as large as the program's constants."""
    square = (np.abs(program.b) / (row_norms(program.U) * row_norms(program.V))).max()
    return math.sqrt(square) if 0 < square < math.inf else 1.0
