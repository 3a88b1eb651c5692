import json
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from PEPit import PEP
from PEPit.functions import SmoothConvexFunction
from PEPit.operators import LipschitzOperator, NonexpansiveOperator
from support import AT_FOUR, all_arcs, fractions, plain_worst_case, random_arcs

import pepit_hinv as ph
from pepit_hinv.display.status import SolveStatus
from pepit_hinv.methods.vertex import VertexScheme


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
    assert ph.get_method(re.search(r" of (\S+), which is optimal", report.reason)[1]) == vertex


def test_checkpoints_by_sdp(monkeypatch):
    report = ph.verify(ph.design(9, [3, 4]), [], checkpoints=True)
    assert report.verdict == "optimal"
    found = {check.checkpoint: check.worst_case for check in report.checkpoints}
    assert found == pytest.approx({1: 4, 3: 4 / 9, 4: 1 / 4, 9: 4 / 81})
    monkeypatch.setattr(VertexScheme, "checkpoints", [1, 3, 4])
    assert "at the checkpoint 3" in ph.verify("vertex:3,4,4", checkpoints=True).reason


@pytest.mark.parametrize("wrapper", ["pepit_hinv", "cvxpy"])
@pytest.mark.parametrize("solver", ["SCS", "Clarabel"])
def test_solvers_and_wrappers(solver, wrapper):
    for arcs in [*all_arcs(4), random_arcs(10)]:
        report = ph.verify(ph.vertex(arcs), solver=solver, wrapper=wrapper)
        assert (report.verdict, report.solver) == ("optimal", solver.upper())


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
        ({"method": "ohm:257"}, "limit of N=256"),
        ({"solver": "structured", "wrapper": "cvxpy"}, "needs our wrapper"),
        ({"gamma": 2}, "at most 1"),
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
    assert "&lt;i&gt;</b>: N=3, optimal at γ=1" in report._repr_html_()


@pytest.mark.parametrize("name", ["ohm:48", "fsdm:48", ph.vertex(random_arcs(44))], ids=str)
def test_the_structured_solvers_duals_at_a_vertex(name):
    report = ph.verify(name)
    assert (report.verdict, report.solver) == ("optimal", "STRUCTURED")
    assert report.multiplier_error < 1e-9
    assert report.perturbed[0].rho_sdp == pytest.approx(report.rho, rel=1e-8)


def test_a_long_solve_shows_its_progress_when_asked(monkeypatch, capsys):
    monkeypatch.setattr("pepit_hinv.display.status.DELAY", 0)
    ph.verify("km:12")
    assert capsys.readouterr() == ("", "")
    ph.verify("km:12", progress=True)
    out, err = capsys.readouterr()
    assert (out, err.startswith("km:12,alpha=1/2: 0 s")) == ("", True)


@pytest.mark.parametrize("solver", [None, "structured"])
@pytest.mark.parametrize(
    ("arcs", "weights"), [("2,3", [10 / 49, 0, 15 / 14]), ("3,3", [0, 6 / 35, 9 / 10])]
)
def test_contractive_vertices_have_their_known_weights(arcs, weights, solver):
    report = ph.verify(f"vertex:{arcs},gamma=1/2", solver=solver, checkpoints=True)
    assert (report.verdict, report.gamma, report.optimal_rate) == ("optimal", 0.5, 9 / 196)
    assert report.worst_case == pytest.approx(9 / 196, rel=1e-8)
    assert [3 / 7 * value for _, _, value in report.multipliers] == pytest.approx(weights, abs=1e-8)
    (check,) = report.perturbed
    assert (check.sharp_bound, check.rho_sdp) == (None, None)
    assert check.linear_bound == pytest.approx(9 / 196 + 0.01 * (3 / 7 + sum(weights)))
    assert 9 / 196 < check.worst_case < check.linear_bound


def test_the_same_h_in_another_class():
    report = ph.verify("ohm:6", gamma="9/10")
    assert (report.verdict, report.rho) == ("suboptimal", None)
    expected = plain_worst_case(ph.ohm(6).H, LipschitzOperator, L=0.9)
    assert report.worst_case == pytest.approx(expected, rel=1e-6)
    assert ph.verify("ohm:11,gamma=10/11").worst_case == pytest.approx(0.010613232458, rel=1e-9)


def test_the_progress_names_the_epsilon_and_how_to_skip_it(monkeypatch):
    lines, record = set(), SolveStatus.__call__

    def recorded(status, *step):
        record(status, *step)
        lines.add(", ".join(status.details()).partition("step ")[0])

    monkeypatch.setattr(SolveStatus, "__call__", recorded)
    ph.verify("km:6")
    assert lines == {"", "ε = 0.01 (--epsilon 0 skips it), "}


def test_a_repr_states_the_class():
    text = repr(ph.verify("ohm:3,gamma=1/2", [0.25]))
    assert "optimal at gamma=0.5, epsilon=0; worst case 0.04591836" in text  # 9/196
    assert " at epsilon=0.25" in text
    assert "gamma=0.9: 2 optimal" in repr(ph.sweep(3, exact=True, gamma=0.9))
