"""The paper's results on vertices, gluing and decomposition. docs/paper.md is the index."""

import functools
import itertools
from fractions import Fraction
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    AT_FOUR,
    all_arcs,
    any_arcs,
    basic_arcs,
    by_the_paper,
    crosses,
    fractions,
    mixing_weights,
    paper_certificates,
    paper_says_optimal,
    up_to_seven,
)

import pepit_hinv as ph

OHM_5 = "1/2; -1/6 2/3; -1/12 -1/6 3/4; -1/20 -1/10 -3/20 4/5"
RDO_5 = "2/3; -1/6 1/2; -1/5 -1/5 6/5; 0 0 -3/10 1/2"


@pytest.mark.parametrize(
    ("name", "arcs", "H"),
    [
        ("ohm:5", (2, 3, 4, 5), OHM_5),
        ("dual-ohm:5", (5, 5, 5, 5), "4/5; -3/20 3/4; -1/10 -1/6 2/3; -1/20 -1/12 -1/6 1/2"),
        ("rdo:5,period=2", (3, 3, 5, 5), RDO_5),
    ],
)
def test_table_1(name, arcs, H):
    method = ph.get_method(name)
    assert (method.diagram.arcs, method.H_exact) == (arcs, fractions(H))


def test_gluing_figure():
    below = (
        "-3/20 -3/20 -9/20 -1/4 5/2; 0 0 0 0 -1/4 1/2; 0 0 0 0 -1/4 -1/6 2/3;"
        "0 0 0 0 -1/4 -1/12 -1/6 3/4; 0 0 0 0 -1/4 -1/20 -1/10 -3/20 4/5"
    )
    glued = ph.glue(ph.Method(fractions(RDO_5)), ph.Method(fractions(OHM_5)))
    assert glued.H_exact == fractions(f"{RDO_5}; {below}")
    assert glued.diagram.arcs == (3, 3, 5, 5, 10, 7, 8, 9, 10)


@pytest.mark.parametrize("arcs", AT_FOUR)
def test_known_vertices_at_four(arcs):
    H, weights, rho = AT_FOUR[arcs]
    expected = {(k, j): fractions(weights)[0][j - 1] for j, k in enumerate(arcs, 1)}
    for method in (ph.vertex(arcs), by_the_paper(arcs)):
        assert method.H_exact == fractions(H)
        assert method.certificates == expected
        assert method.rho == Fraction(rho)


@given(mixing_weights())
def test_lemma_2(weights):
    found = paper_certificates(ph.mixture(weights).H_exact)
    assert {j for (_, j), value in found.items() if value > 0} == set(range(1, len(weights) + 1))


@given(st.lists(st.fractions(-3, 3, max_denominator=9).filter(bool), min_size=15, max_size=15))
def test_lemma_3(entries):
    values = iter(entries)
    rows = [list(itertools.islice(values, k)) for k in range(1, 6)]
    assert ph.theory.h_from_q(ph.theory.q_functions(rows)) == rows


@up_to_seven(any_arcs())
def test_theorem_1(arcs):
    rows, vertex = by_the_paper(arcs).H_exact, ph.vertex(arcs)
    found = paper_certificates(rows)
    assert paper_says_optimal(rows)
    assert set(found) == {(k, j) for j, k in enumerate(arcs, 1)}
    assert (vertex.H_exact, vertex.certificates) == (rows, found)


@pytest.mark.parametrize("N", range(1, 8))
def test_theorem_1_counts_distinct_matrices(N):
    assert len({str(method.H_exact) for method in ph.vertices(N)}) == factorial(N - 1)


def check_gluing(left, right):
    glued = ph.glue(left, right)
    rows, N1, N = glued.H_exact, left.N, glued.N
    assert paper_says_optimal(rows)
    assert paper_certificates(rows) == glued.certificates
    assert glued.certificates == ph.theory.glue_certificates(left.certificates, right.certificates)
    assert [row[N1:] for row in rows[N1:]] == right.H_exact
    Q = ph.theory.q_functions(rows)
    for m in range(1, N - N1 + 1):  # how the paper defines the new column
        assert Q[m, N1] == Fraction(N1 * (N - N1 + 1), N * (m + 1)) * comb(N - N1 - 1, m - 1)
    return glued


@pytest.mark.parametrize("N", range(2, 8))
def test_theorem_2(N):
    for N1 in range(1, N):
        for a, b in itertools.product(all_arcs(N1), all_arcs(N - N1)):
            glued = check_gluing(by_the_paper(a), by_the_paper(b))
            assert glued.H_exact == by_the_paper((*a, N, *(k + N1 for k in b))).H_exact


