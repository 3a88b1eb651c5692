"""The structured solver in a PEP that the user builds."""

import cvxpy
import numpy as np
import pytest
from PEPit import PEP, Expression
from PEPit.functions import SmoothConvexFunction
from PEPit.operators import (
    CocoerciveOperator,
    LipschitzOperator,
    LipschitzStronglyMonotoneOperatorCheap,
    MonotoneOperator,
    NonexpansiveOperator,
)
from PEPit.primitive_steps import proximal_step

import pepit_hinv as ph


def structured(pep, **options):
    return pep.solve(wrapper="pepit_hinv", solver="structured", verbose=0, **options)


def fixed_point_pep(name, operator=NonexpansiveOperator, radius=1.0, **parameters):
    pep = PEP()
    T = pep.declare_function(operator, **parameters)
    (fixed, _, _), y0 = T.fixed_point(), pep.set_initial_point()
    pep.set_initial_condition((y0 - fixed) ** 2 <= radius**2)
    y = ph.get_method(name).iterates(T, y0)[-1]
    pep.set_performance_metric((y - T.gradient(y)) ** 2)
    return pep, T, y0 - fixed, y - T.gradient(y)


@pytest.mark.parametrize("operator", [NonexpansiveOperator, ph.PerturbedNonexpansiveOperator])
@pytest.mark.parametrize("radius", [1, 1e-4, 1e4])
@pytest.mark.parametrize(
    ("name", "value"), [("fsdm:8", 1 / 16), ("km:12,alpha=1/2", (11 / 12) ** 11 / 3)]
)
def test_values_points_and_duals(name, value, radius, operator):
    pep, _, start, residual = fixed_point_pep(name, operator, radius)
    assert structured(pep) == pytest.approx(value * radius**2, rel=1e-6)
    assert np.linalg.norm(start.eval()) == pytest.approx(radius, rel=1e-6)
    assert np.linalg.norm(residual.eval()) ** 2 == pytest.approx(value * radius**2, rel=1e-6)
    assert pep.list_of_constraints[0].eval_dual() == pytest.approx(value, rel=1e-6)


def test_a_contraction():
    pep, *_ = fixed_point_pep("ohm:3,gamma=1/2", LipschitzOperator, L=0.5)
    assert structured(pep) == pytest.approx(9 / 196, rel=1e-7)


def test_the_proximal_point_method_on_a_monotone_operator():
    pep, n = PEP(), 5
    A = pep.declare_function(MonotoneOperator)
    zero, x = A.stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - zero) ** 2 <= 1)
    for _ in range(n):
        x, step, _ = proximal_step(x, A, 1)
    pep.set_performance_metric(step**2)
    assert structured(pep) == pytest.approx((1 - 1 / n) ** (n - 1) / n, rel=1e-6)  # Gu and Yang


@pytest.mark.parametrize(
    ("operator", "parameters"),
    [
        (CocoerciveOperator, {"beta": 1}),
        (LipschitzStronglyMonotoneOperatorCheap, {"mu": 0.5, "L": 1}),
    ],
)
def test_forward_steps_agree_with_pepits_own_wrapper(operator, parameters):
    pep = PEP()
    A = pep.declare_function(operator, **parameters)
    zero, x = A.stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - zero) ** 2 <= 1)
    for _ in range(3):
        x = x - 0.5 * A.gradient(x)
    pep.set_performance_metric(A.gradient(x) ** 2)
    expected = pep.solve(verbose=0, solver="SCS", eps=1e-9)
    assert structured(pep) == pytest.approx(expected, rel=1e-6)


def smooth_function(pep, start):
    f = pep.declare_function(SmoothConvexFunction, L=1)
    f(f.stationary_point() + start)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda pep, start, _: smooth_function(pep, start), "has a function value"),
        (lambda pep, start, _: pep.add_constraint(start**2 == 1), "is an equality"),
        (lambda pep, start, end: pep.add_constraint(start**2 + end**2 <= 1), "no single inner"),
        (lambda pep, start, _: pep.add_psd_matrix([[start**2, Expression()]] * 2), "semidefinite"),
        (lambda pep, start, _: pep.set_performance_metric(start**2), "or several"),
    ],
)
def test_a_pep_without_the_structure_is_refused(change, cause):
    pep, _, start, end = fixed_point_pep("ohm:3")
    change(pep, start, end)
    with pytest.raises(ph.InputError, match=f'{cause}.*Use solver="SCS"'):
        structured(pep)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"eps": 1e-3}, "and not eps"),
        ({"max_iters": 0}, "at least 1"),
        ({"dimension_reduction_heuristic": "trace"}, "dimension reduction"),
    ],
)
def test_options_that_it_does_not_take(options, cause):
    with pytest.raises(ph.InputError, match=cause):
        structured(fixed_point_pep("ohm:3")[0], **options)


def test_an_unfinished_solve_warns_or_raises():
    pep, *_ = fixed_point_pep("ohm:4")
    with pytest.warns(UserWarning, match="may be inaccurate. The value is between 0.2"):
        structured(pep, max_iters=5)
    pep.list_of_constraints[0].deactivate()
    with pytest.raises(cvxpy.SolverError, match="may be unbounded"):
        structured(pep)


@pytest.mark.parametrize("steps", [1, 2, 4])
@pytest.mark.parametrize(("alpha", "factor"), [(1, 0.5), (0.5, 0.75)])
def test_the_contraction_of_two_trajectories(alpha, factor, steps):
    pep = PEP()
    T = pep.declare_function(LipschitzOperator, L=0.5)
    x, y = pep.set_initial_point(), pep.set_initial_point()
    pep.set_initial_condition((x - y) ** 2 <= 1)
    for _ in range(steps):
        x, y = ((1 - alpha) * z + alpha * T.gradient(z) for z in (x, y))
    pep.set_performance_metric((x - y) ** 2)
    assert structured(pep) == pytest.approx(factor ** (2 * steps), rel=1e-6)
