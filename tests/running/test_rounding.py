"""Runs in floats: a fixed point stays put, and errors are like those of a run from H."""

import importlib
import itertools
import random
from fractions import Fraction

import array_api_compat as compat
import numpy as np
import pytest

import pepit_hinv as ph

TORCH = pytest.param("torch", marks=pytest.mark.torch)
DTYPES = ["float16", "bfloat16", "float32", "float64"]


def crossing(N, gamma=1):
    generator = random.Random(0)
    arcs = [min(N, j + generator.randint(1, 6)) for j in range(1, N)]
    return ph.vertex(arcs, gamma).renamed(f"crossing:{N},gamma={gamma}")


def every_recurrence(N):
    names = [f"ohm:{N}", f"dual-ohm:{N}", f"rdo:{N},period={N // 3}", f"fsdm:{N}"]
    names += [f"{name},gamma=127/128" for name in names]
    names += [f"fsdm:{2 ** N.bit_length() // 2}", f"km:{N},alpha=1/3"]
    given = ph.Method(ph.fsdm(N).H)
    return [*map(ph.get_method, names), crossing(N), crossing(N, "127/128"), given]


def array(library, values, dtype):
    if library == "numpy":
        importlib.import_module("ml_dtypes")  # JAX brings it, and it gives NumPy its bfloat16
        return np.array(values, dtype)
    module = importlib.import_module(library)
    return module.asarray(values, dtype=getattr(module, dtype))


def doubles(y):
    return np.array(y.tolist(), float)


@pytest.mark.parametrize(
    ("library", "dtype"),
    [("numpy", dtype) for dtype in DTYPES]
    + [("jax.numpy", dtype) for dtype in DTYPES[:3]]
    + [pytest.param("torch", dtype, marks=pytest.mark.torch) for dtype in DTYPES],
)
def test_a_fixed_point_stays_put(library, dtype):
    largest = 6e4 if dtype == "float16" else 3e38
    y0 = array(library, [1, 0.1, -1000.7, 1e-7, largest], dtype)
    for method in every_recurrence(50 if library == "numpy" else 13):
        result = ph.run(method, lambda y: y, y0, native=True)
        for y in result.y, method.iterates(lambda y: y, y0)[-1]:
            assert (y.dtype, y.tolist()) == (y0.dtype, y0.tolist()), method


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("gamma", [1, 0.99])
@pytest.mark.parametrize(("family", "period"), [("ohm", None), ("fsdm", None), ("rdo", 3)])
def test_a_fixed_coordinate_stays_put_through_restarts(family, period, gamma, dtype):
    y0 = array("numpy", [1000.7, 1], dtype)
    steps = ph.iterate(family, lambda y: y * [1, 0.5], y0, period=period, gamma=gamma, restart=True)
    points = np.array([doubles(step.y) for step in itertools.islice(steps, 40)])
    assert set(points[:, 0]) == {float(y0[0])}
    assert abs(points[-1, 1]) < 0.01  # without restarts, OHM is at 0.05


def test_a_coefficient_may_be_beyond_float16():
    # RDO's first step multiplies by its period.
    y0 = np.array([1, 0.5], "float16")
    steps = ph.iterate("rdo", lambda y: y * [1, 0], y0, period=10**5)
    assert next(steps).y.tolist() == [1, 0.5]
    assert next(steps).y.tolist() == [1, pytest.approx(0.5 / 10**5, abs=2e-7)]


def run_from_the_matrix(H, T, y0):
    """The iterates by the definition, with H, the residuals and each sum rounded to y0's dtype."""
    H = H.astype(y0.dtype)
    residuals = np.zeros((len(H), len(y0)), y0.dtype)
    points = [y0]
    for row, residual in zip(H, residuals, strict=True):
        residual[:] = points[-1] - T(points[-1])
        points.append(points[-1] - (row @ residuals).astype(y0.dtype))
    return np.array(points)


def long_doubles(method):
    """H with more digits than float64 has, whose own rounding is one of the errors in question."""
    H = method.H.astype(np.longdouble)
    for k, row in enumerate(method.H_exact or []):
        H[k, : k + 1] += [float(h - Fraction(method.H[k, j])) for j, h in enumerate(row)]
    return H


@pytest.mark.parametrize(
    ("dtype", "method"),
    [*itertools.product(DTYPES[:3], every_recurrence(200))]
    + [("float64", method) for method in every_recurrence(24)],
    ids=lambda value: getattr(value, "name", value),
)
def test_errors_are_within_ten_times_those_of_a_run_from_the_matrix(dtype, method):
    if dtype == "float64" and np.finfo(np.longdouble).eps > 1e-18:
        pytest.skip("this platform has no longer float for the true iterates")
    H = long_doubles(method) if dtype == "float64" else method.H
    offsets = np.random.default_rng(0).normal(size=12)
    for fixed_point in (0, 30):

        def T(y, fixed_point=fixed_point):
            x = y.astype(np.longdouble if y.dtype.itemsize >= 8 else float) - fixed_point
            image = np.concatenate([-x[5:6], x[:5], -x[6:9], x[9:] / 2])
            return (fixed_point + float(method.gamma) * image).astype(y.dtype)

        y0 = array("numpy", fixed_point + offsets, dtype)
        true = run_from_the_matrix(H, T, y0.astype(H.dtype))
        ours = np.array(method.iterates(T, y0)).astype(H.dtype)
        theirs = run_from_the_matrix(method.H, T, y0).astype(H.dtype)
        assert abs(ours - true).max() <= 10 * abs(theirs - true).max()


def test_a_far_fixed_point_does_not_break_the_guarantee():
    y0 = np.full(1000, 1001, "float32")
    result = ph.run("fsdm:1000", lambda y: 1000 + ph.operators.signed_shift(y - 1000), y0)
    assert result.residuals[-1] / 1000 == pytest.approx(4 / 1000**2, rel=0.1)


@pytest.mark.parametrize("library", ["numpy", "jax.numpy", TORCH])
@pytest.mark.parametrize(
    "name", ["ohm:9", "dual-ohm:9", "km:9", "vertex:3,4,4", "dual:vertex:3,4,4"]
)
def test_only_the_iterates_must_fit_in_float16(library, name):
    y0 = array(library, [60_000], "float16")
    result = ph.run(name, lambda y: -y, y0, native=True)
    expected = ph.run(name, lambda y: -y, [60_000.0])
    assert doubles(result.y) == pytest.approx(expected.y, abs=60)
    assert result.y.dtype == y0.dtype
    assert compat.array_namespace(result.y) is compat.array_namespace(y0)


@pytest.mark.parametrize(("dtype", "step"), [("float16", 7), ("float32", 56)])
def test_an_iterate_that_overflows_is_not_blamed_on_t(dtype, step):
    assert 5 ** (step - 1) < float(np.finfo(dtype).max) < 5**step  # the iterates are (−5)^k
    with pytest.raises(ph.InputError, match=f"At step {step}, the iterate y overflowed"):
        ph.run("km:99,alpha=3", lambda y: -y, np.ones(2, dtype))