@given(mixing_weights(), mixing_weights())
def test_theorem_2_beyond_vertices(left, right):
    check_gluing(ph.mixture(left), ph.mixture(right))


@given(mixing_weights(), mixing_weights())
def test_corollary_1(left, right):
    glued = ph.glue(ph.mixture(left), ph.mixture(right))
    assert paper_says_optimal(glued.H_exact[: len(left)])
    assert len(left) + 1 in glued.checkpoints


@given(mixing_weights(), mixing_weights())
def test_definition_6(left, right):
    """Mixtures that only the joint's arc connects are a gluing, and fall apart there."""
    c, N = len(left) + 1, len(left) + len(right) + 2
    moved = [{k + c: w for k, w in weights.items()} for weights in right]
    method = ph.mixture([*left, {N: 1}, *moved])
    for whole in (method, ph.Method(method.H)):
        first, second = ph.decompose(whole)
        assert (first.N, first.is_exact) == (c, whole.is_exact or c == 1)
        assert ph.Method(ph.glue(first, second).H).rho == pytest.approx(method.rho)
    assert ph.glue(*ph.decompose(method)).H_exact == method.H_exact
    if right:
        assert ph.decompose(ph.mixture([*left, {N: 1, c + 1: 1}, *moved])) is None


def test_what_is_no_gluing():
    assert [ph.decompose(name) for name in ("ohm:1", "km:4", ph.Diagram([3, 4, 4]))] == [None] * 3


def decomposable_at(arcs):
    N = len(arcs) + 1
    return [c for c in range(1, N) if arcs[c - 1] == N and max(arcs[: c - 1], default=0) <= c]


@up_to_seven(any_arcs() | basic_arcs())
def test_corollary_2(arcs):
    parts = ph.Diagram(arcs).decompose()
    assert ([parts[0].N] if parts else []) == decomposable_at(arcs)
    if parts:
        assert parts[0].glue(parts[1]).arcs == arcs
        assert paper_says_optimal(by_the_paper(arcs).H_exact[: parts[0].N - 1])


@up_to_seven(any_arcs() | basic_arcs())
def test_checkpoints_are_the_nodes_that_no_arc_passes_over(arcs):
    rows = by_the_paper(arcs).H_exact
    optimal = [c for c in range(1, len(arcs) + 2) if paper_says_optimal(rows[: c - 1])]
    assert ph.vertex(arcs).checkpoints == optimal
    if not crosses(arcs):
        assert ph.Diagram(arcs).path(1) == optimal


@functools.cache
def gluings_of_empty_matrices(N):
    if N == 1:
        return [ph.Method([])]
    return [
        ph.glue(left, right)
        for N1 in range(1, N)
        for left in gluings_of_empty_matrices(N1)
        for right in gluings_of_empty_matrices(N - N1)
    ]


@pytest.mark.parametrize("N", range(1, 8))
def test_proposition_1(N):
    uncrossed = {str(by_the_paper(arcs).H_exact) for arcs in all_arcs(N) if not crosses(arcs)}
    assert {str(method.H_exact) for method in gluings_of_empty_matrices(N)} == uncrossed


@given(any_arcs() | basic_arcs())
def test_proposition_1_beyond_seven(arcs):
    def falls_apart(diagram):
        parts = diagram.decompose()
        return diagram.N == 1 or (parts is not None and all(map(falls_apart, parts)))

    assert falls_apart(ph.Diagram(arcs)) == (not crosses(arcs))


@up_to_seven(basic_arcs())
def test_lemma_4(arcs):
    if arcs and not crosses(arcs):
        assert arcs.index(len(arcs) + 1) + 1 == ph.Diagram(arcs).decompose()[0].N


@pytest.mark.parametrize(("N", "catalan"), list(enumerate([1, 1, 2, 5, 14, 42, 132, 429], 1)))
def test_proposition_2(N, catalan):
    assert sum(not crosses(arcs) for arcs in all_arcs(N)) == catalan
    assert ph.count_vertices(N, basic=True) == catalan


def test_ohm_and_its_dual_are_gluings_of_empty_matrices():
    empties = [ph.Method([])] * 9
    assert functools.reduce(ph.glue, empties).H_exact == ph.ohm(9).H_exact
    assert functools.reduce(lambda a, b: ph.glue(b, a), empties).H_exact == ph.dual_ohm(9).H_exact
