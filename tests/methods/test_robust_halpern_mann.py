"""The families that are no vertices: `robust`, `halpern` and `mann`."""

from fractions import Fraction

import numpy as np
import pytest
from support import by_definition

import pepit_hinv as ph

METHODS = [
    ph.robust(2, 0.1),
    ph.robust(9, 0.01),
    ph.robust(9, "1/1000", "9/10"),
    ph.robust(5, 1e16, 0.5),
    ph.halpern([0.3, "1/3", -0.5, 1e-5], gamma=0.9),
    ph.halpern(["1/2"]),
    ph.mann([0.3, 2, 0, "-1/7"]),
    ph.mann([]),
]
each_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)


def operator(y):
    return np.roll(np.sin(y), 1)


@each_method
def test_the_recurrence_is_that_of_H(method):
    y0 = np.arange(1.0, 5)
    expected = by_definition(method.H.tolist(), operator, y0)
    assert np.allclose(method.iterates(operator, y0), expected, rtol=0, atol=1e-13)


@each_method
def test_the_name_reads_back(method):
    again = ph.get_method(method.name)
    assert (again, again.name, again.gamma) == (method, method.name, method.gamma)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_a_fixed_point_stays_put(dtype):
    fixed = np.array([0.1, 1000.3, -7.7], dtype)
    weights = np.linspace(0.01, 0.7, 199)
    for method in ph.robust(200, 1e-3, 0.99), ph.halpern(weights), ph.mann(weights):
        assert (ph.run(method, lambda y: y, fixed).y == fixed).all()


def test_robust_without_perturbation_is_exactly_dual_ohm():
    for gamma in (1, "9/10"):
        assert ph.robust(6, 0.0, gamma).H_exact == ph.dual_ohm(6, gamma).H_exact
        assert np.abs(ph.robust(6, 1e-14, gamma).H - ph.dual_ohm(6, gamma).H).max() < 1e-6


def test_robust_keeps_its_guarantee_where_the_powers_of_gamma_underflow():
    method = ph.robust(1200, 1e-9, 0.5)
    assert abs(ph.run(method, lambda y: -y / 2, 1.0).y) < 1e-9


def test_robust_says_what_it_is_built_for():
    report = ph.verify("robust:4,epsilon=0.01", epsilons=[])
    assert report.verdict == "suboptimal"
    assert "built for ε = 0.01" in report.reason
    elsewhere = ph.verify("robust:4,epsilon=0.01", epsilons=[], gamma="9/10")
    assert "robust:4,epsilon=0.01,gamma=9/10" in elsewhere.reason


def test_exact_input_gives_an_exact_method():
    halpern = ph.halpern(Fraction(1, k + 2) for k in range(5))
    assert halpern.H_exact == ph.ohm(6).H_exact
    assert halpern.iterates(lambda y: -y, Fraction(1), exact=True)[-2:] == [Fraction(1, 5), 0]
    assert ph.mann(["1/3"] * 4).H_exact == ph.km(5, "1/3").H_exact
    assert ph.mann([1, 2, 3]).dual() == ph.mann([3, 2, 1])
    assert not ph.halpern(["1/2", 0.25]).is_exact


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ph.robust(4, -1), "negative"),
        (lambda: ph.robust(4, 0.1, 2), "gamma"),
        (lambda: ph.robust(10**6 + 1, 0.1), "above the limit"),
        (lambda: ph.robust(10**6, 0.1).H, "above the limit"),
        (lambda: ph.halpern([0.5, float("nan")]), r"weights\[1\]"),
        (lambda: ph.halpern({0.5, 0.3}), "list of numbers"),
        (lambda: ph.halpern(["1/1000003"] * 2000).H_exact, "too large"),
        (lambda: ph.mann([[0.5]]), r"steps\[0\]"),
        (lambda: ph.get_method("mann:steps=a+b"), "steps"),
    ],
)
def test_bad_arguments(make, cause):
    with pytest.raises(ph.InputError, match=cause):
        make()
