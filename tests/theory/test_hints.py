"""Each hint is given where it is due, and is true."""

import re

import numpy as np
import pytest
from support import random_arcs

import pepit_hinv as ph
from pepit_hinv.theory import nearby
from pepit_hinv.theory.hints import hints_for
from pepit_hinv.theory.names import familiar_name

VERTEX = ph.vertex(random_arcs(7))
MIXTURE = ph.mixture([{2: 1, 4: 2}, {3: 1, 5: 1}, {4: 3, 5: 1}, {5: 1}])
FORMS = {
    "they": lambda H: H,
    "cumulative": lambda H: np.tri(len(H)) @ H,
    "padded": lambda H: np.pad(H, ((1, 0), (0, 1))),
    "padded.*cumulative": lambda H: np.pad(np.tri(len(H)) @ H, ((1, 0), (0, 1))),
}
SCALES = {1: "", 2: "resolvent's.*halved", 0.5: "half our scale.*doubled", -1: "sign.*negated"}


def stated_distance(hint):
    return float(re.search(r"within (\S+e[-+]\d+)", hint)[1])


@pytest.mark.parametrize(
    ("form", "scale"), [(f, s) for f in FORMS for s in SCALES if (f, s) != ("they", 1)]
)
def test_other_conventions(form, scale):
    for method, name in (VERTEX, VERTEX.name), (MIXTURE, "are an optimal method"):
        (hint,) = hints_for(scale * FORMS[form](method.H))
        assert all(re.search(words, hint) for words in (form, SCALES[scale], name)), hint
        assert stated_distance(hint) < 1e-11


def test_a_convention_and_rounding_together():
    given = (2 * np.cumsum(VERTEX.H, axis=0)).round(4)
    (hint,) = hints_for(given)
    distance = np.abs(np.diff(given, axis=0, prepend=0) / 2 - VERTEX.H).max()
    assert VERTEX.name in hint
    assert distance <= stated_distance(hint) <= 1.1 * distance


def test_step_sizes():
    k = np.arange(1, 6)
    for steps, words in (k / (k + 1), "h_k T y_k"), (1 / (k + 1), "h_k y_0"):
        (hint,) = hints_for(np.diag(steps))
        assert words in hint
        assert "ohm:6," in hint
    assert "halved" in hints_for(np.diag(2 * k / (k + 1)))[0]


@pytest.mark.parametrize("decimals", [2, 3, 4, 6, 8])
def test_a_rounded_mixture(decimals):
    (hint,) = hints_for(MIXTURE.H.round(decimals))
    assert "no vertex" in hint
    assert stated_distance(hint) <= 5 * 10.0**-decimals


def test_what_is_called_optimal_and_no_vertex_is_so():
    rng = np.random.default_rng(0)
    for _ in range(10):
        H = MIXTURE.H + np.tril(rng.normal(0, 0.002, (4, 4)))
        near = nearby.optimal_near(H)
        method = ph.Method(ph.mixture(near.weights).H_exact)
        assert (method.is_optimal, method.diagram) == (True, None)
        assert near.distance == pytest.approx(np.abs(method.H - H).max())


@pytest.mark.parametrize(
    "H",
    [
        ph.km(6).H,
        ph.km(6, 1).H,
        3 * VERTEX.H,
        np.cumsum(ph.km(5).H, axis=0),
        MIXTURE.H + 0.03 * np.eye(4),
        ph.vertex([3, 4, 5, 5]).dual().H,
        np.zeros((3, 3)),
        np.tri(5) * 1e300,
        np.array([[1e200, 0], [-1e200, 1]]),
    ],
)
def test_no_hint_where_none_is_true(H):
    assert hints_for(H) == []


def test_hints_reach_verify_and_show(cli):
    with open("H.csv", "w") as file:
        file.write("1/2\n1/3, 2/3\n")
    report = ph.verify("H.csv", [])
    assert report.verdict == "suboptimal"
    for text in (report.reason, " ".join(cli("show", "H.csv").err.split())):
        assert "the differences of its rows are ohm:3" in text


def test_a_rounded_vertex_is_named_in_its_class_and_the_hint_points_to_snap():
    rounded = ph.Method(ph.dual_ohm(5, "9/10").H.round(4), gamma="9/10")
    assert re.search(r"of dual-ohm:5,gamma=9/10, .*snap", ph.verify(rounded, []).reason)


def test_a_method_outside_its_class_points_to_its_counterpart(cli):
    assert "is ohm:8,gamma=9/10" in " ".join(cli("verify", "ohm:8", "--gamma", "9/10").out.split())
    assert "class is fsdm:6." in cli("show", "fsdm:6,gamma=1/2", "--gamma", "1").err
    assert cli("show", "km:4", "--gamma", "9/10").err == ""
    assert cli("show", "ohm:1", "--gamma", "9/10").err == ""


def test_a_familiar_name_names_the_same_diagram():
    for N in range(1, 7):
        for method in ph.vertices(N):
            assert ph.get_method(familiar_name(method.diagram)).diagram == method.diagram
    for name in "ohm:9", "dual-ohm:12", "fsdm:11", "rdo:9,period=3", "rdo:9,schedule=3+1+4":
        assert familiar_name(ph.get_method(name).diagram) == name
    assert familiar_name(ph.Diagram([3, 4, 4])) == "vertex:3,4,4"
