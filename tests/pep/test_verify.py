import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from PEPit import PEP
from PEPit.functions import SmoothConvexFunction
from PEPit.operators import NonexpansiveOperator
from support import AT_FOUR, all_arcs, by_the_paper, fractions, plain_worst_case, random_arcs

import pepit_hinv as ph
from pepit_hinv.methods.vertex import Vertex
from pepit_hinv.pep import problem, solvers
from pepit_hinv.pep import verify as verification


@pytest.mark.parametrize("arcs", AT_FOUR)
def test_the_known_duals_and_rho(arcs):
    _, weights, rho = AT_FOUR[arcs]
    report, rho = ph.verify(ph.vertex(arcs), epsilons=[0.001, 0.1, 10, 0]), Fraction(rho)
    assert (report.verdict, report.reason, report.status) == ("optimal", None, "optimal")
    assert report.worst_case == pytest.approx(1 / 4, rel=1e-7)
    assert [(k, j) for k, j, _ in report.multipliers] == [
        (k, j) for k in (2, 3, 4) for j in range(1, k)
    ]
    for k, j, value in report.multipliers:
        assert value == pytest.approx(fractions(weights)[0][j - 1] * (arcs[j - 1] == k), abs=1e-7)
    for check in report.perturbed[:3]:
        assert check.linear_bound == pytest.approx(1 / 4 + check.epsilon * (1 + rho) / 2)
        assert check.worst_case == pytest.approx(check.sharp_bound, rel=1e-7)
        assert check.worst_case < check.linear_bound
        assert check.rho_sdp == pytest.approx(rho, rel=1e-5)
    assert report.perturbed[3].rho_sdp is None


@pytest.mark.parametrize(
    "name",
    [
        "ohm:1",
        "ohm:2",
        "ohm:32",
        "dual-ohm:32",
        "fsdm:16",
        "rdo:17,period=5",
        ph.vertex(random_arcs(32)),
    ],
    ids=str,
)
def test_accuracy_with_the_default_solver(name, capfd):
    report = ph.verify(name)
    assert (report.verdict, report.solver) == ("optimal", "SCS")
    assert report.worst_case == pytest.approx(4 / report.N**2, rel=1e-7)
    assert report.multiplier_error < 1e-6
    assert capfd.readouterr() == ("", "")


def test_a_method_that_is_no_vertex():
    method = ph.mixture([{2: 1, 4: 2}, {3: 1, 4: 1}, {4: 1}])
    assert ph.verify(method).verdict == ph.verify(ph.Method(method.H)).verdict == "optimal"


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("dual:vertex:3,4,4", 0.435283, "negative certificate: λ*_{3,1} = -3/7, λ*_{4,2} = -3/7"),
        ("km:4,alpha=1/2", 27 / 64, "Q(2,j) is 3/4 and not 1"),
        ("km:4,alpha=0", 4, "Q(1,j) is 0 and not 3/2"),
        ("km:4,alpha=1.0", 4, "Q(1,j) is 3 and not 3/2"),
    ],
)
def test_known_methods_that_are_not_optimal(name, value, reason):
    report = ph.verify(name)
    assert (report.verdict, report.rho, report.multiplier_error) == ("suboptimal", None, None)
    assert report.worst_case == pytest.approx(value, abs=1e-6)
    assert reason in report.reason
    assert "tolerance" not in report.reason
    assert report.perturbed[0].worst_case > value
    assert report.perturbed[0].sharp_bound is None


@pytest.mark.parametrize(
    "H", ["1/3; 1/4 1; -1/2 0 1/2", "1/2; 0 0; 1/8 1/4 1/2", "1/2; -1/2 0; 0 1 1/2; 0 0 0 0"]
)
def test_any_matrix_agrees_with_a_plain_script(H):
    method = ph.Method(fractions(H))
    report = ph.verify(method, [0.05])
    assert report.worst_case == pytest.approx(plain_worst_case(method.H), rel=1e-6)
    perturbed = plain_worst_case(method.H, ph.PerturbedNonexpansiveOperator, epsilon=0.05)
    assert report.perturbed[0].worst_case == pytest.approx(perturbed, rel=1e-6)


def test_duals_stay_with_their_inequalities_after_a_zero_row():
    report = ph.verify(ph.Method(fractions("0; 1/4 1/4")), [])  # y_1 = y_0, then OHM's step
    assert np.array(report.multipliers) == pytest.approx(
        np.array([[2, 1, 0], [3, 1, 3 / 2], [3, 2, 0]]), abs=1e-7
    )


