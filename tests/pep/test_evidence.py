"""When an SDP's answer stands, and when the verdict is inconclusive."""

import dataclasses
import re
from fractions import Fraction
from types import SimpleNamespace
from unittest import mock

import pytest
from PEPit import PEP
from support import by_the_paper, fractions, random_arcs

import pepit_hinv as ph
from pepit_hinv.measures import checked_question
from pepit_hinv.methods.vertex import VertexScheme
from pepit_hinv.pep import evidence, problem, solvers
from pepit_hinv.pep.doubt import Advice


def tamper(monkeypatch, change):
    """Change the fields of each SDP's solution to `change(solution, epsilon)`."""

    def tampered(method, question, *rest):
        found = problem.solve_worst_case(method, question, *rest)
        return dataclasses.replace(found, **change(found, float(question.epsilon)))

    monkeypatch.setattr(evidence, "solve_worst_case", tampered)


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
        (0, lambda s: {"duals": s.duals | {(2, 1): 1e-4 / 2}}, "duals"),
        (0, lambda s: {"duals": s.duals | {(3, 1): 0.39 / 2}}, "duals"),
        (0, lambda s: {"duals": s.duals | {(2, 0): 1e-4 / 2}}, "duals"),
        (0, lambda s: {"duals": s.duals | {(4, 0): 0.999 / 2}}, "duals"),
        (0, lambda s: {"radius_dual": 0.2501}, "duals"),
        (0.01, lambda s: {"value": s.value * 1.00001}, "at ε=0.01"),
        (0.01, lambda s: {"value": s.value * 0.99999}, "at ε=0.01"),
        (0.01, lambda s: {"value": None, "status": "user_limit"}, "converge at ε=0.01"),
    ],
)
def test_each_check_says_no_to_a_wrong_sdp(epsilon, change, reason, monkeypatch):
    tamper(monkeypatch, lambda found, at: change(found) if at == epsilon else {})
    report = ph.verify("vertex:3,4,4")
    assert report.verdict == "inconclusive"
    assert reason in report.reason


def test_the_sdp_catches_a_wrong_closed_form(monkeypatch):
    monkeypatch.setattr(VertexScheme, "matrix", lambda self, exact: by_the_paper((4, 3, 4)).H)
    assert "iterates differ from those of its H" in ph.verify("vertex:3,4,4").reason
    monkeypatch.delattr(VertexScheme, "steps")  # so that the SDP's iterates come from that matrix
    assert "duals differ" in ph.verify("vertex:3,4,4").reason


@pytest.mark.parametrize("solver", ["SCS", "structured"])
def test_the_sdp_gets_every_inequality_and_nothing_of_the_closed_form(solver):
    H = ph.vertex(random_arcs(6)).H
    blind = SimpleNamespace(H=H, iterates=ph.Method(H).iterates)
    (attempt,) = solvers.attempts(6, solver, None, "pepit_hinv")
    with mock.patch.object(PEP, "solve", autospec=True, side_effect=PEP.solve) as solve:
        found = problem.solve_worst_case(blind, checked_question(), attempt)
    assert found.value == pytest.approx(4 / 36)
    (pep,) = solve.call_args.args
    assert len(pep._list_of_constraints_sent_to_wrapper) == 7 * 6 // 2 + 2


def test_another_solver_follows_only_where_none_was_named(monkeypatch):
    monkeypatch.setattr(solvers, "_FIRST_SCS_ITERATIONS", 2)
    assert ph.verify("ohm:4").solver == "STRUCTURED"
    assert ph.verify("ohm:4", wrapper="cvxpy").solver == "CLARABEL"
    assert [attempt.solver for attempt in solvers.attempts(4, "scs", None, "cvxpy")] == ["SCS"]


def test_a_badly_scaled_dual_gets_its_proved_value():
    arcs = "4,32,10,9,15,29,15,24,10,12,15,23,30,25,17,32,"
    arcs += "23,28,20,29,24,31,24,32,31,28,30,30,31,31,32"
    assert 4.544691 <= ph.verify(f"dual:vertex:{arcs}", []).worst_case <= 4.544692


def test_a_huge_worst_case():
    report = ph.verify("km:16,alpha=3/2")  # T = −I
    assert (report.verdict, report.worst_case) == ("suboptimal", pytest.approx(2**32, rel=1e-8))


@pytest.mark.parametrize("solver", ["SCS", "CLARABEL"])
def test_a_named_solver_that_misses_its_tolerance_is_inconclusive(solver, monkeypatch):
    assert ph.verify("km:4", solver=solver).verdict == "suboptimal"
    tamper(monkeypatch, lambda found, _: {} if found.bounds else {"value": found.value * 1.001})
    report = ph.verify("km:4", solver=solver)
    assert (report.verdict, report.worst_case) == ("inconclusive", None)
    assert "between 0.421875 and 0.42187" in report.reason


