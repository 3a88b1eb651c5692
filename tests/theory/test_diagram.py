import itertools
import math

import numpy as np
import pytest
from support import all_arcs, any_arcs, crosses, up_to_seven

import pepit_hinv as ph
from pepit_hinv.theory.enumeration import Diagrams


@pytest.mark.parametrize(
    ("arcs", "cause"),
    [
        ([3, 1, 4], r"k\(2\)=1 points backwards"),
        ([1], "at itself"),
        ([3, 5, 4], "past N=4"),
        ([2.0], "whole number"),
        ([True], "whole number"),
        ("344", "sequence"),
        ({2: 3, 3: 4, 4: 4}, "sequence"),
        (4, "sequence"),
    ],
)
def test_bad_arcs(arcs, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.vertex(arcs)


def test_numpy_integers_are_arcs():
    assert ph.vertex(np.array([3, 4, 4])).name == "vertex:3,4,4"


@up_to_seven(any_arcs(most=30))
def test_a_crossing_pair_is_a_witness(arcs):
    diagram = ph.Diagram(arcs)
    assert diagram.is_basic == (diagram.crossing is None) == (not crosses(arcs))
    if diagram.crossing:
        (i, a), (j, b) = diagram.crossing
        assert i < j < a < b
        assert (arcs[i - 1], arcs[j - 1]) == (a, b)


def test_a_crossing_diagram_has_no_dual_diagram():
    with pytest.raises(ph.InputError, match=r"\(1, 3\) and \(2, 4\) cross"):
        ph.Diagram([3, 4, 4]).dual()


def test_a_node_must_exist():
    with pytest.raises(ph.InputError, match="no node 5"):
        ph.Diagram([3, 4, 4]).path(5)


@pytest.mark.parametrize("N", range(1, 9))
def test_each_kind_is_listed_in_lexicographic_order(N):
    def listed(**kind):
        return [method.diagram.arcs for method in ph.vertices(N, **kind)]

    assert listed() == all_arcs(N)
    assert listed(basic=True) == [arcs for arcs in all_arcs(N) if not crosses(arcs)]
    assert listed(self_dual=True) == [a for a in all_arcs(N) if ph.Diagram(a).is_self_dual]


def test_listing_is_lazy_and_direct():
    assert ph.count_vertices(60) == math.factorial(59)
    assert next(ph.vertices(500)).diagram == ph.ohm(500).diagram
    assert all(m.diagram.is_self_dual for m in itertools.islice(ph.vertices(60, self_dual=True), 9))
    basic = Diagrams(60, basic=True)
    assert basic.at(basic.count - 1) == ph.dual_ohm(60).diagram


def test_a_bad_size_is_refused_before_the_first_vertex():
    with pytest.raises(ph.InputError, match="at least 1"):
        ph.vertices(0)
