"""A vertex's factor F for γ < 1, from H's definition: its blocks, its shares and its floats."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from support import by_definition

import pepit_hinv as ph
from pepit_hinv.methods.method import scheme_of

GAMMA = Fraction(2, 3)
ARCS = list(itertools.product(*(range(j + 1, 6) for j in range(1, 5))))


def inverse(lower):
    found = np.eye(len(lower), dtype=int).astype(object)
    for k, row in enumerate(lower):
        found[k] = (found[k] - row[:k] @ found[:k]) / row[k]
    return found


def factor(method):
    """F, whose inverse has the iterates as polynomials in (the operator)/γ; and u."""
    start = np.array([Fraction(k == 0) for k in range(method.N)])
    H = [[Fraction(str(h)) for h in row] for row in scheme_of(method).rationals]
    C = np.array(by_definition(H, lambda y: GAMMA * np.roll(y, 1), start))
    return inverse(C), np.array([GAMMA**-k for k in range(method.N)])


@pytest.mark.parametrize("arcs", ARCS)
def test_the_schur_complement_is_invariant_exactly_where_no_arc_passes(arcs):
    F, u = factor(ph.vertex(arcs, gamma=GAMMA))
    for c in range(2, 5):
        P_c, passed = F[:c, :c].T @ F[:c, :c], max(arcs[: c - 1]) > c
        assert (P_c.sum(axis=1).tolist() == [0] * (c - 1) + [u[:c] @ u[:c]]) != passed
        assert (P_c[:, :-1] == (F.T @ F)[:c, : c - 1]).all() != passed


@pytest.mark.parametrize("arcs", ARCS)
def test_the_narrow_rows_are_those_of_the_factor(arcs):
    method = ph.vertex(arcs, gamma=GAMMA)
    F, u = factor(method)
    s, C = F.diagonal(), inverse(F / F.diagonal())
    K = C * u[:, None] / u
    assert 0 <= K.min() <= K.max() <= 1
    for i, t in enumerate(k - 1 for k in arcs):
        m = sum(GAMMA ** (2 * (t - later)) * K[t, later] for later in range(i + 1, 5))
        weight = GAMMA ** (2 * (t - i)) * s[i] / u[i] / m
        assert (F[i + 1 :, i] / u[i + 1 :] == -weight * K[t, i + 1 :]).all()
        assert {*K[t, i + 1 : t + 1]} == {1} or not method.diagram.is_basic


@pytest.mark.parametrize("gamma", ["9/10", "1/10", "1/100"])
def test_the_sizes_and_errors_of_float_entries(gamma):
    for arcs in [*ARCS, (3, 5, 4, 7, 8, 8, 10, 9, 10), ph.fsdm(24).diagram.arcs, range(2, 25)]:
        method = ph.vertex(arcs, gamma=gamma)
        exact, (k, j) = scheme_of(method).rationals.astype(float), np.indices(method.H.shape)
        size = float(method.gamma) ** (2 * abs(k - j))
        assert (abs(exact) <= method.N * size).all()
        scale = abs(exact) if method.diagram.is_basic else size
        assert (abs(method.H - exact) <= 1e-12 * scale).all()
