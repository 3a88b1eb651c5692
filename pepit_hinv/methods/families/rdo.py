"""Repeated Dual-OHM, and what are cases of it: Dual-OHM, and the most robust design."""

import itertools
from collections.abc import Callable, Iterable

from pepit_hinv.errors import InputError
from pepit_hinv.methods.families.base import BasicFamily, Endless, checked_size
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.theory.numbers import Number, whole_number


def rdo_steps(y0: Vector, ratio: Ratio, schedule: Iterable[int]) -> Steps:
    """Yield, for each length p of the schedule, an anchored step and p − 1 steps of Dual-OHM.

    With r = y − Ty, the step from the checkpoint c is y⁺ = y + p/(c+p) (y_0 − y − c r). With m
    steps left in the block it is y⁺ = y + m/(m+1) (lead − r). The lead is y less the previous Ty,
    except after the anchored step, where it is c r/(c+p).
    """
    y = y0
    c = 1
    for p in schedule:
        lead = ratio(c, c + p) * (y - (yield y))
        y = y + (ratio(p, c + p) * (y0 - y) - ratio(p, 1) * lead)
        for m in range(p - 1, 0, -1):
            gap = lead - (y - (yield y))
            y = y + ratio(m, m + 1) * gap
            lead = lead - ratio(1, m + 1) * gap
            del gap  # one vector fewer while T runs
        c += p
    yield y


def endless_rdo(schedule: Callable[[], Iterable[int]]) -> Endless:
    """RDO with the block lengths that each call of `schedule` gives. They need not end."""

    def checkpoints() -> Iterable[int]:
        return itertools.accumulate(schedule(), initial=1)

    return Endless(
        lambda y0, ratio: rdo_steps(y0, ratio, schedule()),
        lambda: _arcs_to_next(checkpoints()),
        checkpoints,
    )


def _arcs_to_next(checkpoints: Iterable[int]) -> Iterable[int]:
    return (d for c, d in itertools.pairwise(checkpoints) for _ in range(c, d))


class _RDO(BasicFamily):
    def __init__(self, schedule: list[int], name: str, gamma: object) -> None:
        super().__init__(sum(schedule) + 1, name, gamma)
        self._schedule = schedule

    @property
    def checkpoints(self) -> list[int]:
        return list(itertools.accumulate(self._schedule, initial=1))

    def arcs(self) -> Iterable[int]:
        return _arcs_to_next(self.checkpoints)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        return rdo_steps(y0, ratio, self._schedule) if self.gamma == 1 else super().steps(y0, ratio)


def _whole_numbers(values: object, name: str) -> list[int]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return [whole_number(value, name) for value in values]
    return [whole_number(values, name)]


def dual_ohm(N: int, gamma: Number | str = 1) -> Method:
    """Dual-OHM: k(j) = N. Only the last iterate has a guarantee, and ρ is the least."""
    N = checked_size(N)
    return method_of(_RDO([N - 1] * (N > 1), f"dual-ohm:{N}", gamma))


def rdo(
    N: int | None = None,
    period: int | None = None,
    *,
    schedule: Iterable[int] | None = None,
    gamma: Number | str = 1,
) -> Method:
    """Repeated Dual-OHM, in blocks of `period` steps or with the block lengths of `schedule`.

    The last block is shorter when the period does not divide N − 1. A schedule sums to N − 1.
    """
    if (period is None) == (schedule is None):
        raise InputError(
            "RDO takes one period or one schedule, as in rdo:7,period=3 or rdo:7,schedule=2+4."
        )
    if schedule is None:
        N, period = checked_size(N), whole_number(period, "The period")
        blocks, last = divmod(N - 1, period)
        lengths = [period] * blocks + [last] * (last > 0)
        return method_of(_RDO(lengths, f"rdo:{N},period={period}", gamma))
    lengths = _whole_numbers(schedule, "Each length of the schedule")
    total = checked_size(sum(lengths) + 1)
    if N is not None and checked_size(N) != total:
        raise InputError(f"The schedule must sum to N − 1 = {N - 1}, and it sums to {total - 1}.")
    if not lengths:
        return rdo(1, period=1, gamma=gamma)
    return method_of(_RDO(lengths, f"rdo:{total},schedule=" + "+".join(map(str, lengths)), gamma))


def design(N: int, checkpoints: Iterable[int] = (), gamma: Number | str = 1) -> Method:
    """The vertex of least ρ that has these checkpoints, besides 1 and N.

    It sends every node to the next checkpoint. At γ = 1, ρ = Σ c(c − 1)/N over the checkpoints c.

    >>> design(16, checkpoints=[4, 8])
    <Method rdo:16,schedule=3+4+8, N=16>
    """
    N = checked_size(N)
    nodes = sorted({1, N, *_whole_numbers(checkpoints, "Each checkpoint")})
    if nodes[-1] > N:
        raise InputError(f"The checkpoint {nodes[-1]} is past N={N}.")
    return rdo(N, schedule=[d - c for c, d in itertools.pairwise(nodes)], gamma=gamma)


FAMILIES = {"dual-ohm": dual_ohm, "rdo": rdo}
