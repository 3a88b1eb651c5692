"""What the wrapper is sent, and what either kind of solver gives back."""

from typing import Any, NamedTuple

from PEPit import Constraint, Expression, PSDMatrix

from pepit_hinv.sdp.program import Array


class Sent(NamedTuple):
    """A PEP: what is maximised, the constraints, and the numbers of leaf points and leaf values."""

    objective: Expression
    constraints: list[Constraint | PSDMatrix]
    points: int
    values: int


class Answer(NamedTuple):
    """`duals` has one entry for each constraint, and `residual` is the dual of G ⪰ 0."""

    G: Array
    F: Array
    value: float
    duals: list[Any]
    residual: Array
