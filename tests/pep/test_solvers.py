"""MOSEK and CVXOPT, which are no dependencies, through stand-ins."""

import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import cvxpy
import pytest
from PEPit import PEP
from PEPit.operators import NonexpansiveOperator

import pepit_hinv as ph


class LicenceError(Exception):
    pass


@pytest.fixture
def asked(monkeypatch):
    """Both solvers seem installed. Gives what CVXPY is asked for, while Clarabel does the work."""
    calls, solve, installed = [], cvxpy.Problem.solve, cvxpy.installed_solvers()

    def recorded(problem, solver, verbose=False, **options):
        calls.append((solver, options))
        return solve(problem, solver="CLARABEL")

    monkeypatch.setattr("pepit_hinv.pep.solvers.INSTALLED_SOLVERS", [*installed, "CVXOPT", "MOSEK"])
    monkeypatch.setattr(cvxpy.Problem, "solve", recorded)
    return calls


@pytest.fixture
def checkout(monkeypatch):
    """The function by which a stand-in for MOSEK is asked for its licence."""
    mosek = SimpleNamespace(Env=MagicMock(), Error=LicenceError, feature=SimpleNamespace(pton=1))
    monkeypatch.setitem(sys.modules, "mosek", mosek)
    return mosek.Env().__enter__().checkoutlicense


@pytest.mark.parametrize(
    "command", ["verify ohm:3", "verify ohm:3 --wrapper cvxpy", "sweep 3", "compare ohm:3 km:3"]
)
def test_mosek_without_a_licence_is_refused(cli, asked, checkout, command):
    checkout.side_effect = LicenceError("(1008) License cannot\nbe located.")
    status, out, err = cli(*command.split(), "--solver", "mosek")
    assert (status, out, asked) == (2, "", [])
    assert "no valid licence ((1008) License cannot be located)." in " ".join(err.split())


def test_mosek_with_a_licence_is_asked(asked, checkout):
    ph.verify("ohm:3", [], solver="mosek", max_iters=50)
    assert asked[0] == ("MOSEK", {"mosek_params": {"MSK_IPAR_INTPNT_MAX_ITERATIONS": 50}})
    checkout.assert_called_with(1)


@pytest.mark.parametrize("wrapper", ["pepit_hinv", "cvxpy"])
def test_cvxopt_gets_its_robust_kkt_solver(asked, wrapper):
    ph.verify("ohm:3", [], solver="cvxopt", wrapper=wrapper, max_iters=50)
    assert asked[0] == ("CVXOPT", {"kktsolver": "robust", "max_iters": 50})


@pytest.mark.parametrize(("own", "sent"), [({}, "robust"), ({"kktsolver": "chol"}, "chol")])
def test_in_a_callers_pep_their_own_option_wins(asked, own, sent):
    problem = PEP()
    T = problem.declare_function(NonexpansiveOperator)
    y, fixed = problem.set_initial_point(), T.fixed_point()[0]
    problem.set_initial_condition((y - fixed) ** 2 <= 1)
    problem.set_performance_metric((y - T.gradient(y)) ** 2)
    value = problem.solve(wrapper="pepit_hinv", solver="CVXOPT", verbose=0, **own)
    assert (value, asked) == (pytest.approx(4), [("CVXOPT", {"kktsolver": sent})])
