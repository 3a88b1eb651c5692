"""Running a method on a real operator."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pepit_hinv.display.progress import progress_bar
from pepit_hinv.errors import InputError
from pepit_hinv.methods.families.fsdm import fsdm_steps
from pepit_hinv.methods.families.ohm import ohm_steps
from pepit_hinv.methods.families.rdo import rdo_steps
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.recurrence import Steps
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.theory.numbers import Array, named_number, whole_number

Operator: TypeAlias = Callable[[Array], ArrayLike]
_BLOCK = 8192


@dataclass(frozen=True, eq=False)
class Run:
    """The last iterate, and ‖y_k − T y_k‖² for each iterate up to it."""

    y: Array
    residuals: Array
    method: Method = field(repr=False)

    @cached_property
    def checkpoints(self) -> dict[int, float]:
        """{c: 4/c²} for the checkpoints reached: residuals[c − 1] ≤ 4/c² ‖y_0 − y⋆‖²."""
        return {c: 4 / c**2 for c in self.method.checkpoints if c <= len(self.residuals)}


class Step(NamedTuple):
    """y_k, read-only, and its squared residual. At a checkpoint the guarantee is 4/(k + 1)²."""

    k: int
    y: Array
    residual: float
    guarantee: float | None


def run(
    method: MethodLike,
    T: Operator,
    y0: ArrayLike,
    *,
    callback: Callable[[int, Array, float], object] | None = None,
    tol: float | None = None,
    progress: bool = False,
) -> Run:
    """Run the method from y0, with N calls of T, on a real or complex array of any shape.

    T may work in place or reuse its output. `callback(k, y_k, residual)` follows each call. The
    run stops early at the first squared residual that is at most `tol`.

    >>> run("ohm:4", lambda y: -y, [1.0]).residuals.round(3).tolist()
    [4.0, 0.0, 0.444, 0.0]
    """
    method, start = get_method(method), _start(T, y0)
    least = -1.0 if tol is None else float(named_number(tol, "tol"))
    if tol is not None and least < 0:
        raise InputError(f"tol must not be negative, and it is {tol}.")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {type(callback).__name__}.")
    residuals = np.empty(method.N)
    evaluations = _evaluations(scheme_of(method).steps(start, operator.truediv), T)
    with progress_bar(method.name, method.N, progress) as advance:
        for k, (y, residual) in enumerate(itertools.islice(evaluations, method.N)):
            residuals[k] = residual
            if callback is not None:
                callback(k, _read_only(y), residual)
            advance(1)
            if residual <= least:
                break
    return Run(y, residuals[: k + 1], method)


def iterate(
    family: str,
    T: Operator,
    y0: ArrayLike,
    *,
    period: int | None = None,
    schedule: Iterable[int] | None = None,
) -> Iterator[Step]:
    """ "ohm", "fsdm" or "rdo" without end. RDO takes a period, or a schedule, which may be endless.

    T is called once for each step that is taken from the iterator.
    """
    name, start = str(family).strip().lower(), _start(T, y0)
    if name not in ("ohm", "rdo", "fsdm"):
        raise InputError(f"The endless families are 'ohm', 'rdo' and 'fsdm', not {family!r}.")
    if (period is not None) + (schedule is not None) != (name == "rdo"):
        raise InputError("RDO needs either a period or a schedule, and the others take neither.")
    checkpoints: Iterator[int]
    if name == "ohm":
        steps, checkpoints = ohm_steps(start, operator.truediv), itertools.count(1)
    elif name == "fsdm":
        steps, checkpoints = fsdm_steps(start, operator.truediv), (2**i for i in itertools.count())
    else:
        if schedule is None:
            schedule = itertools.repeat(whole_number(period, "The period"))
        if isinstance(schedule, str) or not isinstance(schedule, Iterable):
            raise InputError(f"A schedule is lengths such as [2, 4], not {schedule!r}.")
        lengths, again = itertools.tee(
            whole_number(p, "A length of the schedule") for p in schedule
        )
        steps = rdo_steps(start, operator.truediv, lengths)
        checkpoints = itertools.accumulate(again, initial=1)
    return _numbered(_evaluations(steps, T), checkpoints)


def _numbered(
    evaluations: Iterator[tuple[Array, float]], checkpoints: Iterator[int]
) -> Iterator[Step]:
    c = 0
    for k, (y, residual) in enumerate(evaluations):
        c = c if c > k else next(checkpoints)
        yield Step(k, _read_only(y), residual, 4 / c**2 if c == k + 1 else None)


def _start(T: object, y0: ArrayLike) -> Array:
    if not callable(T):
        raise InputError(f"T must be callable, not {type(T).__name__}.")
    if np.ma.is_masked(y0):
        raise InputError("y0 has masked entries. Fill them, or leave them out.")
    start = _numeric(y0, "y0")
    if not np.isfinite(start).all():
        raise InputError("y0 holds NaN or infinity.")
    return start.astype(start.dtype if start.dtype.kind in "fc" else float, order="C")


def _numeric(value: Any, what: str) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:  # ragged lists
        array = np.array(None)
    if array.dtype.kind not in "biufc":
        raise InputError(f"{what} must be an array of real or complex numbers, not {value!r:.60}.")
    return array


def _read_only(y: Array) -> Array:
    view = y.view()
    view.flags.writeable = False
    return view


def _evaluations(steps: Steps, T: Operator) -> Iterator[tuple[Array, float]]:
    """Each iterate and its squared residual. T is called only when one is asked for."""
    y = np.asarray(next(steps))
    for k in itertools.count():
        # T gets a copy, so that it may overwrite what it is given.
        image = _numeric(T(y.copy()), f"At step {k}, T's result")
        if image.shape != y.shape:
            raise InputError(f"At step {k}, T returned the shape {image.shape} for {y.shape}.")
        if image.dtype != y.dtype:
            if image.dtype.kind == "c" and y.dtype.kind != "c":
                raise InputError(f"At step {k}, T returned complex numbers. Give a complex y0.")
            image = image.astype(y.dtype)
        residual = _squared_distance(y, image)
        if not math.isfinite(residual):
            if not np.isfinite(image).all():
                raise InputError(f"At step {k}, T returned NaN or infinity.")
            raise InputError(f"At step {k}, the residual overflowed: y is too large, or diverges.")
        # The recurrence moves on before the caller does, who may well call T again.
        try:
            following = np.asarray(steps.send(image))
        except StopIteration:
            yield y, residual
            return
        yield y, residual
        y = following


def _squared_distance(y: Array, image: Array) -> float:
    wide = np.promote_types(y.dtype, float)  # short floats would overflow, and lose digits
    difference = np.subtract(y, image, dtype=wide).ravel()
    # BLAS would start threads for one long sum, which costs more than they save.
    cut = len(difference) % _BLOCK
    total: Any = np.vdot(difference[:cut], difference[:cut])
    if cut < len(difference):
        blocks = difference[cut:].reshape(-1, _BLOCK)
        total += sum(np.vecdot(blocks, blocks).tolist())
    return float(total.real)
