"""The paper's operators and experiments, and the LASSO."""

import subprocess
import sys

import lasso
import numpy as np
import pytest
from paper_experiments import EXPERIMENTS, METHODS, N

import pepit_hinv as ph
from pepit_hinv.operators import hashed_perturbation, signed_shift

WORST, CONTRACTION, BOUNDED, UNBOUNDED = EXPERIMENTS
each_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)


def run(method, experiment):
    return ph.run(method, experiment.T, experiment.y0)


def test_the_signed_shift():
    assert signed_shift(np.array([1, 2, 3])).tolist() == [-3, 1, 2]
    with pytest.raises(ph.InputError, match="vector of numbers"):
        signed_shift(["one"])


@each_method
def test_every_checkpoint_meets_its_guarantee(method):
    result = run(method, WORST)
    assert list(result.checkpoints) == method.diagram.checkpoints
    assert all(
        result.residuals[c - 1] <= bound * (1 + 1e-9) for c, bound in result.checkpoints.items()
    )
    assert result.residuals[-1] == pytest.approx(4 / N**2, rel=1e-9)
    assert run(method, CONTRACTION).residuals[-1] == pytest.approx(9.53674e-7, rel=1e-5)


def test_the_guarantee_fails_off_the_checkpoints_and_for_km():
    assert run("dual-ohm:1024", WORST).residuals[511] > 4 / 512**2
    assert run("km:1024", WORST).residuals[-1] > 4 / N**2


@each_method
def test_a_bounded_violation_stays_under_the_sharp_bound(method):
    last = run(method, BOUNDED).residuals[-1]
    assert 4 / N**2 < last <= ph.theory.sharp_bound(N, method.rho, BOUNDED.epsilon)


def test_the_order_of_robustness():
    ohm, rdo, fsdm, dual, _ = (run(method, UNBOUNDED).residuals[-1] for method in METHODS)
    assert ohm > rdo > fsdm > dual
    ohm, *others = (run(method, BOUNDED).residuals[-1] for method in METHODS)
    assert ohm > 2 * max(others)


def test_the_perturbation_violates_nonexpansiveness_by_at_most_epsilon():
    T, generator = hashed_perturbation(0.8, 0.5), np.random.default_rng(0)
    pairs = [scale * generator.normal(size=(2, 8)) for scale in np.geomspace(1e-6, 10, 300)]
    excess = [np.sum((T(x) - T(y)) ** 2) - np.sum((x - y) ** 2) for x, y in pairs]
    assert 0.1 < max(excess) <= BOUNDED.epsilon
    assert not T(np.zeros(8)).any()
    assert np.array_equal(T(np.r_[-0.0, np.ones(7)]), T(np.r_[0.0, np.ones(7)]))
    with pytest.raises(ph.InputError, match="even length"):
        T(np.ones(3))


def test_the_hash_is_the_same_in_another_process():
    code = "hashed_perturbation(1, 1)(np.arange(64.0)).tolist()"
    imports = "import numpy as np; from pepit_hinv.operators import *"
    printed = subprocess.check_output(
        [sys.executable, "-c", f"{imports}; print({code})"], text=True
    )
    assert printed.strip() == str(hashed_perturbation(1, 1)(np.arange(64.0)).tolist())


def test_the_lasso_agrees_with_cvxpy():
    exact, inexact = lasso.outcomes(20.0, None), lasso.outcomes(20.0, 0.3)
    assert all(-1e-9 < gap < 1e-3 for _, gap in [*exact.values(), *inexact.values()])
    km = "km:256,alpha=1/2"
    assert sorted(exact, key=exact.get)[:2] == ["restarted ohm", km]
    assert exact[km][1] < 1e-6 < inexact[km][1]


def test_restarts_keep_up_with_the_plain_iteration_on_the_lasso():
    restarted, plain = lasso.evaluations(lasso.Lasso().operator(20.0, None), np.zeros(150))
    assert restarted <= 1.25 * plain < 10_000
