"""What is peculiar to JAX and to PyTorch: 32 bits, gradients and their own errors."""

import dataclasses
import traceback

import numpy as np
import pytest
from support import by_definition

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

    y = ph.run("ohm:5", descent, torch.ones(2), native=True).y
    assert y.tolist() == pytest.approx(ph.run("ohm:5", lambda y: -y / 2, np.ones(2)).y, rel=1e-5)
    layer = torch.nn.Linear(2, 2)
    assert ph.run("ohm:5", layer, y, native=True).y.grad_fn is not None
    with torch.no_grad():
        assert ph.run("ohm:5", layer, y, native=True).y.grad_fn is None


def descent(y):
    y.requires_grad_(True)
    ((y**2).sum() / 2).backward()
    return (y - 1.5 * y.grad).detach()


@pytest.mark.torch
@pytest.mark.parametrize("name", ["ohm:5", "fsdm:7", "dual:vertex:3,4,4"])
def test_a_backward_inside_t_does_not_reach_y0(name):
    import torch

    y0 = torch.nn.Parameter(torch.ones(2))
    y = ph.run(name, descent, y0, native=True).y
    assert (y0.grad, y.requires_grad, y0.tolist()) == (None, False, [1, 1])
    expected = ph.run(name, lambda y: -y / 2, np.ones(2)).y
    assert y.tolist() == pytest.approx(expected, rel=1e-5)
    # The caller's own backward, after the run, does reach it.
    ph.run(name, lambda y: -y / 2, y0, native=True).y.sum().backward()
    assert y0.grad.tolist() == pytest.approx(expected, rel=1e-5)


@pytest.mark.torch
def test_t_gets_c_ordered_tensors():
    import torch

    def T(y):
        return -y.view(-1).view(3, 2).T.contiguous().T  # `view` refuses any other order

    y0 = torch.full((2, 3), 3.0).T
    for y in ph.run("ohm:3", T, y0, native=True).y.view(-1), ph.ohm(3).iterates(T, y0)[-1]:
        assert y.flatten().tolist() == pytest.approx([1] * 6)


@pytest.mark.torch
@pytest.mark.parametrize("native", [False, True])
def test_a_sparse_tensor_is_refused(native):
    import torch

    with pytest.raises(ph.InputError, match="y0 is sparse"):
        ph.run("ohm:3", pytest.fail, torch.eye(2).to_sparse(), native=native)
    with pytest.raises(ph.InputError, match="At step 0, T's result is sparse"):
        ph.run("ohm:3", lambda y: torch.eye(2).to_sparse(), torch.eye(2), native=native)


def test_a_sparse_array_of_jax_is_refused():
    from jax.experimental.sparse import BCOO

    with pytest.raises(ph.InputError, match=r"y0\[0\] is sparse"):
        ph.run(
            "ohm:3",
            pytest.fail,
            [BCOO((np.ones(1), np.zeros((1, 1), int)), shape=(2,))],
            native=True,
        )


@pytest.fixture(scope="module")
def state():
    import jax

    @dataclasses.dataclass(frozen=True)
    class State:
        x: object
        u: object
        depth: int = 2
        label: str = "static"

    jax.tree_util.register_dataclass(State, ["x", "u", "depth"], ["label"])
    return State(jax.numpy.full(2, 3.0), {"v": 6.0})


def negated(y):
    return dataclasses.replace(y, x=-y.x, u={"v": -y.u["v"]})


def test_a_registered_dataclass_is_a_state(state):
    def T(y):
        return {"z": negated(y["z"]), "a": -y["a"]}

    result = ph.run("ohm:3", T, {"z": state, "a": 9.0}, native=True)
    y = result.y["z"]
    assert (list(result.y), type(y), y.label) == (["z", "a"], type(state), "static")
    assert y.depth is state.depth
    assert [*y.x.tolist(), y.u["v"], result.y["a"]] == pytest.approx([1, 1, 2, 3])
    assert result.residuals[0] == 4 * (9 + 9 + 36 + 81)
    with pytest.raises(ph.InputError, match="native=True"):
        ph.run("ohm:3", negated, state)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"depth": 3}, r"T changed y\.depth, which is 2 in y0"),
        ({"label": "other"}, "static values it must keep"),
        ({"u": {"v": np.nan}}, r"NaN or infinity in y\.u\['v'\]"),
        ({"x": None}, r"in y\.x, T returned a NoneType"),
    ],
)
def test_what_t_may_not_do_to_a_registered_dataclass(state, changes, cause):
    with pytest.raises(ph.InputError, match=f"At step 0, .*{cause}"):
        ph.run("ohm:3", lambda y: dataclasses.replace(y, **changes), state, native=True)


@pytest.mark.parametrize("name", ["ohm:3", "vertex:3,4,4", "dual:vertex:3,4,4"])
def test_iterates_takes_nested_states_inside_jit(state, name):
    import jax

    method = ph.get_method(name)
    last = jax.jit(lambda y0: method.iterates(lambda y: (negated(y[0]), [-y[1][0]]), y0)[-1])
    y, (short,) = last((state, [jax.numpy.ones(1, "bfloat16")]))
    factor = by_definition(method.H, lambda y: -y, 1.0)[-1]
    assert [*y.x.tolist(), y.u["v"]] == pytest.approx(factor * np.array([3, 3, 6]), abs=1e-6)
    assert (short.dtype, short.tolist()) == ("bfloat16", pytest.approx([factor], abs=0.01))


@pytest.mark.torch
def test_an_equinox_module_is_a_state():
    equinox = pytest.importorskip("equinox")
    import jax

    def T(model):
        return jax.tree.map(lambda leaf: -leaf if equinox.is_array(leaf) else leaf, model)

    model = equinox.nn.MLP(2, 2, 3, 1, key=jax.random.key(0))
    ran = ph.run("ohm:3", equinox.filter_jit(T), model, native=True).y
    compiled = equinox.filter_jit(lambda y0: ph.ohm(3).iterates(T, y0)[-1])(model)
    for y in ran, compiled:
        assert y.activation is model.activation
        assert np.allclose(y.layers[0].weight, model.layers[0].weight / 3)