def test_an_unfinished_solve_gives_the_bounds_that_it_reached():
    report = ph.verify("km:6", [], max_iters=3)
    lower, upper = map(float, re.search(r"between (\S+) and (\S+);", report.reason).groups())
    assert report.verdict == "inconclusive"
    assert lower - 1e-9 <= (5 / 6) ** 5 * 4 / 6 < upper < 1


def test_steps_that_cancel_in_floats_are_inconclusive():
    there_and_back = ph.Method([[10**12], [Fraction(1, 3) - 10**12, 0]])
    for method in (there_and_back, "ohm:40,gamma=1/2", "vertex:3,4,4,gamma=1e-200"):
        report = ph.verify(method)
        assert (report.verdict, report.worst_case) == ("inconclusive", None)


def test_what_cannot_fit_in_memory_is_refused_before_it_starts(monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=2**28))
    monkeypatch.setattr(evidence, "solve_worst_case", None)
    for arguments in ({}, {"solver": "clarabel"}, {"wrapper": "cvxpy"}):
        with pytest.raises(ph.TooLargeError, match=r"0\.25 GiB is free"):
            ph.verify("km:128", **arguments)


def test_a_value_above_the_linear_bound_is_inconclusive(monkeypatch):
    tamper(monkeypatch, lambda _, at: {"value": 1, "bounds": (1, 1)} if at else {})
    assert "above the linear bound" in ph.verify("ohm:3,gamma=1/2").reason


def test_the_default_solver_depends_on_the_size_and_the_class():
    names = ["ohm:16", "ohm:8,gamma=9/10", "ohm:16,gamma=9/10", "km:4"]
    assert [ph.verify(name, []).solver for name in names] == ["SCS"] * 2 + ["STRUCTURED"] * 2


@pytest.mark.parametrize("spread", [(0.99, 1), (1, 1.01)])
def test_a_value_between_bounds_that_are_far_apart_does_not_stand(spread, monkeypatch):
    tamper(monkeypatch, lambda found, _: {"bounds": tuple(s * 27 / 64 for s in spread)})
    report = ph.verify("km:4", [])
    assert (report.verdict, report.worst_case) == ("inconclusive", None)
    assert "not borne out" in report.reason


@pytest.mark.parametrize("solver", [None, "CLARABEL"])
@pytest.mark.parametrize(
    ("name", "question", "value"),
    [
        ("km:10,alpha=1/2", ("9/10", 0, "distance"), 0.95**18),  # on T = γI
        ("km:4,alpha=1/2", (1, 0, "best"), 27 / 64),  # its residuals never grow
        ("km:3,alpha=3/2", (1, 0, "best"), 4),  # the first residual, on T = −I
        ("km:3,alpha=0", (1, 0, "best"), 4),
        ("ohm:1", (1, 0, "distance"), 1),
    ],
)
def test_other_measures(name, question, value, solver):
    found = evidence.checked_worst_case(ph.get_method(name), checked_question(*question), solver)
    assert (found.value, found.doubt) == (pytest.approx(value, rel=1e-5), None)


def test_the_best_iterate_agrees_with_a_plain_script():
    method = ph.Method(fractions("1; -1/4 5/4; 0 -1/2 1"))
    own = PEP()
    T = own.declare_function(ph.PerturbedNonexpansiveOperator, epsilon=0.01, gamma=0.9)
    fixed, y0 = T.fixed_point()[0], own.set_initial_point()
    own.set_initial_condition((y0 - fixed) ** 2 <= 1)
    for y in method.iterates(T, y0):
        own.set_performance_metric((y - T.gradient(y)) ** 2)  # PEPit takes the least
    best, last = (
        evidence.checked_worst_case(method, checked_question(0.9, 0.01, measure)).value
        for measure in ("best", "residual")
    )
    assert best == pytest.approx(own.solve(verbose=0, solver="SCS", eps=1e-9), rel=1e-6)
    assert best < 0.9 * last


def test_a_doubt_keeps_its_advice_apart():
    found = evidence.checked_worst_case(ph.km(6), checked_question(), max_iters=2, where=" here")
    assert found.value is None
    assert found.doubt.cause.startswith("STRUCTURED did not converge here")
    assert str(found.doubt).endswith("; try more iterations, another solver, or `prove`")
    less = str(found.doubt.without(Advice.PROVE))
    assert less == f"{found.doubt.cause}; try more iterations or another solver"
    lost = evidence.checked_worst_case(ph.ohm(40, "1/2"), checked_question("1/2")).doubt
    assert str(lost.without(Advice.PROVE)) == lost.cause != str(lost)
