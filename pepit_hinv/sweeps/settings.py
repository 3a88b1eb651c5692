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


@dataclass(frozen=True)
class Settings:
    """All that a result depends on, besides the vertex and the release. γ is a rational."""

    N: int
    exact: bool
    epsilon: float
    solver: str | None
    max_iters: int | None
    wrapper: str
    gamma: Scalar = classes.NONEXPANSIVE

    def to_dict(self) -> dict[str, Any]:
        """As a store keeps them. `attempts` is only a record of what the request came to."""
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
        """About half a second of work: little to lose, and much more than its overhead."""
        if not self.exact:
            return max(1, 1500 // self.N**2)
        return max(1, (400_000 if self.gamma == 1 else 100_000) // self.N**3)


def answers(stored: dict[str, Any], wanted: dict[str, Any]) -> bool:
    """Whether rows with the stored settings were made for the same request."""
    if any(stored.get(key) != wanted.get(key) for key in ("N", "exact", "gamma", "epsilon")):
        return False
    if wanted["exact"] or "asked" in stored:
        return bool(stored.get("asked") == wanted.get("asked"))
    return _came_to(stored["attempts"], stored["N"], **wanted["asked"])


def _came_to(
    plan: list[dict[str, Any]], N: int, solver: str | None, max_iters: int | None, wrapper: str
) -> bool:
    """Whether the request came to this plan under the old defaults."""
    if plan[0]["wrapper"] != wrapper:
        return False
    solvers = [attempt["solver"] for attempt in plan]
    if solver is None and max_iters is None and N <= _OLD_LARGEST_FALLBACK_N:
        return solvers == _OLD_DEFAULT
    solver = solver or "SCS"
    if max_iters is None:
        limit = _OLD_SCS_ITERATIONS if solver == "SCS" else None
    else:
        limit = min(max_iters, _OLD_MOST_ITERATIONS)
    options = plan[0]["options"].get("mosek_params", plan[0]["options"])
    keys = ("max_iters", "max_iter", "MSK_IPAR_INTPNT_MAX_ITERATIONS")
    had = next((options[key] for key in keys if key in options), None)
    return set(solvers) == {solver} and had == limit
