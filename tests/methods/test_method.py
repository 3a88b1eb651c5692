import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from support import random_arcs

import pepit_hinv as ph
from pepit_hinv.methods.method import scheme_of, with_notes

OHM_3 = [[Fraction(1, 2)], [Fraction(-1, 6), Fraction(2, 3)]]


@pytest.mark.parametrize(
    "rows",
    [
        OHM_3,
        [["1/2", 0], ["-1/6", " 2 / 3 "]],
        sympy.Matrix([["1/2", 0], ["-1/6", "2/3"]]),
        np.array([[Fraction(1, 2), np.int64(0)], OHM_3[1]]),
        (iter(row) for row in OHM_3),
    ],
)
def test_exact_rows(rows):
    method = ph.Method(rows)
    assert (method.N, method.H_exact, method.is_exact) == (3, OHM_3, True)
    assert {type(x) for x in [method.rho, *method.certificates.values(), *method.H_exact[1]]} == {
        Fraction
    }


@pytest.mark.parametrize(
    "half", [0.5, "0.5", "5e-1", Decimal("0.5"), np.float32(0.5), sympy.Float(0.5)]
)
def test_one_decimal_makes_a_floating_point_method(half):
    method = ph.Method([[half], ["-1/6", "2/3"]])
    assert method.H_exact is None
    assert method.is_optimal
    assert isinstance(method.rho, float)


def test_a_data_frame_is_read_by_rows():
    assert ph.Method(pd.DataFrame(ph.ohm(4).H)).diagram == ph.ohm(4).diagram


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[1, 2], [3, 4]], "row 1, column 2 is above the diagonal"),
        (np.triu(np.ones((3, 3))), "transposed"),
        ([[1, 2], [3]], "transposed"),
        ([[1], [2, 3], [4, 5]], "ragged.*: row 3"),
        ([[1, 0, 0], [2, 3], [4, 5, 6]], "ragged.*: row 2"),
        (np.zeros((2, 3)), "ragged"),
        ([[float("nan")]], "row 1, column 1.*NaN"),
        (np.array([[np.inf]]), "finite"),
        ([["1/0"]], "zero"),
        ([["1e999999999"]], "range"),
        ([[10**400]], "range"),
        ([["half"]], "not a number"),
        ([[None]], "not a number"),
        ([[1j]], "not a real"),
        ([[True]], "not a real"),
        ([0.5], "sequence"),
        ("ohm:4", "sequence"),
        (np.broadcast_to(0.0, (9000, 9000)), "limit"),
    ],
)
def test_bad_rows(rows, cause):
    with pytest.raises(ph.HinvError, match=cause) as caught:
        ph.Method(rows)
    assert isinstance(caught.value, ValueError)


def test_exact_is_judged_exactly_and_floats_to_a_tolerance():
    def missing_by(amount):
        return ph.Method([[Fraction(1, 2) + amount], OHM_3[1]])

    assert not missing_by(Fraction(1, 10**40)).is_optimal
    assert missing_by(1e-12).is_optimal
    assert not missing_by(1e-7).is_optimal


def test_what_does_not_apply_is_none():
    for method in (ph.km(4), ph.Method(np.eye(3) / 2), ph.Method(np.eye(3) * 1e200)):
        assert (method.certificates, method.rho, method.diagram) == (None, None, None)
        assert not method.is_optimal
    dual = ph.vertex([3, 4, 4]).dual()
    assert dual.certificates[3, 1] == dual.certificates[4, 2] == Fraction(-3, 7)
    assert (dual.rho, dual.diagram, dual.checkpoints) == (None, None, [1])
    assert dual.dual().name == "vertex:3,4,4"


@pytest.mark.parametrize("alpha", ["1/2", 0.5, "1/3", 0, 1])
@pytest.mark.parametrize("N", range(1, 7))
def test_km_agrees_with_its_bare_matrix(N, alpha):
    method = ph.km(N, alpha)
    bare = ph.Method(np.eye(N - 1, dtype=int).astype(object) * Fraction(alpha))
    assert method == bare == method.dual()
    assert (method.certificates, method.checkpoints) == (bare.certificates, bare.checkpoints)


def test_the_smallest_methods():
    empty, half = ph.Method([]), ph.glue("vertex:", "ohm:1")
    assert (empty.N, empty.H.shape, empty.rho, empty.checkpoints) == (1, (0, 0), 0, [1])
    assert (half.H_exact, half.certificates) == ([[Fraction(1, 2)]], {(2, 1): 1})


def test_an_empty_float_array_is_exact():
    glued = ph.glue(ph.Method(np.zeros((0, 0))), ph.mixture([{2: 1, 3: 1}, {3: 1}]))
    assert type(glued.H_exact[0][0]) is Fraction


