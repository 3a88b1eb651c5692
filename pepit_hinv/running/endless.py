"""The families that need no N: OHM, RDO and FSDM, in any class."""

import copy
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator

from pepit_hinv.errors import InputError
from pepit_hinv.methods.families.fsdm import ENDLESS_FSDM
from pepit_hinv.methods.families.ohm import ENDLESS_OHM
from pepit_hinv.methods.families.rdo import endless_rdo
from pepit_hinv.methods.narrow import basic_steps
from pepit_hinv.running.loop import Plan
from pepit_hinv.theory.numbers import Scalar, whole_number

_WITHOUT_OPTIONS = {"ohm": ENDLESS_OHM, "fsdm": ENDLESS_FSDM}


def endless_plan(
    family: str, period: int | None, schedule: Iterable[int] | None, gamma: Scalar, restart: bool
) -> Plan:
    name, ratio = str(family).strip().lower(), operator.truediv
    if name != "rdo" and name not in _WITHOUT_OPTIONS:
        raise InputError(
            f"The endless families are 'ohm', 'rdo' and 'fsdm', not {family!r}. They have no N, "
            "and their options are keywords: period=, schedule= and gamma=."
        )
    if (period is not None) + (schedule is not None) != (name == "rdo"):
        raise InputError("RDO needs either period= or schedule=, and the others take neither.")
    steps, arcs, checkpoints = _WITHOUT_OPTIONS.get(name) or endless_rdo(
        _lengths(period, schedule, restart)
    )
    if gamma == 1:
        return Plan(lambda y: steps(y, ratio), checkpoints)
    return Plan(lambda y: basic_steps(y, ratio, arcs(), gamma), checkpoints)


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
