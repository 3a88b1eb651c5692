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
from pepit_hinv.pep.verify import check_sdp_size
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.studies import flattening
from pepit_hinv.studies.instance import WorstCase, fault
from pepit_hinv.theory import robustness
from pepit_hinv.theory.numbers import Array, Number

#: An instance is at most this far below the upper bound, relatively.
TOLERANCE = 1e-6


def worst_case(
    method: MethodLike,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    *,
    progress: bool = False,
) -> WorstCase:
    """An instance of the class (gamma, epsilon) within 1e-6 of the worst case, with R = 1.

    It is γ times a rotation of the plane if one is the worst, and else has as few dimensions as a
    local search finds. It has been checked against the class and the method's steps. Where no such
    instance is found, that is a `HinvError`.

    >>> worst_case("ohm:4").points.shape, worst_case("ohm:3")
    ((4, 2), <WorstCase of ohm:3: 0.444444, on the line, with Ty = −y>)
    """
    method = get_method(method)
    method = method if gamma is None else method.in_class(gamma)
    violation = robustness.checked_epsilon(epsilon)
    check_sdp_size(method.N)
    formulation = Formulation(method.H, checked_question(method.gamma, violation))
    failure = f"The worst case of {method.name} is inconclusive"
    if not (formulation.in_range and formulation.survives_rounding):
        raise HinvError(f"{failure}: floating point cannot follow its steps. `prove` may bound it.")
    limits.require_memory(solver.memory(*formulation.program.U.shape), "This worst case")
    with solve_status(method.name, progress) as watcher:
        bracket = solver.solve(formulation.program, solver.Options(formulation, watcher=watcher))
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
    """The simplest first."""
    N, gamma = method.N, formulation.gamma

    def instance(points: Array, images: Array, angle: float | None = None) -> WorstCase:
        about = method.name, gamma, formulation.epsilon, bracket.upper, angle
        return WorstCase(*about, method.H, points + 0.0, images + 0.0)

    def of_factor(factor: Array) -> WorstCase:
        points, images = (X[formulation.nodes] @ factor for X in formulation.vectors)
        # Turned so that y_0 is on the first axis, and each later vector adds at most one.
        axes, triangle = np.linalg.qr(np.hstack([points, images]).reshape(-1, factor.shape[1]).T)
        axes = axes * np.copysign(1, triangle.diagonal())
        return instance(points @ axes, images @ axes)

    # An optimal method ties at all the odd multiples of π/N, of which the first is the clearest.
    turns = [(angle, cmath.rect(gamma, angle)) for angle in (math.pi / N, formulation.worst_angle)]
    for theta, z in [(math.pi, -gamma), (0.0, gamma), *turns]:
        points = np.array(method.iterates(lambda y, z=z: z * y, np.ones(1, type(z))))
        yield instance(points.view(float), (z * points).view(float), theta)
    if bracket.width <= TOLERANCE:
        # Half of what the solver left is spent, which gives the search an interior to aim at.
        least = (bracket.lower + bracket.upper * (1 - TOLERANCE)) / 2
        yield of_factor(flattening.flattest(bracket, least, lambda F: _attains(of_factor(F))))
