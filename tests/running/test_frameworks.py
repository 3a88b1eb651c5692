"""What is peculiar to JAX and to PyTorch: 32 bits, gradients and their own errors."""

import traceback

import numpy as np
import pytest

import pepit_hinv as ph


@pytest.mark.parametrize("size", [1e-36, 1e-20, 1e-10, 1.0, 1e19, 3e38, 1e-25j, 1e30 + 1e30j])
def test_a_residual_outside_the_range_of_32_bits(size):
    import jax

    y0 = jax.numpy.full(3, size)
    assert y0.real.dtype == "float32"
    result = ph.run("ohm:9", lambda y: -y, y0, native=True, tol=0)
    assert result.residuals == pytest.approx([12 * abs(size) ** 2, 0], rel=1e-6, abs=0)


def test_a_small_residual_beside_a_large_entry():
    import jax

    y0, signs = jax.numpy.array([1e30, 1e-30]), jax.numpy.array([1, -1])
    (residual,) = ph.run("ohm:1", lambda y: signs * y, y0, native=True).residuals
    assert residual == pytest.approx(4e-60, rel=1e-6, abs=0)


def differentiate_by_jax(function):
    import jax

    return jax.grad(function)(0.7)


def differentiate_by_torch(function):
    import torch

    return function(torch.tensor(0.7, requires_grad=True))


@pytest.mark.parametrize(
    "differentiate",
    [differentiate_by_jax, pytest.param(differentiate_by_torch, marks=pytest.mark.torch)],
)
@pytest.mark.parametrize("native", [False, True])
@pytest.mark.parametrize("y0", [1.0, np.float32(1), np.ones(())], ids=type)
def test_a_gradient_needs_a_state_of_its_library(differentiate, native, y0):
    with pytest.raises(ph.InputError, match="Give y0 in that library's arrays"):
        differentiate(lambda a: ph.run("ohm:4", lambda y: a * float(y), y0, native=native).y)


@pytest.mark.parametrize("name", ["T", "callback", "stop"])
def test_the_traceback_of_a_callers_error_names_the_keyword(name):
    import jax

    def by_jax(*arguments):
        return arguments[name != "T"].at[0].set(0)

    functions = {"T": lambda y: -y} | {name: by_jax}
    with pytest.raises(AttributeError) as caught:
        ph.run("ohm:2", y0=jax.numpy.ones(1), **functions)
    last = traceback.format_exception(caught.value)[-1]
    assert last.startswith(f"{name} was given a NumPy array. With native=True")
    ph.run("ohm:2", y0=jax.numpy.ones(1), native=True, **functions)


@pytest.mark.torch
def test_the_traceback_of_torchs_error_names_the_keyword():
    import torch

    with pytest.raises(TypeError) as caught:
        ph.run("ohm:5", torch.cos, torch.ones(3))
    assert "native=True" in traceback.format_exception(caught.value)[-1]


@pytest.mark.torch
def test_the_documented_ways_to_keep_no_graph():
    import torch

    def descent(y):
        y.requires_grad_(True)
        ((y**2).sum() / 2).backward()
        return (y - 1.5 * y.grad).detach()

    y = ph.run("ohm:5", descent, torch.ones(2), native=True).y
    assert y.tolist() == pytest.approx(ph.run("ohm:5", lambda y: -y / 2, np.ones(2)).y, rel=1e-5)
    layer = torch.nn.Linear(2, 2)
    assert ph.run("ohm:5", layer, y, native=True).y.grad_fn is not None
    with torch.no_grad():
        assert ph.run("ohm:5", layer, y, native=True).y.grad_fn is None
