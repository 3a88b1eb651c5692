import copy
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


@pytest.mark.parametrize("library", ["numpy", "jax.numpy", "torch"])
def test_arrays_with_no_dimension_are_constants(library):
    asarray = pytest.importorskip(library).asarray
    method = ph.trace(halpern(lambda k: asarray(1 / (k + 2))))
    assert np.abs(method.H - ph.ohm(4).H).max() < 1e-7
    half = ph.trace(lambda T, y: (asarray(1) * y + T(y) - asarray(0)) / asarray(2))
    assert half.H_exact == [[Fraction(1, 2)]]
    with pytest.raises(ph.InputError, match="real constant"):
        ph.trace(lambda T, y: asarray([1.0, 1.0]) * y)


@pytest.mark.parametrize(
    ("narrow", "error"),
    [(np.float32, 1e-7), (lambda x: np.float32(x).item(), 1e-7), (np.float16, 1e-3)],
)
def test_weights_may_miss_one_by_their_rounding(narrow, error):
    def loop(T, y0, scale=1.0):
        y = y0
        for k in range(2, 12):
            y = narrow(scale / k) * y0 + narrow(scale * (k - 1) / k) * T(y)
        return y

    method = ph.trace(loop)
    assert np.abs(method.H - ph.ohm(11).H).max() < error
    assert "miss the sum of one" in method.notes[0]
    with pytest.raises(ph.InputError, match="not to one"):
        ph.trace(lambda T, y0: loop(T, y0, scale=1 + 50 * error))


def test_doubles_get_no_such_room():
    with pytest.raises(ph.InputError, match="not to one"):
        ph.trace(lambda T, y: 0.5 * y + 0.49999997 * T(y))


@pytest.mark.parametrize(
    "clone", [lambda y: y.clone(), lambda y: y.detach().clone(), copy.deepcopy]
)
def test_a_clone_is_a_copy(clone):
    def loop(T, y0):
        y = clone(y0)
        y += T(y)
        return (y + T(y0) + y0) / 4

    assert ph.trace(loop).H_exact == [[Fraction(1, 2)]]


def test_torchs_own_functions():
    torch = pytest.importorskip("torch")
    method = ph.trace(lambda T, y: (torch.zeros_like(y) + torch.clone(y) + T(y)) / 2)
    assert method == ph.ohm(2)
    with pytest.raises(ph.InputError, match="not a fixed-step"):
        ph.trace(lambda T, y: y / torch.linalg.norm(y))


def logs_an_average(T, y0):
    y, log = y0, []
    for k in range(3):
        y = (y0 + (k + 1) * T(y)) / (k + 2)
        average = (y + y0) / 2
        log.append(average - T(T(average)))
    return y


def ends_with_a_zero_step(T, y0):
    y = halpern(lambda k: Fraction(1, k + 2))(T, y0)
    return y - 0 * (y - T(y))


def returns_the_iterate_before(T, y0):
    y = halpern(lambda k: Fraction(1, k + 2))(T, y0)
    T((y0 + 4 * T(y)) / 5)
    return y


@pytest.mark.parametrize(
    ("loop", "N", "unused"),
    [
        (logs_an_average, 10, "evaluations 2, 3, 5, 6, 8, 9 of T"),
        (ends_with_a_zero_step, 5, "evaluation 4 of T"),
        (returns_the_iterate_before, 6, "evaluations 4, 5 of T"),
    ],
)
def test_unused_evaluations_are_named_or_pruned(loop, N, unused):
    method, pruned = ph.trace(loop), ph.trace(loop, prune=True)
    (note,) = method.notes
    assert (method.N, unused in note, "prune=True) gives N=4" in note) == (N, True, True)
    assert unused in ph.verify(method, []).reason
    assert (pruned.name, pruned.notes) == ("traced:4", [])
    assert pruned.H_exact == fractions(AT_FOUR[2, 3, 4][0])


def test_an_evaluation_that_counts_only_through_another_is_kept():
    def extragradient(T, y):
        middle = (y + T(y)) / 2
        return y - (middle - T(middle)) / 2

    assert ph.trace(extragradient).notes == []
    assert ph.trace(extragradient, prune=True).H_exact == fractions("1/2; -1/2 1/2")
