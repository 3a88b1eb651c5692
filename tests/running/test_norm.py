"""A caller's own norm, the relative tolerance, and `converged`."""

import itertools

import numpy as np
import pytest

import pepit_hinv as ph

STEP = 0.99
#: PDHG on min_x max_u xu is a resolvent in the norm of this matrix, which is CᵀC.
M = np.array([[1 / STEP, -1], [-1, 1 / STEP]])
C = np.linalg.cholesky(M).T
Z0 = np.array([1.0, 0.8])


def reflected(z):
    x = z[0] - STEP * z[1]
    return 2 * np.array([x, z[1] + STEP * (2 * x - z[0])]) - z


def norm(difference):
    return np.sqrt(difference @ M @ difference)


@pytest.mark.parametrize("name", ["ohm:200", "rdo:200,period=3", "fsdm:200"])
def test_a_norm_does_what_a_change_of_variables_does(name):
    options = {"restart": True, "rtol": 1e-4}
    ours = ph.run(name, reflected, Z0, norm=norm, **options)
    changed = ph.run(name, lambda y: C @ reflected(np.linalg.solve(C, y)), C @ Z0, **options)
    assert ours.converged
    assert ours.restarts == changed.restarts != ()
    assert ours.residuals == pytest.approx(changed.residuals, rel=1e-9)
    assert all(ours.residuals[n - 1] <= tau * norm(Z0) ** 2 for n, tau in ours.checkpoints.items())


def test_iterate_takes_a_norm_of_a_nested_state():
    def T(z):
        return dict(zip("xu", reflected(np.array([z["x"], z["u"]])), strict=True))

    def nested_norm(z):
        return norm(np.array([z["x"], z["u"]]))

    z0 = {"x": Z0[0], "u": Z0[1]}
    steps = ph.iterate("ohm", T, z0, native=True, restart=True, norm=nested_norm)
    flat = ph.run("ohm:99", reflected, Z0, restart=True, norm=norm)
    assert [s.residual for s in itertools.islice(steps, 20)] == pytest.approx(flat.residuals[:20])


@pytest.mark.parametrize(
    ("options", "evaluations", "converged"),
    [
        ({}, 6, False),
        ({"rtol": 1 / 4}, 3, True),
        ({"rtol": 1}, 1, True),
        ({"rtol": 1 / 32}, 6, True),
        ({"rtol": 1 / 33}, 6, False),
        ({"rtol": 1 / 4, "norm": lambda d: 10 * abs(d[0])}, 3, True),
        ({"tol": 1}, 4, True),
        ({"tol": 1, "norm": lambda d: 2 * abs(d[0])}, 5, True),
        ({"tol": 1, "rtol": 1 / 2}, 2, True),
        ({"tol": 1, "rtol": 0}, 4, True),
        ({"stop": lambda k, y, residual: np.equal(k, 1)}, 2, True),
        ({"stop": lambda k, y, residual: None}, 6, False),
    ],
)
def test_what_ends_a_run(options, evaluations, converged):
    result = ph.run("km:6,alpha=1", lambda y: y / 2, [16.0], **options)  # ‖y − Ty‖ = 8, 4, 2, …
    assert len(result.residuals) == evaluations
    assert result.converged is converged


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rtol": -1}, "rtol must not be negative"),
        ({"rtol": np.nan}, "rtol"),
        ({"norm": 2}, "norm must be callable"),
        ({"norm": abs}, "At step 0, norm must return one real number"),
        ({"norm": lambda d: None}, "one real number, not None"),
        ({"norm": lambda d: "1"}, "one real number"),
        ({"norm": lambda d: np.complex128(1)}, "one real number"),
        ({"norm": lambda d: -1}, "norm returned -1"),
        ({"norm": lambda d: np.nan}, "norm returned nan"),
        ({"norm": lambda d: 1e200}, "finite square"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.run("ohm:3", reflected, Z0, **options)


def test_nan_is_found_where_the_norm_does_not_look():
    with pytest.raises(ph.InputError, match="T returned NaN"):
        ph.run("ohm:3", lambda y: y * [1, np.nan], Z0, norm=lambda d: abs(d[0]))


def test_a_norm_may_depend_on_what_is_differentiated():
    import jax

    def last(a):
        options = {"native": True, "norm": lambda d: abs(a * d)}
        return ph.run("ohm:2", lambda y: a * y, jax.numpy.ones(()), **options).y

    assert jax.grad(last)(-1.0) == 0.5  # y_1 = (1 + a)/2
