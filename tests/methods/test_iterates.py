"""The narrow recurrence against the definition of H, and `iterates` on vectors that can change."""

import random
import weakref
from fractions import Fraction
from typing import ClassVar

import numpy as np
import pytest
from PEPit import PEP, Point
from PEPit.operators import NonexpansiveOperator
from support import all_arcs, by_definition, random_arcs

import pepit_hinv as ph


def banded_arcs(N, reach):
    generator = random.Random(0)
    return [min(N, j + generator.randint(1, reach)) for j in range(1, N)]


def arbitrary():
    """An operator with no structure: its values are seeded draws."""
    draw = random.Random(0).randrange
    return lambda y: Fraction(draw(10**9))


@pytest.mark.parametrize("gamma", [1, "9/10"])
def test_every_vertex_takes_the_steps_of_its_matrix(gamma):
    every = [arcs for N in range(1, 7) for arcs in all_arcs(N)]
    for arcs in [*every, random_arcs(14), banded_arcs(14, 3), ph.fsdm(23).diagram.arcs]:
        method = ph.vertex(arcs, gamma)
        points = method.iterates(arbitrary(), Fraction(7), exact=True)
        assert points == by_definition(method.H_exact, arbitrary(), Fraction(7))
        assert {type(y) for y in points} == {Fraction}


@pytest.mark.parametrize("name", ["ohm:8", "dual-ohm:8", "rdo:8,period=3", "fsdm:8"])
def test_the_families_at_another_gamma(name):
    method = ph.get_method(f"{name},gamma=1/2")
    points = method.iterates(arbitrary(), Fraction(7), exact=True)
    assert points == by_definition(method.H_exact, arbitrary(), Fraction(7))


def test_width():
    for arcs in [*all_arcs(6), random_arcs(40)]:
        open_at = [{t for t in arcs[: j - 1] if t >= j} for j in range(1, len(arcs) + 2)]
        assert ph.Diagram(arcs).width == max(map(len, open_at))
    assert [method.diagram.width for method in (ph.ohm(1), ph.ohm(9), ph.fsdm(1000))] == [0, 1, 5]


@pytest.mark.parametrize("gamma", [1, 0.99])
def test_pepit_points_are_right_to_rounding(gamma):
    method, leaves = ph.vertex(banded_arcs(256, 12), gamma), []
    y0 = PEP().set_initial_point()

    def T(y):
        leaves.append(Point())
        return y - leaves[-1]

    last = method.iterates(T, y0)[-1].decomposition_dict
    found = [last.get(leaf, 0) for leaf in (y0, *leaves)]
    assert found == pytest.approx([1, *-method.H.sum(axis=0)], abs=1e-12)


def test_a_pepit_operator_gets_the_points_themselves():
    problem = PEP()
    T, y0 = problem.declare_function(NonexpansiveOperator), problem.set_initial_point()
    points = ph.vertex([3, 4, 4]).iterates(T, y0)
    assert [id(y) for y, _, _ in T.list_of_points] == list(map(id, points[:-1]))


@pytest.mark.parametrize("gamma", [1, 0.999])
@pytest.mark.parametrize("arcs", [ph.fsdm(2000).diagram.arcs, banded_arcs(2000, 10)])
def test_the_worst_case_is_met_at_a_large_size(arcs, gamma):
    y0 = gamma ** np.arange(2000.0)
    last = ph.run(ph.vertex(arcs, gamma), lambda y: gamma * np.r_[-y[-1], y[:-1]], y0).residuals[-1]
    assert last / (y0 @ y0) == pytest.approx((1 + gamma) ** 2 / (1 / y0).sum() ** 2, 1e-8, 0)


def test_a_long_run_at_a_small_gamma_does_not_overflow():
    method = ph.vertex(banded_arcs(1500, 5), 0.1)
    assert method.iterates(lambda y: 0.9 + y / 10, 5.0)[-1] == pytest.approx(1, abs=1e-14)


def test_a_diagram_too_wide_is_refused():
    with pytest.raises(ph.TooLargeError, match="too wide"):
        ph.vertex(random_arcs(20_000)).iterates(abs, 1.0)


