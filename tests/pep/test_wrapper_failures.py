"""Our wrapper says what PEPit's own says when a solve goes wrong."""

import contextlib

import cvxpy
import pytest
from PEPit import PEP
from PEPit.functions import (
    ConvexFunction,
    ConvexIndicatorFunction,
    SmoothConvexFunction,
    SmoothStronglyConvexQuadraticFunction,
)
from PEPit.operators import NonexpansiveOperator
from PEPit.primitive_steps import proximal_step

import pepit_hinv as ph

each_wrapper = pytest.mark.parametrize("wrapper", ["cvxpy", "pepit_hinv"])


def halpern(radius=1.0, weight=1.0):
    """Its value is weight · radius²/9."""
    pep = PEP()
    T = pep.declare_function(NonexpansiveOperator)
    (fixed, _, _), y0 = T.fixed_point(), pep.set_initial_point()
    pep.set_initial_condition((y0 - fixed) ** 2 <= radius**2)
    y = ph.ohm(6).iterates(T, y0)[-1]
    pep.set_performance_metric(weight * (y - T.gradient(y)) ** 2)
    return pep


@each_wrapper
@pytest.mark.parametrize(
    "options", [{"solver": "SCS", "max_iters": 25}, {"solver": "CLARABEL", "max_iter": 3}]
)
def test_an_early_stop_warns(options, wrapper):
    with pytest.warns(UserWarning, match="Solution may be inaccurate"):
        halpern().solve(wrapper=wrapper, verbose=0, **options)


@each_wrapper
def test_a_failure_raises(wrapper):
    with pytest.raises(cvxpy.SolverError):
        halpern().solve(wrapper=wrapper, solver="CLARABEL", verbose=0, max_step_fraction=1e-9)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_problem_that_is_hard_for_clarabel_is_not_taken_for_unbounded():
    pep = PEP()
    f = pep.declare_function(SmoothStronglyConvexQuadraticFunction, mu=1, L=8)
    h = pep.declare_function(ConvexFunction)
    best, x = (f + h).stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - best) ** 2 <= 1)
    for _ in range(5):
        before, (x, _, _) = x, proximal_step(x - 0.02 * f.gradient(x), h, 0.02)
    pep.set_performance_metric((x - before) ** 2)
    with contextlib.suppress(cvxpy.SolverError):  # as Clarabel 0.11 does, in both wrappers
        assert pep.solve(wrapper="pepit_hinv", solver="CLARABEL", verbose=0) is not None


@each_wrapper
def test_eps_overrides_the_other_tolerances(wrapper):
    options = {"solver": "SCS", "eps": 1e-10, "eps_abs": 0.1, "eps_rel": 0.1}
    assert halpern().solve(wrapper=wrapper, verbose=0, **options) == pytest.approx(1 / 9, rel=1e-8)


@each_wrapper
@pytest.mark.parametrize("solver", ["SCS", "CLARABEL"])
def test_cvxpys_own_keywords(solver, wrapper):
    options = {"solver": solver, "gp": False, "qcp": False, "requires_grad": False}
    assert halpern().solve(wrapper=wrapper, verbose=0, **options) == pytest.approx(1 / 9, rel=1e-3)


@pytest.mark.parametrize("solver", ["SCS", "CLARABEL"])
@pytest.mark.parametrize("radius", [1e-8, 1e-4, 1e-2, 0.11, 1e4])
def test_any_radius(radius, solver):
    pep = halpern(radius)
    value = pep.solve(wrapper="pepit_hinv", solver=solver, verbose=0)
    assert value / radius**2 == pytest.approx(1 / 9, rel=2e-3)
    assert pep.objective.eval() / radius**2 == pytest.approx(1 / 9, rel=2e-3)


@pytest.mark.parametrize("solver", ["SCS", "CLARABEL"])
def test_a_value_below_the_solvers_tolerance_warns(solver):
    with pytest.warns(UserWarning, match="too near zero"):
        halpern(weight=1e-8).solve(wrapper="pepit_hinv", solver=solver, verbose=0)


@each_wrapper
@pytest.mark.parametrize("diameter", [30, 300])
def test_a_large_slack_constant_changes_nothing(diameter, wrapper):
    pep = PEP()
    f = pep.declare_function(SmoothConvexFunction, L=1)
    h = pep.declare_function(ConvexIndicatorFunction, D=diameter)
    total = f + h
    best, x = total.stationary_point(), pep.set_initial_point()
    pep.set_initial_condition((x - best) ** 2 <= 1)
    for _ in range(3):
        x, _, _ = proximal_step(x - f.gradient(x), h, 1)
    pep.set_performance_metric(total(x) - total(best))
    value = pep.solve(wrapper=wrapper, solver="SCS", verbose=0)
    assert value == pytest.approx(1 / 12, rel=1e-3)  # L R²/(4n)