def test_a_miss_that_no_solver_can_see():
    rows = ph.ohm(4).H_exact
    rows[1][0] += Fraction(1, 10**12)
    report = ph.verify(ph.Method(rows))
    assert report.verdict == "suboptimal"
    assert "off by 1e-12" in report.reason
    assert "within the solver's tolerance" in report.reason


@pytest.mark.parametrize(("N", "decimals"), [(4, 2), (8, 3), (12, 6)])
def test_a_rounded_vertex_is_suboptimal_and_is_named(N, decimals):
    vertex = ph.vertex(random_arcs(N, seed=1))
    report = ph.verify(ph.Method(vertex.H.round(decimals)), [])
    assert report.verdict == "suboptimal"
    assert f"of {vertex.name}," in report.reason


@pytest.mark.parametrize("wrapper", ["pepit_hinv", "cvxpy"])
@pytest.mark.parametrize("solver", [None, "clarabel"])
@pytest.mark.parametrize("name", ["ohm:6", "km:6"])
def test_a_solver_that_stops_early_gives_no_verdict(name, solver, wrapper, capfd):
    for limit in (1, 2, 3, 4):
        report = ph.verify(name, solver=solver, max_iters=limit, wrapper=wrapper)
        assert (report.verdict, report.worst_case, report.multipliers) == (
            "inconclusive",
            None,
            None,
        )
        assert "did not converge" in report.reason
        assert report.status != "optimal"
    assert capfd.readouterr().out == ""


def test_steps_too_large_for_a_solver():
    assert ph.verify("km:9,alpha=1e100").status == "out_of_range"


@pytest.mark.parametrize(
    ("epsilon", "change", "reason"),
    [
        (0, lambda s: {"value": s.value * 1.00001}, "value, 0.25"),
        (0, lambda s: {"value": s.value * 0.99999}, "value, 0.24"),
        (0, lambda s: {"multipliers": s.multipliers | {(2, 1): 1e-4}}, "duals"),
        (0, lambda s: {"multipliers": s.multipliers | {(3, 1): 0.39}}, "duals"),
        (0, lambda s: {"multipliers": s.multipliers | {(2, 0): 1e-4}}, "duals"),
        (0, lambda s: {"multipliers": s.multipliers | {(4, 0): 0.999}}, "duals"),
        (0, lambda s: {"radius_multiplier": 0.2501}, "duals"),
        (0.01, lambda s: {"value": s.value * 1.00001}, "at ε=0.01"),
        (0.01, lambda s: {"value": s.value * 0.99999}, "at ε=0.01"),
        (0.01, lambda s: {"value": None, "status": "user_limit"}, "converge at ε=0.01"),
    ],
)
def test_each_check_says_no_to_a_wrong_sdp(epsilon, change, reason, monkeypatch):
    def tampered(method, at, plan):
        found = problem.solve_worst_case(method, at, plan)
        return dataclasses.replace(found, **change(found)) if at == epsilon else found

    monkeypatch.setattr(verification, "solve_worst_case", tampered)
    report = ph.verify("vertex:3,4,4")
    assert report.verdict == "inconclusive"
    assert reason in report.reason


def test_the_sdp_catches_a_wrong_closed_form(monkeypatch):
    monkeypatch.setattr(Vertex, "matrix", lambda self, exact: by_the_paper((4, 3, 4)).H)
    monkeypatch.delattr(Vertex, "steps")  # so that the SDP's iterates come from that matrix
    assert "duals differ" in ph.verify("vertex:3,4,4").reason


def test_checkpoints_by_sdp(monkeypatch):
    report = ph.verify(ph.design(9, [3, 4]), [], checkpoints=True)
    assert report.verdict == "optimal"
    found = {check.checkpoint: check.worst_case for check in report.checkpoints}
    assert found == pytest.approx({1: 4, 3: 4 / 9, 4: 1 / 4, 9: 4 / 81})
    monkeypatch.setattr(Vertex, "checkpoints", [1, 3, 4])
    assert "at the checkpoint 3" in ph.verify("vertex:3,4,4", checkpoints=True).reason


def test_the_sdp_gets_every_inequality_and_nothing_of_the_closed_form():
    H = ph.vertex(random_arcs(6)).H
    blind = mock.Mock(spec=["N", "H", "iterates"], N=6, H=H, iterates=ph.Method(H).iterates)
    with mock.patch.object(PEP, "solve", autospec=True, side_effect=PEP.solve) as solve:
        found = problem.solve_worst_case(blind, 0, solvers.attempts(6, None, None, "pepit_hinv"))
    assert found.value == pytest.approx(4 / 36)
    (pep,) = solve.call_args.args
    assert len(pep._list_of_constraints_sent_to_wrapper) == 7 * 6 // 2 + 2