class Box:
    """A vector that can be overwritten, and has only the three operations."""

    alive: ClassVar = weakref.WeakSet()

    def __init__(self, value):
        self.value = value
        self.alive.add(self)

    def __add__(self, other):
        return Box(self.value + other.value)

    def __sub__(self, other):
        return Box(self.value - other.value)

    def __rmul__(self, scalar):
        assert type(scalar) is float
        return Box(scalar * self.value)


@pytest.mark.parametrize("arcs", [banded_arcs(300, 30), ph.fsdm(300).diagram.arcs])
def test_memory_is_twice_the_width(arcs):
    method, counts = ph.vertex(arcs, 0.9), []

    def T(y):
        counts.append(len(Box.alive) - len(counts) - before)  # less the iterates that are returned
        return y

    before = len(Box.alive)
    method.iterates(T, Box(1.0))
    assert 2 * method.diagram.width <= max(counts) <= 2 * method.diagram.width + 4


NAMES = ["ohm:6", "dual-ohm:6", "rdo:6,period=2", "fsdm:8", "fsdm:7", "km:5,alpha=1"]
NAMES += ["vertex:3,5,4,6,6", "dual:vertex:3,4,4", "ohm:5,gamma=1/2"]


@pytest.mark.parametrize("name", NAMES)
def test_an_operator_may_work_in_place_or_reuse_its_output(name):
    method, buffer = ph.get_method(name), Box(0.0)

    def in_place(y):
        y.value = np.cos(y.value)
        return y

    def reusing(y):
        buffer.value, y.value = np.cos(y.value), np.nan
        return buffer

    for T in (in_place, reusing):
        points = [y.value for y in method.iterates(T, Box(2.0))]
        assert points == pytest.approx(by_definition(method.H, np.cos, 2.0))


@pytest.mark.parametrize("name", NAMES)
def test_tensors_keep_their_gradients(name):
    torch = pytest.importorskip("torch")
    method, y0 = ph.get_method(name), torch.ones(2, dtype=torch.float64, requires_grad=True)
    last = method.iterates(lambda y: y.mul_(-0.5), y0)[-1]
    last.sum().backward()
    slope = by_definition(method.H, lambda y: -0.5 * y, 1.0)[-1]
    assert [*last.tolist(), *y0.grad.tolist()] == pytest.approx([slope] * 4)
    assert y0.tolist() == [1, 1]


@pytest.mark.parametrize("name", ["fsdm:16777215", "ohm:16777216,gamma=1/2"])
def test_a_named_family_runs_without_its_diagram(name, monkeypatch):
    monkeypatch.delattr(ph.Diagram, "__init__")
    assert len(ph.run(name, lambda y: 0 * y, [1.0], tol=1e-2).residuals) < 1000


@pytest.mark.parametrize("name", NAMES)
def test_a_nested_state_is_one_vector(name):
    def T(y):
        y["u"][0] *= -1  # in place
        return {"x": 1 - y["x"], "u": y["u"]}

    method = ph.get_method(name)
    y0 = {"x": Fraction(3), "u": [np.array([Fraction(2)])]}
    points = method.iterates(T, y0, exact=True)
    assert [y["x"] for y in points] == by_definition(method.H_exact, lambda x: 1 - x, 3)
    assert [y["u"][0][0] for y in points] == by_definition(method.H_exact, lambda u: -u, 2)


@pytest.mark.parametrize(
    ("y0", "image", "cause"),
    [
        ("y", None, r"y0 must have \+, - and scalar \*, but is 'y'"),
        ([1.0, "y"], None, r"y0\[1\] must have"),
        ((), None, "holds no array"),
        ((1.0, 2.0), (1.0,), r"T returned \(…,\) for \(…, …\)"),
        ((1.0, 2.0), (1.0, "y"), r"T's result\[1\] must have"),
    ],
)
def test_what_is_no_vector_is_refused(y0, image, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.ohm(3).iterates(lambda y: image, y0)


@pytest.mark.parametrize("name", ["km:3", "dual-ohm:3", "fsdm:4"])
@pytest.mark.parametrize("start", [np.array([0, 200], "u1"), np.array([False, True])])
def test_integers_and_booleans_are_taken_as_floats(name, start):
    method = ph.get_method(name)
    expected = by_definition(method.H.tolist(), lambda y: y[::-1], start.astype(float))
    assert np.allclose(method.iterates(lambda y: y[::-1], start), expected)
