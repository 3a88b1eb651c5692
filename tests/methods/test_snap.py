import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support import random_arcs

import pepit_hinv as ph
from pepit_hinv.methods import snap as snapping
from pepit_hinv.methods.method import with_notes


def rounded(method, decimals=4):
    return ph.Method(method.H.round(decimals), gamma=method.gamma)


def is_optimal_in_rationals(method):
    """By the certificates of the bare H, which `snap` does not use."""
    bare = ph.Method(method.H_exact, gamma=method.gamma)
    return bare.is_exact and bare.is_optimal


@pytest.mark.parametrize("gamma", [1, "9/10"])
def test_a_rounded_vertex_comes_back(gamma):
    vertices = [method for N in range(1, 6) for method in ph.vertices(N, gamma=gamma)]
    for method in [*vertices, ph.vertex(random_arcs(14), gamma)]:
        snapped = ph.snap(rounded(method))
        assert (snapped.H_exact, snapped.gamma) == (method.H_exact, method.gamma)


@pytest.mark.parametrize(
    ("name", "decimals"),
    [("dual-ohm:12", 4), ("dual-ohm:40", 2), ("ohm:30", 3), ("fsdm:8,gamma=1/2", 6)],
)
def test_the_name_is_the_familiar_one(name, decimals):
    assert ph.snap(rounded(ph.get_method(name), decimals)).name == name


def test_a_float_class_is_taken_as_it_is_spelled():
    snapped = ph.snap(ph.ohm(4, 0.9))
    assert (snapped.name, snapped.is_exact) == ("ohm:4,gamma=9/10", True)


def test_a_file_with_a_rounded_mixture():
    Path("H.csv").write_text(
        "0.7500\n-0.1424,0.7595\n-0.0577,-0.2305,0.5499\n-0.0832,-0.1023,-0.0817,0.6385"
    )
    snapped = ph.snap("H.csv")
    assert is_optimal_in_rationals(snapped)
    assert snapped.diagram is None
    assert np.abs(snapped.H - ph.get_method("H.csv").H).max() <= 5e-5


@pytest.mark.parametrize("gamma", [1, "9/10"])
def test_small_weights_come_back_exactly(gamma):
    mixed = ph.mixture([{2: 1, 4: 2}, {3: 1, 5: 1}, {4: 3, 5: 1}, {5: 1}], gamma)
    assert ph.snap(rounded(mixed)).H_exact == mixed.H_exact


@pytest.mark.parametrize("N", [3, 5, 8])
def test_a_dense_mixture_of_floats(N):
    generator = random.Random(N)
    mixed = ph.mixture([{k: generator.random() for k in range(j + 1, N + 1)} for j in range(1, N)])
    snapped = ph.snap(rounded(mixed))
    assert is_optimal_in_rationals(snapped)
    assert np.abs(snapped.H - mixed.H).max() < 2e-4


def test_a_mixture_close_to_a_vertex_is_not_taken_for_it():
    mixed = ph.mixture([{2: 500, 3: 1}, {3: 1}])
    assert 2e-4 < np.abs(mixed.H - ph.ohm(3).H).max() < 1e-3
    assert np.abs(ph.snap(rounded(mixed, 6)).H - mixed.H).max() < 2e-6


def test_an_exact_optimal_method_keeps_its_matrix_and_notes():
    mixed = ph.mixture([{2: 10**9 + 7, 3: 10**9}, {3: 1}])
    assert ph.snap(mixed).H_exact == mixed.H_exact
    assert ph.snap(ph.Diagram([4, 4, 4])).name == "dual-ohm:4"
    assert ph.snap(with_notes(rounded(mixed), ["A note."])).notes == ["A note."]


@pytest.mark.parametrize(
    "method",
    [
        "km:6",
        "dual:vertex:3,4,4",
        ph.ohm(6).in_class("1/2"),
        ph.Method([[0.52]]),
        ph.Method(np.tri(3) * 1e300),
        ph.Method([[1e-300], [-1e300, 1e300]]),
    ],
)
def test_nothing_is_near(method):
    assert ph.snap(method) is None


def test_what_is_too_large_is_refused():
    with pytest.raises(ph.TooLargeError, match="N=256 for snapping"):
        ph.snap("ohm:1000000")
    with pytest.raises(ph.TooLargeError, match=r"near vertex:.*cannot be checked"):
        ph.snap(rounded(ph.vertex(random_arcs(240)), 10))


@pytest.mark.parametrize("wrong", ["dual:vertex:3,4,4", ph.Method([[Fraction(499, 1000)]])])
def test_the_check_in_rationals_can_fail(wrong, monkeypatch):
    monkeypatch.setattr(snapping, "mixture", lambda weights, gamma: ph.get_method(wrong))
    with pytest.raises(ph.HinvError, match="failed its check"):
        ph.snap(rounded(ph.mixture([{2: 1, 3: 1}, {3: 1}])))


@pytest.mark.parametrize("gamma", ["1/4", "1/5", "1/10"])
@pytest.mark.parametrize("family", ["ohm", "dual-ohm"])
def test_where_several_vertices_are_near_the_familiar_one_is_found(family, gamma):
    name = f"{family}:6,gamma={gamma}"
    assert ph.snap(ph.Method(ph.get_method(name).H.round(4), gamma=gamma)).name == name
