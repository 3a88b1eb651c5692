"""The families that need no N: OHM, RDO and FSDM, in any class."""

import copy
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator

from pepit_hinv.errors import InputError
from pepit_hinv.methods.families.fsdm import fsdm_steps
from pepit_hinv.methods.families.ohm import ohm_steps
from pepit_hinv.methods.families.rdo import rdo_steps
from pepit_hinv.methods.narrow import basic_steps
from pepit_hinv.methods.recurrence import Steps, Vector
from pepit_hinv.running.loop import Plan
from pepit_hinv.theory.numbers import Scalar, whole_number


def endless_plan(
    family: str, period: int | None, schedule: Iterable[int] | None, gamma: Scalar, restart: bool
) -> Plan:
    name, ratio = str(family).strip().lower(), operator.truediv
    if name not in ("ohm", "rdo", "fsdm"):
        raise InputError(f"The endless families are 'ohm', 'rdo' and 'fsdm', not {family!r}.")
    if (period is not None) + (schedule is not None) != (name == "rdo"):
        raise InputError("RDO needs either a period or a schedule, and the others take neither.")
    if name == "ohm":
        plan = Plan(lambda y: ohm_steps(y, ratio), lambda: itertools.count(1))
    elif name == "fsdm":
        plan = Plan(lambda y: fsdm_steps(y, ratio), lambda: (2**i for i in itertools.count()))
    else:
        lengths = _lengths(period, schedule, restart)
        plan = Plan(
            lambda y: rdo_steps(y, ratio, lengths()),
            lambda: itertools.accumulate(lengths(), initial=1),
        )
    if gamma == 1:
        return plan

    def steps(y: Vector) -> Steps:
        if name == "fsdm":
            arcs = (j + (j & -j) for j in itertools.count(1))
        else:  # every node goes to the next checkpoint
            arcs = (d for c, d in itertools.pairwise(plan.checkpoints()) for _ in range(c, d))
        return basic_steps(y, ratio, arcs, gamma)

    return Plan(steps, plan.checkpoints)


def _lengths(
    period: int | None, schedule: Iterable[int] | None, restart: bool
) -> Callable[[], Iterator[int]]:
    """Gives RDO's block lengths from the first, though a schedule may be read only once."""
    if schedule is None:
        length = whole_number(period, "The period")
        return lambda: itertools.repeat(length)
    if isinstance(schedule, str) or not isinstance(schedule, Iterable):
        raise InputError(f"A schedule is lengths such as [2, 4], not {schedule!r}.")
    readers = list(itertools.tee(whole_number(p, "A length of the schedule") for p in schedule))
    # One start needs two readers. A reader that stays behind keeps every length in memory.
    return (lambda: copy.copy(readers[0])) if restart else readers.pop
