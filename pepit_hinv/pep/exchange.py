"""What PEPit sends to the wrapper, and what the wrapper must give back."""

from typing import Any, NamedTuple

from PEPit import Constraint, Expression, PSDMatrix

from pepit_hinv.sdp.program import Array


class SentPep(NamedTuple):
    """A PEP: what is maximised, the constraints, and the numbers of leaf points and leaf values."""

    objective: Expression
    constraints: list[Constraint | PSDMatrix]
    points: int
    values: int


class PrimalDual(NamedTuple):
    """The primal and dual variables of a solved PEP, under PEPit's names.

    G is the Gram matrix, F holds the function values, and `value` is the objective there. `duals`
    has one entry for each constraint, and `residual` is the dual of G ⪰ 0.
    """

    G: Array
    F: Array
    value: float
    duals: list[Any]
    residual: Array