def test_a_method_cannot_be_changed_through_its_values():
    given = np.eye(2) / 2
    method, vertex = ph.Method(given), ph.ohm(3)
    given[0, 0] = 9
    vertex.H_exact[0][0] = vertex.certificates[2, 1] = 9
    with pytest.raises(ValueError, match="read-only"):
        method.H[0, 0] = 9
    assert (method.H[0, 0], vertex.H_exact, vertex.certificates[2, 1]) == (
        0.5,
        OHM_3,
        Fraction(2, 3),
    )


def test_equality_is_by_the_matrix():
    assert len({ph.ohm(3), ph.vertex([2, 3]), ph.Method(OHM_3), ph.dual_ohm(3), ph.ohm(4)}) == 3
    assert pickle.loads(pickle.dumps(ph.fsdm(6))) == ph.fsdm(6) != "fsdm:6"


def test_gluing_floats_and_refusing_what_is_not_optimal():
    left = ph.mixture([{2: 0.3, 3: 1}, {3: 1}])
    glued = ph.glue(left, "vertex:3,4,4")
    assert glued.H_exact is None
    assert ph.Method(glued.H).certificates == pytest.approx(glued.certificates)
    with pytest.raises(ph.InputError, match="km:4,alpha=1/2 is not optimal"):
        ph.glue(left, "km:4")


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([{1: 1}], "not to 1"),
        ([{2: -1}], "nonnegative"),
        ([{2: 0}], "all zero"),
        ([2], "list with"),
    ],
)
def test_bad_weights(weights, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.mixture(weights)


@pytest.mark.parametrize(
    ("asked", "cause"), [([17], "past N=16"), ([0], "at least 1"), ([2.5], "whole")]
)
def test_bad_checkpoints(asked, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.design(16, asked)


def test_notebook_display():
    html = ph.vertex([3, 4, 4]).renamed("<b>&")._repr_html_()
    assert all(part in html for part in ("<svg", "-1/14", "61/18", "&lt;b&gt;&amp;"))
    large = ph.vertex(random_arcs(300))
    assert len(large._repr_html_()) < 50_000
    assert len(repr(large)) < 90


def test_duals_keep_their_names():
    mine = ph.vertex([3, 4, 4]).renamed("mine")
    assert (mine.dual().name, mine.dual().dual() is mine) == ("dual:mine", True)
    assert ph.ohm(3).renamed("mine").dual().name == "dual-ohm:3"
    assert ph.fsdm(4).renamed("mine").dual().name == "mine"


class Cautious(ph.Method):
    def __init__(self):
        super().__init__(OHM_3, "cautious")

    @property
    def checkpoints(self):
        return super().checkpoints[-1:]


def test_a_users_subclass():
    method = pickle.loads(pickle.dumps(Cautious().renamed("mine")))
    assert (type(method), method.name, method) == (Cautious, "mine", ph.ohm(3))
    assert method.dual().dual() is method
    assert '"checkpoints": [3]' in ph.export(method, "json")
    assert ph.verify(method).verdict == "optimal"


def test_equal_methods_have_one_hash_and_others_seldom_do():
    methods = [
        *ph.vertices(6),
        ph.fsdm(32),
        ph.ohm(7, "9/10"),
        ph.km(4),
        ph.vertex(random_arcs(20)),
    ]
    for method in methods:
        exact = ph.Method(method.H_exact)
        assert method == exact
        # The two ways to floats differ in their last bits.
        twins = [exact, ph.Method(method.H), ph.Method(exact.H), method.in_class("1/2")]
        assert {hash(twin) for twin in twins} == {hash(method)}
    assert len(set(map(hash, methods))) == len(methods)
    assert hash(ph.Method([[1e308], [1e308, -1e308]])) != hash(ph.ohm(3))


def test_a_huge_family_is_hashed_without_its_matrix():
    assert hash(ph.ohm(10**7)) == hash(ph.ohm(10**7).in_class("1/2"))


def test_the_repr_states_a_class_of_contractions():
    assert repr(ph.ohm(3)) == "<Method ohm:3, N=3>"
    assert repr(ph.ohm(3).in_class(0.9)) == "<Method ohm:3, N=3, γ=0.9>"


@pytest.mark.parametrize("name", ["ohm:4", "vertex:3,4,4", "km:4"])
def test_notes_survive(name):
    method = with_notes(ph.get_method(name), ["A <title> was passed over."])
    ph.register("noted", lambda: method)
    derived = [method.renamed("x"), method.in_class("1/2"), method.dual(), method.dual().dual()]
    for other in [*derived, ph.get_method("dual:noted:gamma=1/2")]:
        assert other.notes == ["A <title> was passed over."]
        assert other._repr_html_().count("A &lt;title&gt; was") == 1
    assert ph.get_method(name).notes == []


def test_a_label_with_mathematics_stays_one():
    label = ph.plots.Math("$H_1$")
    method = ph.Method(OHM_3, label)
    for other in method, method.in_class("1/2"), method.dual(), ph.ohm(3).renamed(label):
        assert isinstance(other.name, ph.plots.Math)
    assert type(scheme_of(ph.Method(OHM_3, "$H_1$")).name) is str
