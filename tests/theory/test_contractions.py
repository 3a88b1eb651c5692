"""The theory for γ < 1, against known values, a plain PEPit script and the proof's identity."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from PEPit.operators import LipschitzOperator
from support import (
    all_arcs,
    by_definition,
    crosses,
    fractions,
    mixing_weights,
    plain_worst_case,
    random_arcs,
    reflected,
)

import pepit_hinv as ph
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.theory import classes
from pepit_hinv.theory.certificates import identity_holds

HALF, GAMMA = Fraction(1, 2), Fraction(9, 10)
TO_SIX = [arcs for N in range(1, 7) for arcs in all_arcs(N)]


def tau(N, gamma):
    return (1 + gamma) ** 2 / sum(gamma**-k for k in range(N)) ** 2


def bare(method):
    return ph.Method(method.H_exact, gamma=method.gamma)


def identity_gap(method, certificates):
    """The two sides' difference, when T takes arbitrary values on the line."""
    N, gamma, draw = method.N, Fraction(method.gamma), random.Random(0).randrange
    Z = [Fraction(draw(10**9)) for _ in range(N)]
    images = iter(Z)
    Y = by_definition(method.H_exact, lambda y: next(images), Fraction(draw(10**9)))
    total = gamma**2 * Y[-1] ** 2 - Z[-1] ** 2
    for (k, j), value in certificates.items():
        total += value * (gamma**2 * (Y[k - 1] - Y[j - 1]) ** 2 - (Z[k - 1] - Z[j - 1]) ** 2)
    weight, *on = classes.optimal_square(N, gamma)
    square = weight * np.dot(on, [Y[-1] - Z[-1], Y[-1], Y[0]]) ** 2
    left = tau(N, gamma) * Y[0] ** 2 - (Y[-1] - Z[-1]) ** 2
    return left - classes.anchor_weight(N, gamma) * total - square


@pytest.mark.parametrize(
    ("arcs", "H", "weights"),
    [((2, 3), "4/5; -4/105 20/21", "10/49 15/14"), ((3, 3), "20/21; -4/105 4/5", "6/35 9/10")],
)
def test_known_values(arcs, H, weights):
    method = ph.vertex(arcs, gamma="1/2")
    assert method.H_exact == fractions(H)
    w = classes.anchor_weight(3, HALF)
    assert [w * value for value in method.certificates.values()] == fractions(weights)[0]
    assert classes.optimal_rate(3, HALF) == Fraction(9, 196)


def test_ohm_is_oc_halpern():
    """Park and Ryu's y_k = (1 − 1/φ_k) T y_{k−1} + y_0/φ_k, with φ_k = Σ_{i≤k} γ^(−2i)."""
    gamma, points = Fraction(10, 11), [Fraction(1, 3)]
    for k in range(1, 7):
        phi = sum(gamma ** (-2 * i) for i in range(k + 1))
        points.append((1 - 1 / phi) * points[-1] ** 2 + points[0] / phi)
    assert by_definition(ph.ohm(7, gamma).H_exact, lambda y: y**2, points[0]) == points
    assert float(classes.optimal_rate(11, gamma)) == pytest.approx(0.010613232458, abs=1e-12)


@pytest.mark.parametrize(
    ("name", "optimal"),
    [("vertex:3,4,4", True), ("fsdm:5", True), ("dual:vertex:3,4,4", False), ("km:4", False)],
)
def test_a_plain_script_agrees(name, optimal):
    method = ph.get_method(f"{name},gamma=9/10")
    excess = plain_worst_case(method.H, LipschitzOperator, L=0.9) / tau(method.N, 0.9) - 1
    assert method.is_optimal == optimal
    assert abs(excess) < 1e-6 if optimal else excess > 1e-3


def test_every_vertex_proves_the_rate_and_is_recognised():
    for arcs in TO_SIX:
        method = ph.vertex(arcs, GAMMA)
        found = bare(method)
        assert identity_gap(method, method.certificates) == 0
        assert (found.certificates, found.diagram.arcs) == (method.certificates, arcs)
        rows = method.H_exact
        optimal = [ph.Method(rows[:c], gamma=GAMMA).is_optimal for c in range(method.N)]
        assert [c for c, yes in enumerate(optimal, 1) if yes] == method.checkpoints


def test_the_identity_says_no():
    method = ph.vertex([3, 4, 4], GAMMA)
    H, right = scheme_of(method).rationals, method.certificates
    wrong = right | {(3, 1): right[3, 1] + Fraction(1, 10**30)}
    assert identity_holds(H, right, GAMMA)
    assert identity_gap(method, wrong) != 0
    assert not identity_holds(H, wrong, GAMMA)
    assert not identity_holds(H, right, HALF)


def test_duals():
    for arcs in TO_SIX:
        method = ph.vertex(arcs, HALF)
        dual = method.dual()
        assert (dual.H_exact, dual.gamma) == (reflected(method.H_exact), HALF)
        assert dual.certificates == bare(dual).certificates
        assert dual.is_optimal != crosses(arcs)


def test_decomposing_every_vertex():
    for arcs in TO_SIX:
        method = ph.vertex(arcs, HALF)
        if parts := ph.decompose(method):
            (left, right), rows = parts, method.H_exact
            assert rows[: left.N - 1] == left.H_exact
            assert [row[left.N :] for row in rows[left.N :]] == right.H_exact
            assert ph.glue(left, right).name == method.name


