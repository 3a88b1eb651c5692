"""Our wrapper against PEPit's own, on the examples that PEPit installs."""

import importlib
import re
import threading
from unittest import mock

import numpy as np
import pytest
from PEPit import PEP, Expression
from PEPit.functions import ConvexFunction, SmoothStronglyConvexFunction

import pepit_hinv as ph
from pepit_hinv.pep import conic

UNCONSTRAINED = "unconstrained_convex_minimization"
INCLUSIONS = "monotone_inclusions_variational_inequalities"
STOCHASTIC = "stochastic_and_randomized_convex_minimization"
#: module: (arguments, whether the scalar duals are unique and so can be compared)
EXAMPLES = {
    f"{UNCONSTRAINED}.gradient_descent": ({"L": 1, "gamma": 1, "n": 3}, False),
    f"{UNCONSTRAINED}.optimized_gradient": ({"L": 3, "n": 3}, True),
    f"{UNCONSTRAINED}.proximal_point": ({"gamma": 3, "n": 3}, False),
    f"{UNCONSTRAINED}.subgradient_method": ({"M": 2, "n": 3, "gamma": 0.25}, False),
    f"{UNCONSTRAINED}.conjugate_gradient": ({"L": 1, "n": 2}, False),
    f"{UNCONSTRAINED}.gradient_exact_line_search": ({"L": 1, "mu": 0.1, "n": 1}, True),
    f"{UNCONSTRAINED}.inexact_gradient_descent": (
        {"L": 1, "mu": 0.1, "epsilon": 0.1, "n": 1},
        True,
    ),
    f"{UNCONSTRAINED}.gradient_descent_quadratics": (
        {"mu": 0.1, "L": 3, "gamma": 1 / 3, "n": 2},
        False,
    ),
    f"{UNCONSTRAINED}.cyclic_coordinate_descent": ({"L": [1.0, 2.0], "n": 2}, False),
    "composite_convex_minimization.frank_wolfe": (
        {"L": 1, "D": 1, "R": 1, "center": None, "n": 3},
        False,
    ),
    "composite_convex_minimization.proximal_gradient": (
        {"L": 1, "mu": 0.1, "gamma": 1, "n": 2},
        False,
    ),
    "composite_convex_minimization.proximal_gradient_quadratics": (
        {"L": 1, "mu": 0.1, "gamma": 1, "n": 2},
        False,
    ),
    "composite_convex_minimization.bregman_proximal_point": ({"gamma": 3, "n": 3}, False),
    "nonconvex_optimization.gradient_descent": ({"L": 1, "gamma": 1, "n": 3}, False),
    "fixed_point_problems.halpern_iteration": ({"n": 5}, True),
    "fixed_point_problems.optimal_contractive_halpern_iteration": ({"n": 3, "gamma": 1.1}, True),
    "fixed_point_problems.krasnoselskii_mann_constant_step_sizes": ({"n": 3, "gamma": 0.75}, False),
    f"{INCLUSIONS}.accelerated_proximal_point": ({"alpha": 2, "n": 4}, True),
    f"{INCLUSIONS}.douglas_rachford_splitting": (
        {"L": 1, "mu": 0.1, "alpha": 1.3, "theta": 0.9},
        True,
    ),
    f"{INCLUSIONS}.optimistic_gradient": ({"n": 2, "gamma": 0.25, "L": 1}, False),
    f"{STOCHASTIC}.sgd": ({"L": 1, "mu": 0.1, "gamma": 1, "v": 1, "R": 2, "n": 3}, False),
    "adaptive_methods.polyak_steps_in_distance_to_optimum": (
        {"L": 1, "mu": 0.1, "gamma": 2 / 1.1},
        False,
    ),
    "potential_functions.gradient_descent_lyapunov_1": ({"L": 1, "gamma": 1, "n": 5}, False),
    "continuous_time_models.gradient_flow_strongly_convex": ({"mu": 0.1}, True),
    "online_learning.online_gradient_descent": ({"M": 1, "D": 0.5, "n": 2}, False),
    "low_dimensional_worst_cases_scenarios.optimized_gradient": ({"L": 3, "n": 2}, True),
    "low_dimensional_worst_cases_scenarios.proximal_point": ({"alpha": 2.2, "n": 4}, False),
}
OPTIONS = {"SCS": {"eps": 1e-8}, "CLARABEL": {}}


def solved(module, wrapper, solver):
    """The example's value, and its PEP."""
    source = importlib.import_module(f"PEPit.examples.{module}")
    (example,) = (item for name, item in vars(source).items() if name.startswith("wc_"))
    solve, chosen = (
        PEP.solve,
        {"wrapper": wrapper, "solver": solver},
    )  # not every example passes them on
    with mock.patch.object(PEP, "solve", autospec=True) as spy:
        spy.side_effect = lambda pep, **given: solve(pep, **given | chosen, **OPTIONS[solver])
        value, *_ = example(**EXAMPLES[module][0], verbose=-1)
    return value, spy.call_args.args[0]


