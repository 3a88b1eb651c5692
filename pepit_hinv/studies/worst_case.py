"""The points and images that attain a method's worst case, in few dimensions."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from pepit_hinv import limits
from pepit_hinv.display.status import solve_status
from pepit_hinv.errors import HinvError
from pepit_hinv.measures import checked_question
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep.evidence import check_sdp_size
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.studies import flattening
from pepit_hinv.studies.instance import WorstCase, fault
from pepit_hinv.theory.numbers import Array, Number

#: An instance is at most this far below the upper bound, relatively.
TOLERANCE = 1e-6


def worst_case(
    method: MethodLike,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    *,
    measure: str = "residual",
    progress: bool = False,
) -> WorstCase:
    """Find a run on which a method does its worst, to look at.

    The run is within 1e-6 of the worst case, relatively, and has been checked against the class
    and the method's steps. It is on γ times a rotation of the plane if one of those is the worst.
    Otherwise it has as few dimensions as a local search finds.

    Parameters
    ----------
    method : Method, str, path or Diagram
        The method, or anything that `get_method` takes.
    gamma : number or str, optional
        The γ in ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε. By default it is the method's own.
    epsilon : number or str, default 0
        The violation ε ≥ 0.
    measure : {"residual", "distance", "best"}, default "residual"
        What is made as large as it can be, as in `prove`.
    progress : bool, default False
        Whether a long solve reports on standard error.

    Returns
    -------
    WorstCase
        The iterates and their images, with the fixed point at the origin and ‖y₀‖ ≤ 1.

    Raises
    ------
    InputError
        If an argument is wrong, or N is above 256.
    HinvError
        If no such run is found, because floating point cannot solve the SDP accurately enough.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.worst_case("ohm:3")
    <WorstCase of ohm:3 at gamma=1, epsilon=0: 0.444444, on the line, with Ty = −y>
    >>> ph.worst_case("ohm:4", epsilon=0.01).points.shape
    (4, 2)
    """
    method = get_method(method)
    question = checked_question(method.gamma if gamma is None else gamma, epsilon, measure)
    check_sdp_size(method.N)
    formulation = Formulation(method.H, question)
    failure = f"The worst case of {method.name} is inconclusive"
    if not (formulation.in_range and formulation.survives_rounding):
        raise HinvError(f"{failure}: floating point cannot follow its steps. `prove` may bound it.")
    limits.require_memory(solver.memory(*formulation.program.U.shape), "This worst case")
    with solve_status(method.name, progress) as status:
        bracket = solver.solve(formulation.program, solver.Settings(formulation, watcher=status))
        status.begin("looking for an instance in few dimensions")
        for instance in _candidates(method, formulation, bracket):
            if _attains(instance):
                return instance
    raise HinvError(
        f"{failure}: it is between {max(bracket.lower, 0):.10g} and {bracket.upper:.10g}, and no "
        f"instance within {TOLERANCE:g} of the upper bound passed the check. `prove` may bound it."
    )


def _attains(instance: WorstCase) -> bool:
    return abs(instance.value / instance.upper - 1) <= TOLERANCE and not fault(instance)


def _candidates(method: Method, formulation: Formulation, bracket: Bracket) -> Iterator[WorstCase]:
    """Instances that may attain the worst case, the simplest first."""
    gamma = formulation.gamma

    def instance(points: Array, images: Array, angle: float | None = None) -> WorstCase:
        return WorstCase(
            method=method.name,
            gamma=gamma,
            epsilon=formulation.epsilon,
            upper=bracket.upper,
            angle=angle,
            H=method.H,
            points=points + 0.0,  # which turns −0.0 into 0.0
            images=images + 0.0,
            measure=formulation.question.measure.name,
        )

    def on_multiple(z: complex, angle: float) -> WorstCase:
        """The run on y → z y: in the plane if z is complex, and on the line if it is a float."""
        points = np.array(method.iterates(lambda y: z * y, np.ones(1, type(z))))
        return instance(points.view(float), (z * points).view(float), angle)

    def of_factor(factor: Array) -> WorstCase:
        points, images = (X[formulation.nodes] @ factor for X in formulation.vectors)
        # Turned so that y_0 is on the first axis, and each later vector adds at most one.
        axes, triangle = np.linalg.qr(np.hstack([points, images]).reshape(-1, factor.shape[1]).T)
        axes = axes * np.copysign(1, triangle.diagonal())
        return instance(points @ axes, images @ axes)

    yield on_multiple(-gamma, math.pi)
    yield on_multiple(gamma, 0.0)
    # An optimal method ties at all the odd multiples of π/N, of which the first is the clearest.
    for angle in (math.pi / method.N, formulation.worst_angle):
        yield on_multiple(cmath.rect(gamma, angle), angle)
    if bracket.width <= TOLERANCE:
        # Half of what the solver left is spent, which gives the search an interior to aim at.
        target = (bracket.lower + bracket.upper * (1 - TOLERANCE)) / 2
        yield of_factor(flattening.flattest(bracket, target, lambda F: _attains(of_factor(F))))
