"""Runs on a caller's own arrays. Those on PyTorch's are for `make test-torch`."""

import dataclasses
import importlib
import itertools
import operator
import subprocess
import sys
from collections import OrderedDict, namedtuple

import array_api_compat as compat
import numpy as np
import optree
import pytest
from support import by_definition

import pepit_hinv as ph

TORCH = pytest.param("torch", marks=pytest.mark.torch)
NAMES = ["ohm:6", "rdo:6,period=3", "fsdm:4", "km:4", "vertex:3,4,4,gamma=1/2", "dual:vertex:3,4,4"]
VALUES = np.random.default_rng(0).uniform(-1, 1, 6)
Pair = namedtuple("Pair", "primal dual")
each_method = pytest.mark.parametrize("name", NAMES)


def libraries(*names):
    return pytest.mark.parametrize("xp", names, indirect=True)


foreign = libraries("array_api_strict", "jax.numpy", TORCH)
each_library = libraries("numpy", "array_api_strict", "jax.numpy", TORCH)


@pytest.fixture
def xp(request):
    return compat.array_namespace(importlib.import_module(request.param).zeros(1))


def flat_twist(y):
    return np.cos(np.flip(y))


def nest(xp, y):
    """Six numbers as a state with every kind of nesting, and keys that are not in order."""
    return {"z": Pair(xp.reshape(y[:4], (2, 2)), [y[4:5]]), "a": (y[5],)}


def flatten(xp, state):
    parts = state["z"].primal, state["z"].dual[0], state["a"][0]
    return xp.concat([xp.reshape(part, (-1,)) for part in parts])


def twist(xp):
    return lambda state: nest(xp, xp.cos(xp.flip(flatten(xp, state))))


@each_library
@each_method
def test_a_nested_run_is_the_definition(xp, name):
    y0, seen = nest(xp, xp.asarray(VALUES, dtype=xp.float32)), []
    result = ph.run(name, lambda y: seen.append(y) or twist(xp)(y), y0, native=True)
    points = by_definition(result.method.H, flat_twist, VALUES)
    for state, point in zip([*seen, result.y], [*points, points[-1]], strict=True):
        assert (list(state), type(state["z"]), type(state["z"].dual)) == (["z", "a"], Pair, list)
        for leaf, like in (state["a"][0], y0["a"][0]), (state["z"].primal, y0["z"].primal):
            assert (type(leaf), leaf.dtype, leaf.shape) == (type(like), xp.float32, like.shape)
        assert np.asarray(flatten(xp, state)) == pytest.approx(point, abs=1e-5)
    expected = [np.sum((y - flat_twist(y)) ** 2) for y in points]
    assert result.residuals == pytest.approx(expected, rel=1e-4)


@each_library
def test_iterate_restarts_and_observers_take_native_states(xp):
    y0, seen = nest(xp, xp.asarray(VALUES, dtype=xp.float32)), []
    plain = ph.run("ohm:8", flat_twist, VALUES, restart=True)
    steps = list(itertools.islice(ph.iterate("ohm", twist(xp), y0, restart=True, native=True), 8))
    assert plain.restarts
    assert np.asarray(flatten(xp, steps[-1].y)) == pytest.approx(plain.y, abs=1e-5)
    options = {"callback": lambda k, y, r: seen.append(y), "stop": lambda k, y, r: y["a"][0] > 0.9}
    stopped = ph.run(
        "ohm:99", lambda y: nest(xp, 0 * flatten(xp, y) + 1), y0, native=True, **options
    )
    assert [float(y["a"][0]) > 0.9 for y in seen[-2:]] == [False, True]
    assert len(stopped.residuals) == len(seen)


@each_library
def test_dtypes(xp):
    def run(y0, T=lambda y: -y):
        return ph.run("ohm:3", T, y0, native=True)

    whole = run(xp.asarray([3, 6])).y
    assert (whole.dtype, np.asarray(whole)) == (xp.asarray(0.0).dtype, pytest.approx([1, 2]))
    turned = run(xp.asarray([3 + 4j], dtype=xp.complex64))
    assert (turned.y.dtype, turned.residuals[0]) == (xp.complex64, pytest.approx(100))
    assert run(xp.ones(2, dtype=xp.complex64), xp.real).y.dtype == xp.complex64
    if hasattr(xp, "float16"):
        short = run(xp.full((9,), 200, dtype=xp.float16), lambda y: -xp.astype(y, xp.float32))
        assert (short.y.dtype, short.residuals[0]) == (xp.float16, 9 * 400**2)


