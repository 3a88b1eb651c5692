import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import AT_FOUR, by_definition, fractions

import pepit_hinv as ph


def halpern(weight):
    def loop(T, y0):
        y = y0.copy()
        for k in range(3):
            y = T(y)
            y *= 1 - weight(k)
            y += weight(k) * y0
        return y

    return loop


def test_exact_constants_give_an_exact_method():
    assert ph.trace(halpern(lambda k: Fraction(1, k + 2))).H_exact == fractions(AT_FOUR[2, 3, 4][0])


@pytest.mark.parametrize("one", [1.0, np.float64(1)])
def test_float_constants_give_a_floating_point_method(one):
    method = ph.trace(halpern(lambda k: one / (k + 2)), name="mine")
    assert (method.name, method.H_exact, method.diagram.arcs) == ("mine", None, (2, 3, 4))


@pytest.mark.parametrize("H", ["3/4; -1/4 4/7; -1/12 -1/14 7/12", "0; 0 0", "1; -1 0; 2 0 3"])
def test_any_matrix_comes_back(H):
    assert ph.trace(lambda T, y0: by_definition(fractions(H), T, y0)[-1]).H_exact == fractions(H)


def test_asking_twice_at_one_point_is_one_evaluation():
    def dual_ohm(T, y0):
        before, y = y0, sum([y0, 3 * T(y0)]) / 4
        for left in (2, 1):
            before, y = y, y + left * (T(y) - T(before)) / (left + 1)
        T(y)  # as a loop that logs its last residual would
        return y

    assert ph.trace(dual_ohm).H_exact == fractions(AT_FOUR[4, 4, 4][0])


def test_in_place_updates_mean_what_they_mean_on_arrays():
    def loop(T, y0):
        y, total = y0, np.zeros_like(y0)  # y is y0, so the anchor moves: this is not OHM
        for k in range(3):
            y += (T(np.copy(y)) - y) * (k + 1) / (k + 2) + (y0 - y) / (k + 2)
            total -= y
        total /= -3
        return total

    method, T = ph.trace(loop), ph.operators.signed_shift
    assert ph.run(method, T, np.arange(5.0)).y == pytest.approx(loop(T, np.arange(5.0)))


def test_no_steps():
    assert ph.trace(lambda T, y0: y0).N == 1


def endless(T, y):
    while True:
        y = T(y)


@pytest.mark.parametrize(
    ("loop", "cause"),
    [
        (lambda T, y: y / np.linalg.norm(y - T(y)), "norm"),
        (lambda T, y: y * (y @ T(y)), "norm"),
        (lambda T, y: y * T(y), "two vectors"),
        (lambda T, y: y * y.dot(y), r"\.dot"),
        (lambda T, y: np.abs(y), "not a fixed-step"),
        (lambda T, y: y * math.sqrt(y), "entries"),
        (lambda T, y: y if T(y) == y else T(y), "branches"),
        (lambda T, y: max(y, T(y)), "branches"),
        (lambda T, y: y + 1, "adds a number"),
        (lambda T, y: y * np.ones(3), "real constant"),
        (lambda T, y: y + T(y), "result sum to 2"),
        (lambda T, y: T(0.9 * y), "call 1 of T sum to 0.9"),
        (lambda T, y: y * Fraction(10**20 + 1, 10**20), "not to one"),
        (lambda T, y: [y, T(y)], "result is list"),
        (lambda T, y: None, "result is NoneType"),
        (lambda T, y, N: y, r"fn\(T, y0\)"),
        (lambda y, T: T(y), r"fn\(T, y0\)"),
        (endless, "limit of N=64"),
    ],
)
def test_a_loop_that_is_no_fixed_step_method(loop, cause, monkeypatch):
    monkeypatch.setattr("pepit_hinv.limits.MAX_TRACE_N", 64)
    with pytest.raises(ph.InputError, match=cause):
        ph.trace(loop)


def test_the_loops_own_errors_are_its_own():
    with pytest.raises(TypeError, match="int"):
        ph.trace(lambda T, y: len(3))


def test_sympy_numbers_on_either_side():
    third, root = sympy.Rational(1, 3), 1 / sympy.sqrt(2)
    method = ph.trace(lambda T, y: sympy.Integer(0) + third * y + T(y) * (2 * third))
    assert method.H_exact == [[Fraction(2, 3)]]
    assert ph.trace(lambda T, y: y - root * (y - T(y))).H[0, 0] == pytest.approx(0.5**0.5)
    with pytest.raises(ph.InputError, match="real constant"):
        ph.trace(lambda T, y: sympy.Symbol("a") * y)
