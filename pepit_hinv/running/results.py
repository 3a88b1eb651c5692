"""What `run` returns, and what `iterate` yields."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from pepit_hinv.caching import cached_property
from pepit_hinv.display import brief
from pepit_hinv.methods.method import Method
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Array, Number


def guarantee_at(c: int, gamma: float) -> float:
    """Return the optimal rate for c evaluations in the class γ, as a float."""
    return 4 / c**2 if gamma == 1 else float(classes.optimal_rate(c, gamma))


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `run` returns: the last iterate, and the residuals on the way to it.

    Attributes
    ----------
    y : array or state
        The last iterate.
    residuals : numpy.ndarray
        ‖y_k − T y_k‖² for each k up to the last iterate, in the run's norm.
    method : Method
        The method that was run. Its ``gamma`` is the class of the guarantees.
    restarts : tuple of int
        Each k for which the method started again from y_k.
    converged : bool
        Whether the last iterate met ``tol``, ``rtol`` or ``stop``. It is False if none was given.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> result = ph.run("ohm:3", lambda y: -y, [3.0])
    >>> result
    <Run of ohm:3 at gamma=1: ‖y − Ty‖² = 4 at evaluation 3>
    >>> result.y, result.checkpoints[2]
    (array([1.]), 1.0)
    """

    y: Any
    residuals: Array
    method: Method
    restarts: tuple[int, ...] = ()
    converged: bool = False

    @cached_property
    def checkpoints(self) -> dict[int, float]:
        """The guarantees that the run reached. The key n has τ if residuals[n − 1] ≤ τ ‖y_0 − y⋆‖².

        τ is the optimal rate of the method's class for the evaluations since the last start.
        At γ = 1 and without restarts it is 4/n².
        """
        own = self.method.checkpoints
        gamma = float(self.method.gamma)
        guarantees = {1: guarantee_at(1, gamma)}
        for start, end in pairwise([0, *self.restarts, len(self.residuals) - 1]):
            reached = bisect_right(own, end - start + 1)
            guarantees |= {start + c: guarantee_at(c, gamma) for c in own[1:reached]}
        return guarantees

    def __repr__(self) -> str:
        facts = [f"‖y − Ty‖² = {self.residuals[-1]:.6g} at evaluation {len(self.residuals)}"]
        if self.restarts:
            facts.append(f"restarts: {len(self.restarts)}")
        if self.converged:
            facts.append("converged")
        name = brief.name(self.method.name)
        return f"<Run of {name} at gamma={numbers.to_text(self.method.gamma)}: {', '.join(facts)}>"


class _StepFields(NamedTuple):
    k: int
    y: Any
    residual: float
    guarantee: float | None


class Step(_StepFields):
    """What `iterate` yields: the named tuple ``(k, y, residual, guarantee)``.

    Attributes
    ----------
    k : int
        The number of the iterate, from 0.
    y : array or state
        The iterate y_k. It is read-only or a copy, so it cannot change the run.
    residual : float
        ‖y_k − T y_k‖², in the run's norm.
    guarantee : float or None
        At a checkpoint, the τ for which ``residual`` ≤ τ ‖y_0 − y⋆‖². It is None elsewhere.
    gamma : Fraction, float or None
        The class in which the guarantee holds. It is no part of the tuple, and is None in a step
        that `iterate` did not make.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> next(ph.iterate("ohm", lambda y: -y, [1.0]))
    Step(k=0, y=array([1.]), residual=4.0, guarantee=4.0, gamma=1)
    """

    gamma: Number | None = None

    def __repr__(self) -> str:
        fields = [f"{name}={value!r}" for name, value in self._asdict().items()]
        if self.gamma is not None:
            fields.append(f"gamma={numbers.to_text(self.gamma)}")
        return f"Step({', '.join(fields)})"
