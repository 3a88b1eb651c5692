"""Repeated Dual-OHM, and two cases of it: Dual-OHM, and the design of least ρ."""

import itertools
from collections.abc import Callable, Iterable

from pepit_hinv.errors import InputError
from pepit_hinv.methods.families.base import BasicFamily, Endless, checked_size
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Recipe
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
            # This is y⁺ − Ty, but as a running mean of residuals it gathers far less rounding.
            lead = lead - ratio(1, m + 1) * gap
            del gap  # one vector fewer while T runs
        c += p
    yield y


def endless_rdo(schedule: Callable[[], Iterable[int]]) -> Endless:
    """Return RDO with the block lengths that each call of `schedule` gives. They need not end."""

    def checkpoints() -> Iterable[int]:
        return itertools.accumulate(schedule(), initial=1)

    return Endless(
        lambda y0, ratio: rdo_steps(y0, ratio, schedule()),
        lambda: _arcs_to_next(checkpoints()),
        checkpoints,
    )


def _arcs_to_next(checkpoints: Iterable[int]) -> Iterable[int]:
    """The arcs that send every node to the next checkpoint."""
    for start, end in itertools.pairwise(checkpoints):
        yield from itertools.repeat(end, end - start)


class _RDOScheme(BasicFamily):
    def __init__(self, schedule: list[int], name: str, gamma: object) -> None:
        super().__init__(sum(schedule) + 1, name, gamma)
        self._schedule = schedule

    @property
    def checkpoints(self) -> list[int]:
        return list(itertools.accumulate(self._schedule, initial=1))

    def arcs(self) -> Iterable[int]:
        return _arcs_to_next(self.checkpoints)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        if self.gamma == 1:
            return rdo_steps(y0, ratio, self._schedule)
        return super().steps(y0, ratio)

    def recipe(self) -> Recipe:
        return "rdo", {"schedule": self._schedule, "gamma": self.gamma}


def _whole_numbers(values: object, name: str) -> list[int]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return [whole_number(value, name) for value in values]
    return [whole_number(values, name)]


def dual_ohm(N: int, gamma: Number | str = 1) -> Method:
    """Return Dual-OHM, the optimal method of least ρ. Only its last iterate has a guarantee.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    gamma : number or str
        The class that the method is built for: the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.

    Returns
    -------
    Method
        The vertex whose arcs are k(j) = N. It is the H-dual of `ohm`.

    Raises
    ------
    InputError
        If N is not a positive whole number, or γ is not in (0, 1].
    TooLargeError
        If N is above 2²⁴.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.dual_ohm(4).checkpoints, ph.dual_ohm(4).rho
    ([1, 4], Fraction(3, 1))
    """
    N = checked_size(N)
    schedule = [N - 1] if N > 1 else []
    return method_of(_RDOScheme(schedule, f"dual-ohm:{N}", gamma))


def rdo(
    N: int | None = None,
    period: int | None = None,
    *,
    schedule: Iterable[int] | None = None,
    gamma: Number | str = 1,
) -> Method:
    """Return Repeated Dual-OHM, which runs in blocks and has a checkpoint at the end of each.

    Parameters
    ----------
    N : int, optional
        The number of evaluations of T. It may be left out if there is a schedule.
    period : int, optional
        The number of steps in a block. The last is shorter if the period does not divide N − 1.
    schedule : iterable of int, optional
        The number of steps in each block, in place of a period. They sum to N − 1.
    gamma : number or str
        The class that the method is built for: the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.

    Returns
    -------
    Method
        The vertex whose arcs send every node to the next checkpoint.

    Raises
    ------
    InputError
        Unless exactly one of ``period`` and ``schedule`` is given, in positive whole numbers that
        suit N, and γ is in (0, 1].
    TooLargeError
        If N is above 2²⁴.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.rdo(9, period=3).checkpoints
    [1, 4, 7, 9]
    >>> ph.rdo(schedule=[2, 4])
    <Method rdo:7,schedule=2+4, N=7>
    """
    if (period is None) == (schedule is None):
        raise InputError(
            "RDO takes one period or one schedule, as in rdo:7,period=3 or rdo:7,schedule=2+4."
        )
    if schedule is None:
        N = checked_size(N)
        period = whole_number(period, "The period")
        whole_blocks, remainder = divmod(N - 1, period)
        lengths = [period] * whole_blocks
        if remainder:
            lengths.append(remainder)
        return method_of(_RDOScheme(lengths, f"rdo:{N},period={period}", gamma))
    lengths = _whole_numbers(schedule, "Each length of the schedule")
    total = checked_size(sum(lengths) + 1)
    if N is not None and checked_size(N) != total:
        raise InputError(f"The schedule must sum to N − 1 = {N - 1}, and it sums to {total - 1}.")
    if not lengths:
        return rdo(1, period=1, gamma=gamma)
    return method_of(
        _RDOScheme(lengths, f"rdo:{total},schedule=" + "+".join(map(str, lengths)), gamma)
    )


def design(N: int, checkpoints: Iterable[int] = (), gamma: Number | str = 1) -> Method:
    """Return the optimal method of least ρ that has the given checkpoints.

    At γ = 1 it has ρ = Σ c(c − 1)/N, over its checkpoints c.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    checkpoints : iterable of int
        The counts of evaluations after which the optimal guarantee must hold, besides 1 and N.
    gamma : number or str
        The class that the method is built for: the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.

    Returns
    -------
    Method
        The `rdo` whose blocks end at those checkpoints.

    Raises
    ------
    InputError
        If N or a checkpoint is not a whole number from 1 to N, or γ is not in (0, 1].
    TooLargeError
        If N is above 2²⁴.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.design(16, checkpoints=[4, 8])
    <Method rdo:16,schedule=3+4+8, N=16>
    """
    N = checked_size(N)
    nodes = sorted({1, N, *_whole_numbers(checkpoints, "Each checkpoint")})
    if nodes[-1] > N:
        raise InputError(f"The checkpoint {nodes[-1]} is past N={N}.")
    return rdo(N, schedule=[end - start for start, end in itertools.pairwise(nodes)], gamma=gamma)


FAMILIES: dict[str, Callable[..., Method]] = {"dual-ohm": dual_ohm, "rdo": rdo}