def test_numbers_and_libraries_mix():
    strict = importlib.import_module("array_api_strict")
    y0 = OrderedDict(b=3, a=np.float32(6), c=strict.asarray(9.0), d=np.array(3.0), e=None)
    y = ph.run("ohm:3", lambda y: optree.tree_map(operator.neg, y), y0, native=True).y
    assert type(y) is OrderedDict
    assert [*map(type, y.values())] == [float, np.float32, type(y0["c"]), np.ndarray, type(None)]
    assert [float(y[key]) for key in "bacd"] == pytest.approx([1, 2, 3, 1])


@libraries("array_api_strict")
def test_the_device_is_kept(xp):
    there = xp.Device("device1")  # NumPy cannot read an array that is on it
    y0 = xp.asarray([3.0], device=there)
    for T in (lambda y: -y, lambda y: -y.to_device(xp.asarray(0).device)):
        y = ph.run("ohm:3", T, y0, native=True).y
        assert (y.device, float(y[0])) == (there, pytest.approx(1))


@libraries("numpy", "array_api_strict", TORCH)
@each_method
def test_nothing_that_writes_in_place_changes_a_run(xp, name):
    def pair():
        return xp.asarray(VALUES[:2].copy()), xp.asarray(VALUES[2:].copy())

    def spoil(state):
        for leaf in state:
            if compat.is_writeable_array(leaf):
                leaf[...] = xp.nan

    def in_place(y):
        for leaf in y:
            leaf[...] = xp.cos(leaf)
        return y

    def buffered(y):
        for kept, leaf in zip(buffer, y, strict=True):
            kept[...] = xp.cos(leaf)
        spoil(y)
        return buffer

    y0, buffer, clean = pair(), pair(), ph.run(name, np.cos, VALUES, restart=True)
    options = {"callback": lambda k, y, r: spoil([*y, *buffer]), "restart": True, "native": True}
    for T in (in_place, buffered):
        result = ph.run(name, T, y0, **options)
        assert np.asarray(xp.concat(result.y)) == pytest.approx(clean.y, rel=1e-12)
        assert result.residuals == pytest.approx(clean.residuals, rel=1e-9)
    spoil(ph.run("ohm:1", in_place, y0, native=True).y)
    assert np.array_equal(xp.concat(y0), VALUES)


def slopes(method, theta=0.5):
    """Of y_{N−1} for T y = θy from y0 = 1, along y0 and along θ, by a complex step."""
    last = by_definition(method.H, lambda y: (theta + 1e-20j) * y, np.ones(1, complex))[-1][0]
    return pytest.approx([last.real, last.imag * 1e20], rel=1e-4)


@pytest.mark.parametrize("name", NAMES[::2])
def test_jax_differentiates_a_run(name):
    import jax

    def last(y0, theta):
        return ph.run(name, lambda y: {"y": theta * y["y"]}, {"y": y0}, native=True).y["y"]

    one = jax.numpy.ones(())
    assert [float(jax.grad(last, i)(one, one / 2)) for i in (0, 1)] == slopes(ph.get_method(name))


def test_jax_may_compile_t_but_not_the_run():
    import jax

    T, y0 = jax.jit(lambda y: -y, donate_argnums=0), jax.numpy.full(1, 3.0)
    assert float(ph.run("ohm:3", T, y0, native=True).y[0]) == pytest.approx(1)
    assert float(y0[0]) == 3
    with pytest.raises(ph.InputError, match=r"inside jax\.jit"):
        jax.jit(lambda y: ph.run("ohm:3", T, y, native=True).y)(y0)


@pytest.mark.torch
@each_method
def test_torch_differentiates_a_run(name):
    import torch

    y0, theta = torch.tensor(1.0, requires_grad=True), torch.tensor(0.5, requires_grad=True)
    for T in (lambda y: [theta * y[0]], lambda y: [y[0].mul_(theta)]):
        (y,) = ph.run(name, T, [y0], native=True).y
        assert [*map(float, torch.autograd.grad(y, (y0, theta)))] == slopes(ph.get_method(name))
    with pytest.raises(ph.InputError, match="native=True"):
        ph.run(name, T, y0)


