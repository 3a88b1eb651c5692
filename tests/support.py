"""Second derivations and known values, from which the tests take what they expect."""

import functools
import itertools
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from PEPit import PEP
from PEPit.operators import NonexpansiveOperator

import pepit_hinv as ph

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples"


def fractions(text):
    """Rows of Fraction from "1/2; -1/6 2/3"."""
    return [[Fraction(cell) for cell in row.split()] for row in text.split(";")]


#: arcs: (H, λ*_{k(j),j}, ρ)
AT_FOUR = {
    (2, 3, 4): ("1/2; -1/6 2/3; -1/12 -1/6 3/4", "1/2 3/2 3", "5"),
    (2, 4, 4): ("1/2; -1/4 1; 0 -1/4 1/2", "1/2 1 2", "7/2"),
    (3, 3, 4): ("2/3; -1/6 1/2; -1/8 -1/8 3/4", "3/8 9/8 3", "9/2"),
    (3, 4, 4): ("3/4; -1/4 4/7; -1/12 -1/14 7/12", "7/18 2/3 7/3", "61/18"),
    (4, 3, 4): ("3/4; -1/8 1/2; -1/8 -1/6 2/3", "1/3 8/9 8/3", "35/9"),
    (4, 4, 4): ("3/4; -1/6 2/3; -1/12 -1/6 1/2", "1/3 2/3 2", "3"),
}


def all_arcs(N):
    return list(itertools.product(*(range(j + 1, N + 1) for j in range(1, N))))


def crosses(arcs):
    pairs = itertools.combinations(enumerate(arcs, 1), 2)
    return any(i < j < a < b for (i, a), (j, b) in pairs)


def random_arcs(N, seed=0):
    generator = random.Random(seed)
    return tuple(generator.randint(j + 1, N) for j in range(1, N))


@st.composite
def any_arcs(draw, least=8, most=12):
    N = draw(st.integers(least, most))
    return tuple(draw(st.integers(j + 1, N)) for j in range(1, N))


@st.composite
def basic_arcs(draw, least=8, most=12):
    def glued(N):
        if N == 1:
            return ()
        left = draw(st.integers(1, N - 1))
        return (*glued(left), N, *(k + left for k in glued(N - left)))

    return glued(draw(st.integers(least, most)))


@st.composite
def mixing_weights(draw, least=1, most=7):
    N = draw(st.integers(least, most))
    return [
        draw(st.dictionaries(st.integers(j + 1, N), st.integers(1, 9), min_size=1, max_size=3))
        for j in range(1, N)
    ]


def up_to_seven(beyond):
    """Make a test of `check(arcs)`: on every diagram to N=7, then on seeded draws from `beyond`."""

    def decorate(check):
        def test():
            for N in range(1, 8):
                for arcs in all_arcs(N):
                    check(arcs)
            given(beyond)(check)()

        return test

    return decorate


@functools.cache
def by_the_paper(arcs):
    """The vertex from the paper's two procedures, as a bare matrix that knows no diagram."""
    return ph.Method(ph.theory.h_from_q(ph.theory.q_from_diagram(ph.Diagram(arcs))))


def paper_certificates(rows):
    return ph.theory.certificates_from_q(ph.theory.q_functions(rows))


def paper_says_optimal(rows):
    return ph.theory.is_invariant(rows) and all(v > 0 for v in paper_certificates(rows).values())


def reflected(rows):
    n = len(rows)
    return [[rows[n - 1 - j][n - 1 - k] for j in range(k + 1)] for k in range(n)]


def by_definition(rows, T, y0):
    """y_0 … y_{N−1}, straight from the definition of H."""
    points, residuals = [y0], []
    for row in rows:
        residuals.append(points[-1] - T(points[-1]))
        y = points[-1]
        for h, residual in zip(row, residuals, strict=False):
            y = y - h * residual
        points.append(y)
    return points


def plain_worst_case(H, operator=NonexpansiveOperator, **parameters):
    """The worst case from a plain PEPit script on PEPit's own wrapper."""
    problem = PEP()
    T = problem.declare_function(operator, **parameters)
    fixed, _, _ = T.fixed_point()
    y0 = problem.set_initial_point()
    problem.set_initial_condition((y0 - fixed) ** 2 <= 1)
    y = by_definition(np.asarray(H).tolist(), T.gradient, y0)[-1]
    problem.set_performance_metric((y - T.gradient(y)) ** 2)
    return problem.solve(verbose=0, solver="SCS", eps=1e-9)