def duals(pep):
    return [constraint.eval_dual() for constraint in pep._list_of_constraints_sent_to_wrapper]


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("solver", OPTIONS)
@pytest.mark.parametrize("module", EXAMPLES)
def test_pepits_examples(module, solver, capsys):
    def proof_errors(pep):
        """How far the solution is from feasible, and the duals from a proof, by PEPit's check."""
        pep.check_feasibility(pep.objective.eval(), verbose=1)
        return [float(e) for e in re.findall(r"error of (\S+)", capsys.readouterr().out)]

    expected, stock = solved(module, "cvxpy", solver)
    stock_errors = proof_errors(stock)
    value, pep = solved(module, "pepit_hinv", solver)
    assert (pep.wrapper_name, pep.wrapper.solver_name) == ("pepit_hinv", solver)
    assert value == pytest.approx(expected, rel=2e-5, abs=2e-6)
    if EXAMPLES[module][1]:
        assert duals(pep) == pytest.approx(duals(stock), abs=1e-3 if solver == "SCS" else 1e-2)
    errors = proof_errors(pep)
    if "quadratics" in module:
        # The LMI is not symmetric as written, and PEPit leaves that symmetry out of its proof.
        assert stock_errors[-1] > 1e-2
        errors.pop()
    assert max(errors, default=0) < 1e-4


def contraction_problem():
    pep = PEP()
    f = pep.declare_function(SmoothStronglyConvexFunction, mu=0.1, L=1)
    best, x = f.stationary_point(), pep.set_initial_point()
    return pep, f, (x - best) ** 2, (x - f.gradient(x) - best) ** 2


each_solver = pytest.mark.parametrize("solver", OPTIONS)


def solve(pep, solver, wrapper="pepit_hinv", **more):
    return pep.solve(wrapper=wrapper, solver=solver, verbose=0, **OPTIONS[solver], **more)


@each_solver
def test_deactivated_constraints_and_dual_tables(solver):
    pep, f, start, end = contraction_problem()
    loose, tight = start <= 4, start == 1
    pep.add_constraint(loose)
    pep.add_constraint(tight)
    pep.set_performance_metric(end)
    assert solve(pep, solver, "cvxpy") == pytest.approx(0.81, rel=1e-5)
    (expected,) = f.get_class_constraints_duals().values()
    assert solve(pep, solver) == pytest.approx(0.81, rel=1e-5)
    (table,) = f.get_class_constraints_duals().values()
    assert table.to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-3)
    assert (loose.eval_dual(), tight.eval_dual()) == pytest.approx((0, 0.81), abs=1e-5)
    tight.deactivate()
    assert solve(pep, solver) == pytest.approx(4 * 0.81, rel=1e-5)
    assert (loose.eval_dual(), tight.eval_dual()) == pytest.approx((0.81, 0), abs=1e-5)


@each_solver
def test_an_lmi_and_its_dual(solver):
    pep, _, start, end = contraction_problem()
    root, other = Expression(), Expression()
    pep.set_initial_condition(start <= 1)
    lmi = pep.add_psd_matrix([[end, root], [other, 1]])  # only symmetry ties the two together
    pep.set_performance_metric(other)
    assert solve(pep, solver) == pytest.approx(0.9, rel=1e-5)
    assert root.eval() == pytest.approx(0.9, rel=1e-5)
    assert lmi.eval_dual() == pytest.approx(np.array([[1 / 1.8, -0.5], [-0.5, 0.45]]), abs=1e-3)


@each_solver
@pytest.mark.parametrize("heuristic", ["trace", "logdet2"])
def test_dimension_reduction(heuristic, solver):
    pep = PEP()
    f = pep.declare_function(ConvexFunction)
    x, spare = pep.set_initial_point(), pep.set_initial_point()
    g = f.gradient(x)
    for constraint in (x**2 <= 1, spare**2 <= 1, g**2 <= 4):
        pep.add_constraint(constraint)
    pep.set_performance_metric(x * g)
    assert solve(pep, solver, dimension_reduction_heuristic=heuristic) == pytest.approx(2, rel=1e-4)
    assert np.linalg.eigvalsh(pep.G_value) == pytest.approx([0, 0, 5], abs=2e-2)


@each_solver
@pytest.mark.parametrize("status", ["unbounded", "infeasible"])
def test_no_solution(status, solver):
    pep, _, start, end = contraction_problem()
    if status == "infeasible":
        pep.set_initial_condition(start <= -1)
    pep.set_performance_metric(end)
    assert solve(pep, solver) is None
    assert pep.wrapper.status == status


def test_options_of_cvxpys_own():
    pep, _, start, end = contraction_problem()
    pep.set_initial_condition(start <= 1)
    pep.set_performance_metric(end)
    assert solve(pep, "SCS", solver_verbose=False, warm_start=True) == pytest.approx(0.81)


def test_a_missing_solver_is_an_error():
    pep, _, _, end = contraction_problem()
    pep.set_performance_metric(end)
    with pytest.raises(ph.InputError, match="SDPA is not installed"):
        pep.solve(wrapper="pepit_hinv", solver="SDPA", verbose=0)


def test_what_scs_prints_unasked_is_dropped_and_other_threads_are_not(monkeypatch, capsys):
    def chatty(*arguments, **settings):
        print("from SCS")
        other = threading.Thread(target=print, args=["from the user"])
        other.start()
        other.join()
        return real(*arguments, **settings)

    real = conic.scs.SCS
    monkeypatch.setattr(conic.scs, "SCS", chatty)
    ph.verify("ohm:3", [])
    assert capsys.readouterr().out == "from the user\n"


def test_ctrl_c_inside_scs_is_not_taken_for_a_result(monkeypatch):
    scs = mock.Mock()
    scs.SCS().solve.return_value = {"info": {"status_val": conic.scs.SIGINT}}
    monkeypatch.setattr(conic, "scs", scs)
    with pytest.raises(KeyboardInterrupt):
        ph.verify("ohm:3")
