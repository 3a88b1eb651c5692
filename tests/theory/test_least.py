"""The least worst case under perturbation, against the steps of its proof and against the SDP."""

import numpy as np
import pytest
from scipy.optimize import minimize

import pepit_hinv as ph
from pepit_hinv.theory import least


def vectors(gamma, angles):
    """τ, b and c where every constraint is tight, straight from N angles."""
    sines, cosines = np.sin(angles), np.cos(angles)
    m = np.hypot(sines, gamma * cosines)
    b = np.cumprod(np.r_[1, m[:-1] / gamma]) * sines / gamma
    c = gamma * cosines / np.cumprod(m[::-1])[::-1]
    return (b @ c) ** -2, b / (b @ c), c


def bound(epsilon, tau, b, c):
    return tau + epsilon * (c[-1] ** -2 + max(0, b @ b - b[-1] / c[-1]))


def angles_of(N, gamma, shape):
    tangents = np.sqrt(shape.x) * gamma ** np.arange(1, N + 1)
    tangents[-1] *= shape.eta
    return np.arctan(tangents)


def by_rotations(N, gamma, shape):
    """H from the proof's rotations, on the coefficients of y_0 and the residuals."""
    angles = angles_of(N, gamma, shape)
    tau, b, c = vectors(gamma, angles)
    basis = np.eye(N + 1)
    p, sigma = np.sqrt(tau) * basis[0], np.zeros(N + 1)
    Y, Z, w = np.zeros((N, N + 1)), np.zeros((N, N + 1)), np.zeros(N)
    for k, angle in enumerate(angles):
        s, o, diagonal = np.sin(angle), np.cos(angle), b[k] + c[k] * w.sum()
        Y[k] = ((s * p - o * sigma) / gamma + c[k] * w @ Y) / diagonal
        Z[k] = Y[k] - basis[k + 1]
        q, z, m = o * p + s * sigma, diagonal * Z[k] - c[k] * w @ Z, np.hypot(s, gamma * o)
        p, sigma = (gamma * o * q + s * z) / m, (s * q - gamma * o * z) / m
        if k < N - 1:
            w[k] = c[k] * diagonal / (c[k + 1 :] @ c[k + 1 :])
    assert sigma == pytest.approx(basis[N], abs=1e-12)  # the last residual
    return -np.diff(Y, axis=0)[:, 1:N]


CLASSES = [(2, 1, 0.1), (5, 1, 0.01), (6, 0.9, 0.01), (5, 0.5, 1e-4), (4, 1, 10), (4, 0.7, 30)]


@pytest.mark.parametrize(("N", "gamma", "epsilon"), CLASSES)
def test_the_sdp_of_robust_has_the_value(N, gamma, epsilon):
    proof = ph.prove(ph.robust(N, epsilon, gamma), epsilon=epsilon)
    value = ph.theory.least_worst_case(N, gamma, epsilon)
    assert [float(proof.lower), float(proof.upper)] == pytest.approx([value, value], rel=1e-8)


@pytest.mark.parametrize(("N", "gamma", "epsilon"), CLASSES)
def test_robust_is_the_method_of_the_proof(N, gamma, epsilon):
    expected = by_rotations(N, gamma, least.best_shape(N, gamma, epsilon))
    assert np.abs(ph.robust(N, epsilon, gamma).H - expected).max() < 1e-12


@pytest.mark.parametrize("gamma", [1, 0.8])
def test_the_formula_holds_away_from_its_minimum(gamma):
    shape = least.Shape(x=2.5, eta=0.3)
    expected = bound(0.2, *vectors(gamma, angles_of(5, gamma, shape)))
    assert least.guarantee(5, gamma, 0.2, shape) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(("N", "gamma", "epsilon"), CLASSES[:4])
def test_free_angles_gain_nothing(N, gamma, epsilon):
    found = minimize(
        lambda angles: np.log(bound(epsilon, *vectors(gamma, angles))),
        np.full(N, 0.7),
        bounds=[(0.01, 1.56)] * N,
        tol=1e-13,
    )
    assert np.exp(found.fun) == pytest.approx(ph.theory.least_worst_case(N, gamma, epsilon))


def test_no_point_of_a_grid_is_lower():
    generator = np.random.default_rng(0)
    grid = least.Shape(*np.meshgrid(np.logspace(-8, 8, 161), np.logspace(-8, 0, 81)))
    for gamma in (1, 0.999, 0.9, 0.3) * 5:
        N, epsilon = int(10 ** generator.uniform(0.4, 4)), 10 ** generator.uniform(-12, 3)
        lowest = least.guarantee(N, gamma, epsilon, grid).min()
        assert ph.theory.least_worst_case(N, gamma, epsilon) <= lowest * (1 + 1e-14)


@pytest.mark.parametrize(("gamma", "epsilon"), [(1, 0.01), (0.8, 0.1), (1, 10)])
def test_no_method_nearby_is_better(gamma, epsilon):
    generator = np.random.default_rng(1)
    best = ph.robust(4, epsilon, gamma).H
    for size in (0.3, 0.03, 0.003):
        method = ph.Method(best + size * np.tril(generator.normal(size=(3, 3))), gamma=gamma)
        lower = ph.prove(method, epsilon=epsilon).lower
        assert lower > ph.theory.least_worst_case(4, gamma, epsilon)


def test_the_ends_of_the_range():
    value = ph.theory.least_worst_case
    assert value(10) == 0.04
    assert value(3, "1/2") == pytest.approx((1.5 / 7) ** 2)
    assert value(10, epsilon=1e-15) == pytest.approx(0.04, rel=1e-12)
    assert value(1, 0.6, 0.64) == pytest.approx(4)  # T y_0 = −y_0
    assert value(4096, 0.5, 1e-9) == 1e-9
    assert value(5, 1e-200, 1e300) == 1e300


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((0,), "N must"), ((2.5,), "N must"), ((4, 1.5), "gamma"), ((4, 1, -1), "negative")],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.theory.least_worst_case(*arguments)
