"""One run of `tune`: the descent, then short decimals, then their proof."""

import math
from typing import Any, NamedTuple

import numpy as np

from pepit_hinv import limits
from pepit_hinv.display.status import SolveStatus, solve_status
from pepit_hinv.methods.method import Method
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.proofs.prove import prove_question
from pepit_hinv.theory.numbers import Array
from pepit_hinv.tuning.descent import Cut, Descent
from pepit_hinv.tuning.gradient import Slope
from pepit_hinv.tuning.objective import Objective
from pepit_hinv.tuning.result import MEETS_LEAST, Tuning, meets

#: The descent stops this close to the least of any method, and rounding may then cost this much.
#: Both are relative, and together they stay within `MEETS_LEAST`.
_CLOSE_TO_LEAST, _ROUNDING_LOSS = 0.6 * MEETS_LEAST, 0.3 * MEETS_LEAST
#: The solves that the descent leaves for checking short decimals.
_ROUNDING_SOLVES = 4
_MOST_DIGITS = 15


class Member(NamedTuple):
    """Parameters, with the family's method at them and its worst case by the solver."""

    parameters: dict[str, Any]
    method: Method
    worst_case: float


class _Proved(NamedTuple):
    parameters: dict[str, Any]
    method: Method
    proof: Proof


class Search:
    """The search for the least value of `objective`, in at most `max_solves` solves."""

    def __init__(self, objective: Objective, max_solves: int) -> None:
        self.objective = objective
        self.least = objective.question.least(objective.N)
        self._max_solves = max_solves
        space = objective.space
        limits.require_memory(_memory(len(space.start)), f"Tuning {len(space.start)} numbers")
        first = _cut(space.start, objective.first)
        self._descent = Descent(first, space.sizes, space.low, space.high)

    @property
    def solves(self) -> int:
        """The solves so far."""
        return len(self.objective.values)

    def best_so_far(self) -> Member:
        """Return the best point yet, neither rounded nor proved. It serves after an interrupt."""
        parameters = self.objective.space.parameters(self._descent.best.point)
        return Member(parameters, self.objective.method(parameters), self._best_value)

    def run(self, progress: bool) -> Tuning:
        """Search, and return the result. With `progress`, a long run reports on standard error."""
        with solve_status(self.objective.name, progress) as status:
            is_finished = self._descend(status)
            improvement = self._improvement(status)
            proved = improvement or self._proved(self.objective.space.given, status)
        worst_case = float(proved.proof.upper)
        converged, note = self._ending(worst_case, is_finished)
        return Tuning(
            parameters=proved.parameters,
            method=proved.method,
            worst_case=worst_case,
            start=self.objective.first.value if improvement else worst_case,
            least=self.least,
            proof=proved.proof,
            solves=self.solves,
            converged=converged,
            note=note,
            history=tuple(self.objective.values),
        )

    @property
    def _best_value(self) -> float:
        return self._descent.best.value**2

    def _descend(self, status: SolveStatus) -> bool:
        """Return whether the descent ended by itself, and not for lack of solves."""
        budget = self._max_solves - min(_ROUNDING_SOLVES, self._max_solves // 5)
        while not meets(self._best_value, self.least, _CLOSE_TO_LEAST):
            status.begin(f"solve {self.solves}, worst case {self._best_value:.7g}")
            point = self._descent.ask()
            if point is None:
                return True
            if self.solves >= budget:
                return False
            found = self.objective.slope(point)
            self._descent.tell(None if found is None else _cut(point, found))
        return True

    def _shortened(self) -> Array:
        """The best point, with the fewest digits that cost no more than `_ROUNDING_LOSS`.

        The cuts rule out most roundings with no solve. When no solve is left they decide alone,
        with a digit to spare, and the proof is the check.
        """
        best = self._descent.best
        allowed = self._best_value * (1 + _ROUNDING_LOSS)
        refused = best.point
        for digits in range(1, _MOST_DIGITS):
            vector = self.objective.space.rounded(best.point, digits)
            if np.array_equal(vector, best.point):
                return vector
            is_ruled_out = self._descent.estimate(vector) > math.sqrt(allowed)
            if is_ruled_out or np.array_equal(vector, refused):
                continue
            if self.solves >= self._max_solves:
                finer = self.objective.space.rounded(best.point, digits + 1)
                if self.objective.matrix(finer) is not None:
                    return finer
                continue
            found = self.objective.slope(vector)
            if found is not None and found.value <= allowed:
                return vector
            refused = vector
        return best.point

    def _improvement(self, status: SolveStatus) -> _Proved | None:
        """The best point in short decimals, or None unless it is proved better than the start."""
        start = self.objective.first.value
        if self._best_value >= start * (1 - _ROUNDING_LOSS):
            return None
        status.begin("looking for short decimals")
        proved = self._proved(self.objective.space.parameters(self._shortened()), status)
        return proved if proved.proof.upper <= start else None

    def _proved(self, parameters: dict[str, Any], status: SolveStatus) -> _Proved:
        status.begin("proving the result")
        question = self.objective.question
        method = self.objective.method(parameters).in_class(question.gamma)
        return _Proved(parameters, method, prove_question(method, question))

    def _ending(self, worst_case: float, is_finished: bool) -> tuple[bool, str]:
        """Whether the search converged, and the note that says how it ended."""
        if meets(worst_case, self.least):
            return True, "This is the least worst case of any method, to within 1e-6."
        if not is_finished:
            return False, (
                f"The search had not converged at its limit, max_solves={self._max_solves}. "
                "Allow more solves, or start again from these parameters."
            )
        idle = self.objective.idle_names(self._descent.best.point)
        if idle:
            return False, (
                f"A small change of {', '.join(idle)} leaves H as it is, so that was not tuned. "
                "The family must not round its parameters, as formatting them into a name may do."
            )
        if self._descent.is_blocked:
            return False, (
                "The search stopped next to points at which the family fails, repeats an iterate "
                "or leaves the solver inconclusive, so this need not be a local minimum. If they "
                "are outside the family's domain, give bounds."
            )
        return True, "This minimum is local: another start, or another family, may do better."


def _cut(point: Array, found: Slope) -> Cut:
    """The descent gets the worst case's square root. As a norm, that is closer to being convex."""
    norm = math.sqrt(found.value)
    return Cut(point, norm, found.gradient / (2 * norm))


def _memory(count: int) -> int:
    """About the bytes that a descent in that many variables takes, for its metric and its cuts."""
    return 8 * 30 * count**2