@foreign
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda x: [x, {"u": x}], r"T returned \[…, \{'u': …\}\] for \(…, \{'u': …\}\)"),
        (lambda x: (x, {"v": x}), r"T returned \(…, \{'v': …\}\)"),
        (lambda x: None, "T returned None"),
        (lambda x: 1.0, r"T returned a float for \(…"),
        (lambda x: (x, {"u": x[:1]}), r"in y\[1\]\['u'\], T returned the shape \(1,\) for \(2,\)"),
        (lambda x: (np.ones(2), {"u": x}), r"in y\[0\], T returned a numpy.ndarray for a"),
        (lambda x: (x, {"u": 1j * x}), "complex"),
        (lambda x: (x, {"u": float("nan") * x}), r"NaN or infinity in y\[1\]\['u'\]"),
    ],
)
def test_a_bad_result_names_the_step_and_the_place(xp, spoil, cause):
    x, calls = xp.ones(2), itertools.count()
    with pytest.raises(ph.InputError, match=f"At step 1, .*{cause}"):
        ph.run("ohm:3", lambda y: spoil(x) if next(calls) else y, (x, {"u": x}), native=True)


@pytest.mark.parametrize(
    ("y0", "cause"),
    [
        ({}, "no array"),
        ((np.ones(1), "y"), "holds a str"),
        ([np.ones(1), np.inf], r"y0\[1\] holds NaN or infinity"),
    ],
)
def test_a_bad_start(y0, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.iterate("ohm", pytest.fail, y0, native=True)


@foreign
def test_without_the_keyword_t_gets_numpy_and_its_error_names_the_keyword(xp):
    assert type(ph.run("ohm:2", lambda y: -y, xp.ones(2)).y) is np.ndarray
    for y0, is_named in (xp.ones(2), True), (np.ones(2), False), ([np.float64(1)], False):
        with pytest.raises(AttributeError) as caught:
            ph.run("ohm:2", lambda y: y.only_a_tensor_has_this, y0)
        assert ("native=True" in str(getattr(caught.value, "__notes__", ""))) == is_named


@pytest.mark.parametrize(
    ("y0", "T"),
    [
        ({"x": np.ones(2)}, pytest.fail),
        ((np.ones(2), np.ones(3)), pytest.fail),
        ((np.ones(2), np.ones(2)), lambda y: None),
    ],
)
def test_an_error_that_the_keyword_would_cure_names_it(y0, T):
    with pytest.raises(ph.InputError, match="native=True"):
        ph.run("ohm:2", T, y0)


@pytest.mark.parametrize("library", ["jax", TORCH])
def test_no_framework_is_imported(library):
    code = f"""
import importlib.util, sys
import numpy, pepit_hinv
pepit_hinv.run("ohm:2", lambda y: y, (numpy.ones(2), 1.0), native=True)
print(bool(importlib.util.find_spec("{library}")), "{library}" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True False\n"


def test_the_indices_and_keys_of_a_registered_class_are_settings():
    jax = pytest.importorskip("jax")

    @jax.tree_util.register_dataclass
    @dataclasses.dataclass
    class Model:
        weights: jax.Array
        order: jax.Array
        key: jax.Array

    start = Model(jax.numpy.array([3.0, 3.0]), jax.numpy.array([1, 0]), jax.random.key(0))
    T = jax.jit(lambda model: dataclasses.replace(model, weights=-model.weights[model.order]))
    found = ph.run("ohm:3", T, start, native=True).y
    traced = jax.jit(lambda model: ph.ohm(3).iterates(T, model)[-1])(start)
    for model in (found, traced):
        assert model.weights.tolist() == pytest.approx([1, 1])
        assert (model.order.dtype, model.key) == (start.order.dtype, start.key)
    with pytest.raises(ph.InputError, match=r"T changed y\.order"):
        ph.run("ohm:3", lambda m: dataclasses.replace(m, order=m.order + 1), start, native=True)