@pytest.mark.parametrize("wrapper", ["pepit_hinv", "cvxpy"])
@pytest.mark.parametrize("solver", ["SCS", "Clarabel"])
def test_solvers_and_wrappers(solver, wrapper):
    for arcs in [*all_arcs(4), random_arcs(10)]:
        report = ph.verify(ph.vertex(arcs), solver=solver, wrapper=wrapper)
        assert (report.verdict, report.solver) == ("optimal", solver.upper())


def test_clarabel_follows_only_where_no_solver_was_named(monkeypatch):
    monkeypatch.setattr(solvers, "_FIRST_SCS_ITERATIONS", 2)
    assert ph.verify("ohm:4").solver == "CLARABEL"
    assert [attempt.solver for attempt in solvers.attempts(4, "scs", None, "cvxpy")] == ["SCS"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"solver": "NO_SUCH"}, "NO_SUCH is not installed.*CLARABEL, SCS"),
        ({"solver": "SDPA", "wrapper": "cvxpy"}, "SDPA is not installed"),
        ({"solver": "OSQP"}, "cannot solve an SDP"),
        ({"wrapper": "other"}, "wrapper"),
        ({"checkpoints": [2]}, "True or False"),
        ({"max_iters": 0}, "at least 1"),
        ({"epsilons": [-0.1]}, "negative"),
        ({"epsilons": [float("nan")]}, "finite"),
        ({"epsilons": 0.1}, "list"),
        ({"method": "ohm:129"}, "limit of N=128"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.verify(**{"method": "ohm:3"} | arguments)


def test_verify_halfway_through_ones_own_pep():
    own = PEP()
    f = own.declare_function(SmoothConvexFunction, L=1)
    best, x = f.stationary_point(), own.set_initial_point()
    own.set_initial_condition((x - best) ** 2 <= 1)
    for _ in range(3):
        assert ph.verify("ohm:5").verdict == "optimal"
        with mock.patch.object(PEP, "solve", side_effect=KeyError), pytest.raises(KeyError):
            ph.verify("ohm:5")
        x = x - f.gradient(x)
    own.set_performance_metric(f(x) - f(best))
    assert own.solve(verbose=0, solver="SCS", eps=1e-9) == pytest.approx(1 / 14)  # L/(4n + 2)
    ph.verify("ohm:3")
    assert ((x - best) ** 2).eval() < 1


def test_threads():
    sizes = [3, 4, 5, 6, 7, 8] * 4
    with ThreadPoolExecutor(6) as pool:
        reports = list(pool.map(ph.verify, map(ph.ohm, sizes)))
    assert [r.worst_case for r in reports] == pytest.approx([4 / N**2 for N in sizes])
    assert {r.verdict for r in reports} == {"optimal"}


def test_iterates_on_a_stock_operator():
    own = PEP()
    T = own.declare_function(NonexpansiveOperator)
    (fixed, _, _), y0 = T.fixed_point(), own.set_initial_point()
    own.set_initial_condition((y0 - fixed) ** 2 <= 1)
    points = ph.fsdm(8).iterates(T, y0)
    own.set_performance_metric((points[3] - T.gradient(points[3])) ** 2)
    assert (len(points), points[0] is y0) == (8, True)
    assert own.solve(verbose=0, solver="SCS", eps=1e-8) == pytest.approx(1 / 4)


def test_the_perturbed_class_is_the_inequality_as_written():
    class AsWritten(NonexpansiveOperator):
        def set_nonexpansiveness_constraint_i_j(self, xi, gi, fi, xj, gj, fj):
            return (gi - gj) ** 2 <= (xi - xj) ** 2 + 0.3

    H = ph.km(4).H
    ours = plain_worst_case(H, ph.PerturbedNonexpansiveOperator, epsilon=0.3)
    assert ours == pytest.approx(plain_worst_case(H, AsWritten), rel=1e-6)
    with pytest.raises(ph.InputError, match="negative"):
        PEP().declare_function(ph.PerturbedNonexpansiveOperator, epsilon=-1)


def test_a_report_as_json_and_in_a_notebook():
    report = ph.verify(ph.ohm(3).renamed("<i>"))
    assert json.loads(json.dumps(report.to_dict()))["perturbed"][0]["epsilon"] == 0.01
    assert "&lt;i&gt;</b>: N=3, optimal" in report._repr_html_()
