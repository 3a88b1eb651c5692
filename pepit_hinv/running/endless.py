"""The families that need no N: OHM, RDO and FSDM, in any class."""

import copy
import itertools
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
    """Return the plan of the family with this name. The arguments are those of `iterate`."""
    name = str(family).strip().lower()
    if name != "rdo" and name not in _WITHOUT_OPTIONS:
        raise InputError(
            f"The endless families are 'ohm', 'rdo' and 'fsdm', not {family!r}. They have no N, "
            "and their options are keywords: period=, schedule= and gamma=."
        )
    options = [option for option in (period, schedule) if option is not None]
    if name == "rdo" and len(options) == 1:
        endless = endless_rdo(_block_lengths(period, schedule, restart))
    elif name != "rdo" and not options:
        endless = _WITHOUT_OPTIONS[name]
    else:
        raise InputError("RDO needs either period= or schedule=, and the others take neither.")
    if gamma == 1:
        return Plan(endless.steps, endless.checkpoints)
    return Plan(lambda y, ratio: basic_steps(y, ratio, endless.arcs(), gamma), endless.checkpoints)


def _block_lengths(
    period: int | None, schedule: Iterable[int] | None, restart: bool
) -> Callable[[], Iterator[int]]:
    """Return a function that reads RDO's block lengths from the first.

    Each start calls it twice, for its steps and for its checkpoints, but a caller's schedule may be
    an iterator that can be read only once.
    """
    if schedule is None:
        length = whole_number(period, "The period")
        return lambda: itertools.repeat(length)
    if isinstance(schedule, str) or not isinstance(schedule, Iterable):
        raise InputError(f"A schedule is lengths such as [2, 4], not {schedule!r}.")
    lengths = (whole_number(length, "A length of the schedule") for length in schedule)
    readers = list(itertools.tee(lengths, 2))
    if restart:
        return lambda: copy.copy(readers[0])
    # A reader that stayed at the beginning would keep every length in memory, so none does.
    return readers.pop