@given(mixing_weights(most=5), mixing_weights(most=4))
def test_mixtures_and_their_gluings(first, second):
    left, right = ph.mixture(first, GAMMA), ph.mixture(second, GAMMA)
    assert set(left.certificates) == {(k, j) for j, ends in enumerate(first, 1) for k in ends}
    glued = ph.glue(left, right)
    for method in (left, glued):
        assert identity_gap(method, method.certificates) == 0
        assert bare(method).certificates == method.certificates
    assert ph.decompose(bare(glued)) == (left, right)
    assert {part.gamma for part in ph.decompose(glued)} == {GAMMA}
    assert left.N in glued.checkpoints


@pytest.mark.parametrize("gamma", [HALF, GAMMA])
def test_design_has_the_least_rho(gamma):
    every = [(set(method.checkpoints), method.rho) for method in ph.vertices(6, gamma=gamma)]
    for size in range(5):
        for asked in itertools.combinations(range(2, 6), size):
            least = min(rho for checkpoints, rho in every if checkpoints >= set(asked))
            assert ph.design(6, asked, gamma).rho == least


@pytest.mark.parametrize("gamma", ["1/100", "1/2", "9/10", "999999999/1000000000"])
@pytest.mark.parametrize("arcs", [random_arcs(16), ph.fsdm(24).diagram.arcs, [20] * 19])
def test_floats_keep_the_digits_of_small_entries(arcs, gamma):
    exact = ph.vertex(arcs, gamma)
    close = ph.vertex(arcs, float(exact.gamma))
    back = np.arange(exact.N - 1)
    sizes = close.gamma ** (2 * np.abs(back[:, None] - back))
    assert (abs(close.H - scheme_of(exact).rationals.astype(float)) / sizes).max() < 1e-13
    for method in (close, ph.Method(close.H, gamma=close.gamma)):
        assert method.certificates == pytest.approx(exact.certificates, rel=1e-9, abs=0)


@pytest.mark.parametrize(("N", "gamma"), [(256, 0.999), (128, 0.5)])
def test_a_large_float_matrix_is_recognised(N, gamma):
    H = ph.vertex(random_arcs(N), gamma).H
    assert ph.Method(H, gamma=gamma).diagram.arcs == random_arcs(N)
    assert not ph.Method(H[::-1, ::-1].T, gamma=gamma).is_optimal
    assert not ph.Method(H, gamma=gamma * (1 - 1e-6)).is_optimal


def test_a_small_error_that_outweighs_the_optimal_residual():
    H = ph.ohm(64, 0.5).H.copy()
    H[-1, 0] += 1e-10
    assert not ph.Method(H, gamma=0.5).is_optimal


@pytest.mark.parametrize(
    "ask",
    [
        lambda: ph.Method(ph.dual_ohm(40, 0.5).H.round(15), gamma=0.5).is_optimal,
        lambda: ph.Method(ph.ohm(4, 1e-7).H, gamma=1e-7).is_optimal,
        lambda: ph.Method(ph.ohm(80, 0.01).H, gamma=0.01).is_optimal,
        lambda: ph.ohm(2000, 0.5).rho,
        lambda: ph.ohm(10**5, "9/10").rho,
        lambda: ph.ohm(2000, "9/10").H_exact,
    ],
)
def test_what_cannot_be_told_is_refused(ask):
    with pytest.raises(ph.TooLargeError):
        ask()


def test_a_tiny_gamma_keeps_what_is_clear():
    assert not ph.Method(np.eye(79) / 2, gamma=0.01).is_optimal
    assert ph.Method(ph.ohm(4, f"1/{10**200}").H_exact, gamma=f"1/{10**200}").is_optimal


def test_the_checkpoints_of_a_method_that_is_not_optimal():
    rows = [*ph.fsdm(4, HALF).H_exact, [0, 0, 0, 1]]
    assert ph.Method(rows, gamma=HALF).checkpoints == [1, 2, 4]
    assert ph.Method(rows).checkpoints == [1]
    assert ph.km(9, "4/5", HALF).checkpoints == [1, 2]


def test_the_fault_names_the_invariant_of_the_class():
    """With N=2 the one step must be 1/(1 + γ²)."""
    assert "is 1/2 and not 4/5" in scheme_of(ph.ohm(2).in_class(HALF)).fault()


@pytest.mark.parametrize("gamma", [1, HALF, 1 - Fraction(1, 2**40)])
@pytest.mark.parametrize("N", [1, 2, 300])
def test_the_constants_in_both_arithmetics(N, gamma):
    assert classes.optimal_rate(N, gamma) == tau(N, Fraction(gamma))
    for constant in (classes.optimal_rate, classes.anchor_weight, classes.optimal_square):
        exact = np.array(constant(N, gamma), dtype=float)
        assert np.array(constant(N, float(gamma)), dtype=float) == pytest.approx(exact, 1e-13, 0)
    assert classes.optimal_rate(10**7, 0.5) == 0


def test_the_linear_bound():
    bound = ph.theory.linear_bound
    assert bound(4, Fraction(61, 18), Fraction(1, 100), R=2) == 1 + Fraction(79, 3600)
    assert type(bound(4, 3, 0)) is Fraction
    assert bound(4, 3, 0.01) == pytest.approx(0.27)
    assert type(bound(4, 3, 0.01)) is float
    # The weights of vertex:3,3 at γ = 1/2, with the one at y⋆.
    weights = Fraction(6, 35) + Fraction(9, 10) + Fraction(3, 7)
    assert bound(3, ph.dual_ohm(3, HALF).rho, 1, gamma=HALF) == Fraction(9, 196) + weights
