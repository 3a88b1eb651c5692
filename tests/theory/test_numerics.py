"""The stable construction and the Lyapunov route, against the paper's formulas."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from support import (
    any_arcs,
    by_the_paper,
    mixing_weights,
    paper_certificates,
    paper_says_optimal,
    random_arcs,
    up_to_seven,
)

import pepit_hinv as ph
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.theory import matrices
from pepit_hinv.theory.certificates import identity_holds, solve_lyapunov
from pepit_hinv.theory.construction import Construction


def test_q_functions_by_their_definition():
    H = [[2], [3, 5], [7, 11, 13], [17, 19, 23, 29]]

    def chains(m, j):
        for i in range(j, 5):
            rests = [1] if m == 1 else (c for k in range(i + 1, 5) for c in chains(m - 1, k))
            yield from (H[i - 1][j - 1] * rest for rest in rests)

    expected = {(m, j): sum(chains(m, j)) for j in range(1, 5) for m in range(1, 6 - j)}
    assert ph.theory.q_functions(H) == expected
    assert not ph.theory.is_invariant(H)


@pytest.mark.parametrize(("Q", "cause"), [({(2, 2): 1}, "every m"), ({(1, 1): 0}, "nonzero")])
def test_bad_q(Q, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.theory.h_from_q(Q)


@up_to_seven(any_arcs(most=16))
def test_both_routes_in_both_arithmetics(arcs):
    reference = by_the_paper(arcs)
    weights = paper_certificates(reference.H_exact)
    floats = pytest.approx({pair: float(value) for pair, value in weights.items()}, rel=1e-11)
    exact, rounded = (Construction.of(ph.Diagram(arcs), kind) for kind in (True, False))
    assert matrices.to_rows(exact.matrix()) == reference.H_exact
    assert exact.certificates() == reference.certificates == weights
    assert np.allclose(rounded.matrix(), reference.H, rtol=0, atol=1e-13)
    assert rounded.certificates() == floats
    assert ph.Method(reference.H).certificates == floats
    assert ph.Method(reference.H).diagram == reference.diagram == ph.Diagram(arcs)


@given(mixing_weights())
def test_a_mixture_is_optimal_on_exactly_the_mixed_pairs(weights):
    method = ph.mixture(weights)
    assert paper_says_optimal(method.H_exact)
    assert method.certificates == paper_certificates(method.H_exact)
    assert set(method.certificates) == {(k, j) for j, w in enumerate(weights, 1) for k in w}
    assert (method.diagram is not None) == all(len(w) == 1 for w in weights)
    optimal = [c for c in range(1, method.N + 1) if paper_says_optimal(method.H_exact[: c - 1])]
    assert method.checkpoints == optimal == ph.Method(method.H).checkpoints


def test_the_lyapunov_equation_is_solved_for_any_matrix():
    H = np.tril(np.random.default_rng(0).integers(-3, 4, (5, 5)))
    exact = matrices.from_rows(H)
    A = matrices.cumulative(exact) + np.eye(6, dtype=int) * Fraction(1, 2)
    P = solve_lyapunov(exact)
    assert (np.diag([0, 0, 0, 0, 0, 6]) == P @ A + A.T @ P).all()
    assert solve_lyapunov(H.astype(float)) == pytest.approx(P.astype(float))


def test_the_proof_identity_fails_on_any_change():
    method = ph.vertex([3, 5, 4, 6, 6])
    H, weights, tiny = scheme_of(method).rationals, method.certificates, Fraction(1, 10**30)
    assert identity_holds(H, weights)
    for pair in itertools.combinations(range(6, 0, -1), 2):
        assert not identity_holds(H, weights | {pair: weights.get(pair, 0) + tiny})
    for place in zip(*np.tril_indices(5), strict=True):
        changed = H.copy()
        changed[place] += tiny
        assert not identity_holds(changed, weights)


def test_floats_stay_accurate_where_the_papers_formulas_do_not():
    method = ph.vertex(random_arcs(48))
    assert np.abs(method.H - ph.Method(method.H_exact).H).max() < 1e-13


@pytest.mark.parametrize(
    "arcs", [random_arcs(1024), ph.fsdm(1024).diagram.arcs], ids=["crossing", "fsdm"]
)
def test_the_identity_holds_at_1024(arcs):
    method = ph.vertex(arcs)
    P = -ph.theory.lambda_matrix(method.certificates).astype(float)
    A = np.eye(1024) / 2 + matrices.cumulative(method.H)
    assert np.abs(P @ A + A.T @ P - np.diag([0] * 1023 + [1024])).max() < 1e-10 * np.abs(P).max()
    bare = ph.Method(method.H)
    assert bare.diagram.arcs == arcs
    assert bare.rho == pytest.approx(method.rho, rel=1e-10)


@pytest.mark.parametrize("family", [ph.ohm, ph.dual_ohm])
def test_no_recursion_limit_at_4096(family):
    method = ph.vertex(family(4096).diagram)
    assert method.H.sum() == pytest.approx(4095 / 2)
    assert method.rho * method.dual().rho == 4095 * Fraction(4096**2 - 1, 3)
    assert sum(part.N for part in method.diagram.decompose()) == 4096


def test_exact_values_of_a_family_at_1024():
    assert ph.ohm(1024).H_exact[1022][4] == Fraction(-5, 1023 * 1024)
    assert math.isclose(ph.design(1024, [2**n for n in range(10)]).rho, 1363.3, abs_tol=0.05)


def test_a_small_crossing_part_leaves_a_large_vertex_exact():
    glued = ph.glue(ph.ohm(296), ph.vertex([3, 4, 4]))
    assert glued.H_exact[-1][-1] == Fraction(7, 12)
    assert glued.certificates[299, 297] == Fraction(7, 18) * 75


@pytest.mark.parametrize("N", [128, 1024])
def test_exact_numbers_that_would_explode_are_refused(N):
    method = ph.vertex(random_arcs(N))
    with pytest.raises(ph.TooLargeError, match=r"method\.H"):
        _ = method.H_exact
    assert isinstance(method.rho, float)
    assert not method.dual().is_optimal


def test_too_large_to_judge_is_not_a_verdict(monkeypatch):
    method = ph.Method(ph.ohm(8).H_exact)
    monkeypatch.setattr("pepit_hinv.limits.MAX_EXACT_WORK", 10)
    with pytest.raises(ph.TooLargeError, match="judged exactly"):
        _ = method.is_optimal
    assert "floats give the verdict" in method._repr_html_()


def test_the_linear_bound_is_the_sharp_bounds_tangent():
    sharp, linear = ph.theory.sharp_bound, ph.theory.linear_bound
    assert linear(4, 5, 0.01) == pytest.approx(0.25 + 0.03)
    assert sharp(4, 5, 1) == pytest.approx(36 / 16)
    assert sharp(4, 5, 0, R=3) == linear(4, 5, 0, R=3) == 9 / 4
    assert 0 < linear(4, 5, 1e-5, R=2) - sharp(4, 5, 1e-5, R=2) < 1e-9
