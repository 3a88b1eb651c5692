"""The paper's results on the named families and on ρ. docs/paper.md is the index."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    all_arcs,
    any_arcs,
    basic_arcs,
    by_definition,
    by_the_paper,
    mixing_weights,
    paper_says_optimal,
    up_to_seven,
)

import pepit_hinv as ph

schedules = st.lists(st.integers(1, 5), min_size=1, max_size=5)


def symbolic(iterates, N):
    """The iterates' rational coefficients on y_0, T y_0, T y_1, …, for an unknown T."""
    basis = iter(np.eye(N + 1, dtype=int).astype(object) * Fraction(1))
    return np.array(iterates(lambda y: next(basis), next(basis)))


def check_recurrence(method):
    found = symbolic(lambda T, y0: method.iterates(T, y0, exact=True), method.N)
    assert all(type(entry) is Fraction for entry in found.flat)
    assert (found == symbolic(lambda T, y0: by_definition(method.H_exact, T, y0), method.N)).all()


@pytest.mark.parametrize("N", [1, 2, 3, 7, 20])
def test_ohm_and_dual_ohm(N):
    def triangle(entry):
        return [[entry(k, j) for j in range(1, k + 1)] for k in range(1, N)]

    assert ph.ohm(N).H_exact == triangle(
        lambda k, j: Fraction(-j, k * (k + 1)) if j < k else Fraction(k, k + 1)
    )
    assert ph.dual_ohm(N).H_exact == triangle(
        lambda k, j: Fraction(k - N, (N - j) * (N - j + 1)) if j < k else Fraction(N - k, N - k + 1)
    )
    assert ph.ohm(N).dual().name == f"dual-ohm:{N}"
    assert ph.rdo(N, period=1) == ph.ohm(N)
    assert ph.rdo(N, period=N) == ph.dual_ohm(N)
    for method in (ph.ohm(N), ph.dual_ohm(N), ph.km(N, "1/3")):
        check_recurrence(method)


@given(schedules)
def test_proposition_3(schedule):
    method, glued = ph.rdo(schedule=schedule), ph.Method([])
    for length in schedule:
        glued = ph.glue(glued, ph.dual_ohm(length))
    assert method.H_exact == glued.H_exact
    check_recurrence(method)


@pytest.mark.parametrize(("N", "period"), list(itertools.product([7, 13, 14], [1, 2, 3, 4])))
def test_proposition_4(N, period):
    method = ph.rdo(N, period)
    assert method.checkpoints == sorted({*range(1, N, period), N}) == method.diagram.checkpoints
    assert all(paper_says_optimal(method.H_exact[: c - 1]) for c in method.checkpoints)
    check_recurrence(method)


@pytest.mark.parametrize("N", [1, 2, 4, 8, 16, 32, 64])
def test_proposition_5(N):
    check_recurrence(ph.fsdm(N))


def test_lemma_9():
    H, a = np.array([[Fraction(1, 2)]]), np.array([Fraction(1, 2)])
    for n in range(2, 8):
        half, zeros = 2 ** (n - 1), 0 * H
        H = np.block(
            [
                [H, zeros[:, :1], zeros],
                [-a / 2, Fraction(half, 2), zeros[0]],
                [zeros, -a[::-1, None] / 2, H],
            ]
        )
        a = np.r_[a / 2, Fraction(half + 1, 4), a]
        assert ph.fsdm(2**n).H_exact == ph.Method(H).H_exact


def test_proposition_6():
    method = ph.fsdm(32)
    assert method.checkpoints == [1, 2, 4, 8, 16, 32]
    assert all(paper_says_optimal(method.H_exact[: c - 1]) for c in method.checkpoints)


@pytest.mark.parametrize("N", range(2, 24))
def test_fsdm_at_any_size_follows_the_footnote(N):
    method = ph.fsdm(N)
    right = ph.Method(ph.fsdm(N // 2).H_exact).dual()
    assert method.H_exact == ph.glue(ph.fsdm((N + 1) // 2), right).H_exact
    assert method.checkpoints == method.diagram.checkpoints
    assert method.dual().H_exact == ph.Method(method.H_exact).dual().H_exact
    check_recurrence(method)


@given(mixing_weights())
def test_the_last_node_has_weight_n_minus_one(weights):
    method = ph.mixture(weights)
    assert sum(v for (k, _), v in method.certificates.items() if k == method.N) == method.N - 1


@up_to_seven(any_arcs())
def test_dual_ohm_alone_has_the_least_rho(arcs):
    rho, N = by_the_paper(arcs).rho, len(arcs) + 1
    if set(arcs) <= {N}:
        assert rho == N - 1
    else:
        assert rho > N - 1


@up_to_seven(basic_arcs() | any_arcs())
def test_proposition_7(arcs):
    if parts := ph.Diagram(arcs).decompose():
        c, N = parts[0].N, len(arcs) + 1
        assert by_the_paper(arcs).rho >= N - 1 + Fraction(c * (c - 1), N)


@up_to_seven(basic_arcs() | any_arcs())
def test_proposition_8(arcs):
    """The paper proves it for basic vertices. For the others it is only observed."""
    method, N = by_the_paper(arcs), len(arcs) + 1
    if arcs == tuple(range(2, N + 1)):
        assert method.rho == Fraction(N * N - 1, 3)
        assert method.certificates == {(j + 1, j): Fraction(j * (j + 1), N) for j in range(1, N)}
    else:
        assert method.rho < Fraction(N * N - 1, 3)


@given(st.integers(1, 30), st.integers(1, 30))
def test_rho_of_rdo(n, p):
    expected = Fraction(p * n * (n + 1) * (2 * n * p + p + 3), 6 * (n * p + 1))
    assert ph.rdo(n * p + 1, period=p).rho == expected


@pytest.mark.parametrize("n", range(11))
def test_rho_of_fsdm(n):
    assert ph.fsdm(2**n).rho == Fraction(2, 3) * (Fraction(5, 2) ** n - 1)


@pytest.mark.parametrize("N", range(2, 8))
def test_design_is_the_most_robust_vertex_with_its_checkpoints(N):
    ranked = sorted(all_arcs(N), key=lambda arcs: by_the_paper(arcs).rho)
    for size in range(N - 1):
        for asked in itertools.combinations(range(2, N), size):
            best = next(a for a in ranked if set(asked) <= set(ph.Diagram(a).checkpoints))
            method = ph.design(N, asked)
            assert method.diagram.arcs == best
            assert method.checkpoints == [1, *asked, N]
            assert method.rho == Fraction(sum(c * (c - 1) for c in (*asked, N)), N)
