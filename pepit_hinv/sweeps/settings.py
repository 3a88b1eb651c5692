"""What a user asks of a sweep, and which stored settings answer it."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from pepit_hinv.pep.solvers import attempts
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Scalar

# Settings with no `asked` hold only the solvers that were tried. They were written when these were
# the defaults, so these never change.
_OLD_DEFAULT = ["SCS", "CLARABEL", "CLARABEL"]
_OLD_LARGEST_FALLBACK_N = 48
_OLD_SCS_ITERATIONS = 20_000
_OLD_MOST_ITERATIONS = 2**31 - 1
#: The option that held the iteration limit, for each solver that had one.
_OLD_LIMIT_OPTIONS = ("max_iters", "max_iter", "MSK_IPAR_INTPNT_MAX_ITERATIONS")

# About half a second of work: as a sum of N² for SDPs, and of N³ for exact checks.
_SDP_CHUNK_WORK = 1500
_EXACT_CHUNK_WORK = 400_000
_CONTRACTIVE_CHUNK_WORK = 100_000


@dataclass(frozen=True)
class SweepSettings:
    """All that a result depends on, besides the vertex and the release. γ is a rational."""

    N: int
    exact: bool
    epsilon: float
    solver: str | None
    max_iters: int | None
    wrapper: str
    gamma: Scalar = classes.NONEXPANSIVE

    def to_dict(self) -> dict[str, Any]:
        """Return them as a store keeps them. `attempts` only records the solvers' plan."""
        stored: dict[str, Any] = {"N": self.N, "exact": bool(self.exact)}
        if self.gamma != 1:
            stored["gamma"] = numbers.to_text(self.gamma)
        if self.exact:
            return stored
        plan = attempts(self.N, self.solver, self.max_iters, self.wrapper, gamma=float(self.gamma))
        return stored | {
            "epsilon": self.epsilon,
            "asked": {
                "solver": None if self.solver is None else str(self.solver).strip().upper(),
                "max_iters": None if self.max_iters is None else int(self.max_iters),
                "wrapper": self.wrapper,
            },
            "attempts": [dataclasses.asdict(attempt) for attempt in plan],
        }

    @property
    def chunk_size(self) -> int:
        """The vertices in one task: little to lose, and much more work than its overhead."""
        if not self.exact:
            return max(1, _SDP_CHUNK_WORK // self.N**2)
        work = _EXACT_CHUNK_WORK if self.gamma == 1 else _CONTRACTIVE_CHUNK_WORK
        return max(1, work // self.N**3)


def answers(stored: dict[str, Any], wanted: dict[str, Any]) -> bool:
    """Return whether rows with the stored settings were made for the same request."""
    if any(stored.get(key) != wanted.get(key) for key in ("N", "exact", "gamma", "epsilon")):
        return False
    if wanted["exact"] or "asked" in stored:
        return bool(stored.get("asked") == wanted.get("asked"))
    return _is_old_plan_of(stored["attempts"], stored["N"], **wanted["asked"])


def _is_old_plan_of(
    plan: list[dict[str, Any]], N: int, solver: str | None, max_iters: int | None, wrapper: str
) -> bool:
    """Return whether the old defaults made this plan of this request."""
    if plan[0]["wrapper"] != wrapper:
        return False
    solvers = [attempt["solver"] for attempt in plan]
    if solver is None and max_iters is None and N <= _OLD_LARGEST_FALLBACK_N:
        return solvers == _OLD_DEFAULT
    solver = solver or "SCS"
    if max_iters is not None:
        limit = min(max_iters, _OLD_MOST_ITERATIONS)
    elif solver == "SCS":
        limit = _OLD_SCS_ITERATIONS
    else:
        limit = None
    return set(solvers) == {solver} and _iteration_limit(plan[0]["options"]) == limit


def _iteration_limit(options: dict[str, Any]) -> int | None:
    options = options.get("mosek_params", options)
    for name in _OLD_LIMIT_OPTIONS:
        if name in options:
            return int(options[name])
    return None
