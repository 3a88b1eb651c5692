"""The paper's results on the H-dual. docs/paper.md is the index."""

import itertools
import math

import numpy as np
import pytest
import sympy
from hypothesis import given
from support import (
    all_arcs,
    any_arcs,
    basic_arcs,
    by_the_paper,
    crosses,
    mixing_weights,
    paper_certificates,
    paper_says_optimal,
    reflected,
    up_to_seven,
)

import pepit_hinv as ph
from pepit_hinv.theory import dual_lambda_matrix, lambda_matrix


def check_transform(method):
    of_dual = paper_certificates(reflected(method.H_exact))
    assert (dual_lambda_matrix(lambda_matrix(method.certificates)) == lambda_matrix(of_dual)).all()
    assert method.dual().certificates == of_dual
    assert method.dual().H_exact == reflected(method.H_exact)


@up_to_seven(any_arcs())
def test_theorem_3(arcs):
    check_transform(ph.vertex(arcs))


@given(mixing_weights())
def test_theorem_3_beyond_vertices(weights):
    check_transform(ph.mixture(weights))


def test_theorem_3_in_floats():
    method = ph.Method(ph.vertex([3, 5, 4, 6, 6]).H)
    found = dual_lambda_matrix(lambda_matrix(method.certificates))
    assert found == pytest.approx(lambda_matrix(method.dual().certificates), abs=1e-12)


def test_a_singular_matrix_has_no_transform():
    with pytest.raises(ph.InputError, match="invertible"):
        dual_lambda_matrix(np.ones((2, 2), dtype=object))
    with pytest.raises(ph.InputError, match="not invariant"):
        lambda_matrix(ph.km(4).certificates)


@up_to_seven(any_arcs() | basic_arcs())
def test_theorem_4(arcs):
    method, N = ph.vertex(arcs), len(arcs) + 1
    rows = reflected(by_the_paper(arcs).H_exact)
    assert paper_says_optimal(rows) == method.dual().is_optimal == (not crosses(arcs))
    if not crosses(arcs):
        assert paper_certificates(rows) == {
            (N - method.diagram.descendants(v)[0] + 1, N - v): 1 / value
            for (_, v), value in method.certificates.items()
        }
        assert by_the_paper(method.diagram.dual().arcs).H_exact == rows


@pytest.mark.parametrize("N", range(1, 8))
def test_corollary_3(N):
    count = sum(by_the_paper(arcs).dual().is_optimal for arcs in all_arcs(N))
    assert count == sympy.catalan(N - 1)


@up_to_seven(basic_arcs(most=40))
def test_corollary_4(arcs):
    if arcs and not crosses(arcs):
        left, right = ph.Diagram(arcs).decompose()
        assert ph.Diagram(arcs).dual() == right.dual().glue(left.dual())


def test_dualisation_figure():
    whole = ph.Diagram([2, 3, 4, 10, 7, 7, 10, 9, 10])
    a, rest = whole.decompose()
    b, c = rest.decompose()
    assert rest.arcs == (3, 3, 6, 5, 6)
    assert [part.arcs for part in (a, b, c)] == [(2, 3, 4), (3, 3), (2, 3)]
    assert [part.dual().arcs for part in (c, b, a)] == [(3, 3), (2, 3), (4, 4, 4)]
    assert rest.dual().arcs == (3, 3, 6, 5, 6)
    assert whole.dual().arcs == (3, 3, 6, 5, 6, 10, 10, 10, 10)


@given(mixing_weights(least=2, most=5))
def test_lemma_6(weights):
    """The determinant and the inverse of Λ, as sums over spanning trees and forests."""
    found, N = ph.mixture(weights).certificates, len(weights) + 1
    Lambda = sympy.Matrix(lambda_matrix(found))

    def forests(size):
        for edges in itertools.combinations(found, size):
            label = list(range(N + 1))
            for k, j in edges:
                label = [label[k] if x == label[j] else x for x in label]
            if len(set(label[1:])) == N - size:
                yield label, math.prod(found[edge] for edge in edges)

    tau = sum(weight for _, weight in forests(N - 1))
    assert (-Lambda).det() == tau
    for (i, j), nu in np.ndenumerate(np.array(Lambda.inv())):
        apart = sum(w for label, w in forests(N - 2) if label[i + 1] == label[j + 1] != label[N])
        assert nu == -1 - apart / tau


@up_to_seven(any_arcs())
def test_corollary_5(arcs):
    diagram, found, N = ph.Diagram(arcs), by_the_paper(arcs).certificates, len(arcs) + 1
    paths = [set(diagram.path(j)) - {N} for j in range(1, N + 1)]
    nu = np.array(
        [[-1 - sum(1 / found[arcs[v - 1], v] for v in a & b) for b in paths] for a in paths]
    )
    assert (lambda_matrix(found) @ nu == np.eye(N)).all()


@up_to_seven(any_arcs() | basic_arcs())
def test_lemmas_7_and_8(arcs):
    """Cutting the arc at v leaves its descendants apart from N. They are an interval if basic."""
    diagram, nodes = ph.Diagram(arcs), range(1, len(arcs) + 2)
    below = [[j for j in nodes if v in diagram.path(j)] for v in nodes]
    assert [diagram.descendants(v) for v in nodes] == below
    assert all(part == list(range(part[0], part[-1] + 1)) for part in below) == (not crosses(arcs))


def is_self_dual(arcs):
    rows = by_the_paper(arcs).H_exact
    return rows == reflected(rows)


@up_to_seven(basic_arcs() | any_arcs())
def test_theorem_5(arcs):
    diagram = ph.Diagram(arcs)
    parts = diagram.decompose()
    mirrored = not arcs or (diagram.is_basic and parts[0].dual() == parts[1])
    assert is_self_dual(arcs) == mirrored == diagram.is_self_dual


@given(basic_arcs(least=4, most=7))
def test_theorem_5_makes_self_dual_methods(arcs):
    assert is_self_dual(ph.Diagram(arcs).glue(ph.Diagram(arcs).dual()).arcs)


@pytest.mark.parametrize(("N", "count"), list(enumerate([1, 1, 0, 1, 0, 2, 0], 1)))
def test_theorem_5_counts(N, count):
    assert sum(map(is_self_dual, all_arcs(N))) == count == ph.count_vertices(N, self_dual=True)
