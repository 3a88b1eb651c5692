"""Each calculation in the proofs of the background pages, in rationals or in symbols.

The pages are contractions.md, gluing.md, algorithms.md and mathematics.md in docs/. The matrices
here are made from the definition of H, and not by the formulas that the package computes with.
"""

import itertools
import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from support import all_arcs, by_definition, crosses, fractions, paper_certificates, reflected

import pepit_hinv as ph

each_gamma = pytest.mark.parametrize("gamma", [Fraction(1), Fraction(2, 3)], ids=str)

ANY_H = fractions("2/3; -1/5 3/7; 1/2 -4 5/4")
LEFT_WEIGHTS = [{2: 1, 3: 2}, {3: 1}]
RIGHT_WEIGHTS = [{3: 1, 4: 5}, {3: 2, 4: 1}, {4: 1}]


def eye(size, diagonal=0):
    return np.eye(size, k=diagonal, dtype=int).astype(object) * Fraction(1)


def inverse(matrix):
    rows = sympy.Matrix(matrix).inv().tolist()
    return np.array([[Fraction(entry.p, entry.q) for entry in row] for row in rows])


def same(left, right):
    return np.shape(left) == np.shape(right) and bool(np.all(left == right))


def bracket(n, gamma):
    return sum(gamma**power for power in range(1 - n, n, 2))


def notation(rows, gamma):
    """The matrices of a method, under the names that the pages give them."""
    N = len(rows) + 1
    identity, D = eye(N), eye(N, -1)
    u = np.array([gamma**-k for k in range(N)])
    H = np.zeros((N - 1, N - 1), dtype=object)
    for k, row in enumerate(rows):
        H[k, : k + 1] = row
    L = 0 * identity
    L[1:, :-1] = np.cumsum(H, axis=0)
    C = np.array(by_definition(rows, lambda y: gamma * (D @ y), identity[0]))
    F = inverse(C)
    return SimpleNamespace(
        N=N, I=identity, D=D, one=identity.sum(axis=0), last=identity[-1], u=u, V=u @ u,
        H=H, L=L, C=C, F=F, G=F.T @ F, J_gamma=np.tril(np.outer(u, 1 / u)),
    )  # fmt: skip


def certificates(m, gamma):
    pairs = itertools.combinations(range(m.N), 2)
    return {(k + 1, j + 1): -m.G[k, j] / (gamma**m.N * m.V) for j, k in pairs if m.G[k, j]}


def invariant_but_not_optimal(gamma):
    return reflected(ph.vertex([3, 4, 5, 5], gamma).H_exact)


@each_gamma
def test_the_factor_makes_any_method_the_plain_iteration(gamma):
    m = notation(ANY_H, gamma)
    Y = np.array(by_definition(ANY_H, lambda y: y**2 + 1, Fraction(1, 3)))
    Z = Y**2 + 1
    assert same(m.F @ Y, m.I[0] * Y[0] + m.D @ m.F @ Z / gamma)
    assert same(m.F @ m.one, m.u)
    assert same(m.I + m.L, m.C @ m.J_gamma @ m.F)
    assert m.C[-1, -1] == gamma ** (m.N - 1) * math.prod(m.H.diagonal())


def test_the_q_functions_are_the_coefficients_of_the_last_iterate():
    t = sympy.Symbol("t")
    last = sympy.expand(by_definition(ANY_H, lambda y: (1 - t) * y, 1)[-1])
    Q, L = ph.theory.q_functions(ANY_H), notation(ANY_H, Fraction(1)).L
    assert last == 1 + sum((-t) ** m * value for (m, _), value in Q.items())
    assert all(value == np.linalg.matrix_power(L, m)[-1, j - 1] for (m, j), value in Q.items())


@each_gamma
def test_the_two_definitions_of_invariance_agree(gamma):
    for rows, invariant in [(ANY_H, False), (invariant_but_not_optimal(gamma), True)]:
        m, Q = notation(rows, gamma), ph.theory.q_functions(rows)
        sums = [sum(Q[order, j] for j in range(1, m.N - order + 1)) for order in range(1, m.N)]
        required = [
            sum(gamma ** (-2 * k) * math.comb(k, order) for k in range(m.N)) / m.V
            for order in range(1, m.N)
        ]
        assert same(m.C[-1], m.u / m.V) == (sums == required) == invariant


def test_the_algebra_of_the_proof_identity_for_every_gamma_and_n():
    gamma, power, y0, y, z = sympy.symbols("gamma power y0 y z")  # power stands for γ^N
    U = (1 / power - 1) / (1 / gamma - 1)
    V = (1 / power**2 - 1) / (1 / gamma**2 - 1)
    w, tau = (1 + gamma) / (gamma * U), (1 + gamma) ** 2 / U**2
    r, p, anchor_slack = y - z, gamma**2 * y - z, gamma**2 * y**2 - z**2
    x_last = power * (y0 - V * p / gamma**2)
    arc_slacks = (gamma**2 * (y0**2 - x_last**2) / V - anchor_slack) / power  # by step 1
    stages = [
        w * (anchor_slack + arc_slacks) + r**2,
        tau / (1 + power) * (y0**2 - x_last**2) + p**2 / gamma**2,
        tau * (1 - power) * y0**2 + 2 * w * power * y0 * p - power / gamma**2 * p**2,
        tau * y0**2 - power / gamma**2 * (p - gamma**2 * w * y0) ** 2,
    ]
    rational_functions = sympy.QQ.frac_field(gamma, power, y0, y, z)
    assert len({rational_functions.from_sympy(stage) for stage in stages}) == 1


@each_gamma
def test_the_slacks_telescope_to_a_known_last_term(gamma):
    rows = invariant_but_not_optimal(gamma)
    m = notation(rows, gamma)
    Y = np.array(by_definition(rows, lambda y: y**2 + 1, Fraction(1, 3)))
    Z = Y**2 + 1
    arc_slacks = sum(
        value * (gamma**2 * (Y[k - 1] - Y[j - 1]) ** 2 - (Z[k - 1] - Z[j - 1]) ** 2)
        for (k, j), value in certificates(m, gamma).items()
    )
    anchor_slack = gamma**2 * Y[-1] ** 2 - Z[-1] ** 2
    x_last = (m.F @ Z)[-1] / gamma
    assert m.V * (anchor_slack + gamma**m.N * arc_slacks) == gamma**2 * (Y[0] ** 2 - x_last**2)
    assert x_last == gamma**m.N * (Y[0] - m.V * (gamma**2 * Y[-1] - Z[-1]) / gamma**2)


@each_gamma
def test_the_hard_instance_reads_the_last_row(gamma):
    m = notation(ANY_H, gamma)
    S = m.D - np.outer(m.I[0], m.last)
    y0 = 1 / m.u
    Y = np.array(by_definition(ANY_H, lambda y: gamma * (S @ y), y0))
    assert same(Y[-1] - gamma * (S @ Y[-1]), (1 + gamma**m.N) * m.C[-1])
    assert (1 + gamma**m.N) ** 2 / m.V == (1 + gamma) ** 2 / m.u.sum() ** 2 * (y0 @ y0)
    x = [*(m.F @ Y), S @ (m.F @ Y)[-1]]
    assert sympy.Matrix(np.array(x).T).nullspace() == [sympy.Matrix([1, 0, 0, 0, 1])]


@each_gamma
def test_the_construction_rebuilds_an_optimal_method_from_its_certificates(gamma):
    m = notation(ph.mixture(RIGHT_WEIGHTS, gamma).H_exact, gamma)
    weights = certificates(m, gamma)
    s = m.F.diagonal()
    unit_F, unit_C = eye(m.N), eye(m.N)
    for j in range(m.N - 2, -1, -1):
        later = slice(j + 1, None)
        omega = np.array([weights.get((k + 1, j + 1), 0) / s[k] for k in range(m.N)])[later]
        a = omega @ unit_C[later, later]
        sigma = a @ m.u[later] / m.u[j]
        unit_F[later, j] = -a / sigma
        unit_C[later, j] = unit_C[later, later] @ a / sigma
        assert same(m.G[later, j], -omega * s[later] * s[j] / sigma)
    assert same(unit_F * (unit_C @ m.u), m.F)
    assert m.C.min() == 0 < m.C.diagonal().min()


@each_gamma
@pytest.mark.parametrize("right_weights", [[], RIGHT_WEIGHTS])
@pytest.mark.parametrize("left_weights", [[], LEFT_WEIGHTS])
def test_the_gluing(gamma, left_weights, right_weights):
    parts = ph.mixture(left_weights, gamma), ph.mixture(right_weights, gamma)
    one, two = (notation(part.H_exact, gamma) for part in parts)
    glued = ph.glue(*parts)
    m, c = notation(glued.H_exact, gamma), one.N
    beta = gamma**-c
    theta, kappa = beta * two.V / m.V, one.V / (beta * two.V)
    first, second, whole = (bracket(n, gamma) for n in (one.N, two.N, m.N))
    zeros = np.zeros((one.N, two.N), dtype=int)

    assert (theta, 1 / theta - kappa) == (second / whole, beta)
    X = -kappa * np.outer(two.u, one.last)
    assert same(m.F, np.block([[one.F, zeros], [X, two.F / theta]]))
    assert same(m.C, np.block([[one.C, zeros], [np.outer(two.one, one.u) / m.V, theta * two.C]]))

    expected = {pair: value * first / whole for pair, value in certificates(one, gamma).items()}
    expected[m.N, c] = first / second
    for (k, j), value in certificates(two, gamma).items():
        expected[k + c, j + c] = value * whole / second
    assert certificates(m, gamma) == expected == glued.certificates

    v, sums = 1 / one.u, one.L[-1]
    corner = one.V * two.V / (gamma**2 * m.V)
    assert same(beta**2 * v, one.u + (gamma**-2 - 1) * one.u @ one.J_gamma)
    assert same(beta**2 * v @ one.F, one.V * one.last + (beta**2 - 1) * (one.last + sums))
    block = (1 - two.V / m.V) * np.outer(two.one, sums)
    block += np.outer(corner - one.V / m.V * two.L @ two.one, one.last)
    assert same(m.L[c:, :c], block)
    assert same(m.H[c - 1, :c], np.append(-two.V / m.V * one.H.sum(axis=0), corner))
    assert same(m.H[c:, c - 1], -one.V / m.V * two.H.sum(axis=1))


@each_gamma
@pytest.mark.parametrize("arcs", all_arcs(5))
def test_checkpoints_and_splitting(gamma, arcs):
    m = notation(ph.vertex(arcs, gamma).H_exact, gamma)
    for c in range(1, m.N):
        first, X, W = m.F[:c, :c], m.F[c:, :c], m.F[c:, c:]
        later_u = m.u[: m.N - c]
        is_invariant = not (m.u[:c] @ first)[:-1].any()
        assert is_invariant == all(k <= c for k in arcs[: c - 1])
        assert (m.C[c:, c:] @ later_u).min() > 0
        if not is_invariant:
            continue
        into_c = sum(value for (k, _), value in certificates(m, gamma).items() if k == c)
        assert into_c == bracket(c, gamma) * bracket(c - 1, gamma) / bracket(m.N, gamma)
        is_gluing = arcs[c - 1] == m.N
        assert (len(set(X[:, -1] / later_u)) == 1) == is_gluing
        assert (len(set(W.sum(axis=1) / later_u)) == 1) == is_gluing


@each_gamma
def test_the_certificates_of_ohm_and_its_dual(gamma):
    N = 6
    size = [bracket(n, gamma) for n in range(N + 1)]
    of_ohm = {(j + 1, j): size[j] * size[j + 1] / size[N] for j in range(1, N)}
    of_dual = {(N, j): size[N] / (size[N - j] * size[N - j + 1]) for j in range(1, N)}
    assert certificates(notation(ph.ohm(N, gamma).H_exact, gamma), gamma) == of_ohm
    assert certificates(notation(ph.dual_ohm(N, gamma).H_exact, gamma), gamma) == of_dual
    assert sum(of_dual.values()) == size[N - 1]


@each_gamma
def test_the_dual_of_an_invariant_method(gamma):
    for rows in (ph.mixture(RIGHT_WEIGHTS, gamma).H_exact, invariant_but_not_optimal(gamma)):
        m, dual = notation(rows, gamma), notation(reflected(rows), gamma)
        size, reverse, E = bracket(m.N, gamma), m.I[::-1], np.outer(m.last, m.last)
        Delta = reverse @ (m.I - m.D)
        M = (m.I - gamma * m.D) @ m.J_gamma
        assert same(M, gamma**2 * m.I + (1 - gamma**2) * m.J_gamma)
        assert same(M @ M.T, gamma**2 * m.I + (1 - gamma**2) * np.outer(m.u, m.u))
        assert same(Delta @ dual.L, m.L.T @ Delta)
        assert same(dual.F, size * M @ reverse @ m.C.T @ Delta)

        G_inverse = m.C @ m.C.T
        assert same(dual.G, size**2 * (gamma**2 * Delta @ G_inverse @ Delta + (1 - gamma**2) * E))
        Lambda = ph.theory.lambda_matrix(certificates(m, gamma))
        assert same(-inverse(Lambda), gamma * size * G_inverse + (1 - gamma**m.N))
        of_dual = ph.theory.lambda_matrix(certificates(dual, gamma))
        assert same(of_dual, Delta @ inverse(Lambda) @ Delta)
        assert same(of_dual, ph.theory.dual_lambda_matrix(Lambda))


@pytest.mark.parametrize("gamma", ["1/7", "9/10"])
def test_a_crossing_dual_has_the_certificates_of_its_own_matrix(gamma):
    dual = ph.vertex([4, 7, 5, 9, 8, 10, 9, 10, 10], gamma).dual()
    factor = Fraction(gamma)
    assert dual.certificates == certificates(notation(dual.H_exact, factor), factor)
    assert min(dual.certificates.values()) < 0


def test_the_terms_of_a_duals_certificate_never_cancel():
    for arcs in all_arcs(6):
        diagram = ph.Diagram(arcs)
        indicators = [[node in diagram.descendants(v) for node in range(7)] for v in range(1, 6)]
        steps = np.diff(np.array(indicators, dtype=int))
        pairs = itertools.combinations(range(6), 2)
        signs = [set(steps[:, p] * steps[:, q]) - {0} for p, q in pairs]
        assert {1, -1} not in signs
        assert ({1} in signs) == crosses(arcs)


@pytest.mark.parametrize("invariant", [True, False])
def test_the_lyapunov_equation(invariant):
    gamma = Fraction(1)
    rows = invariant_but_not_optimal(gamma) if invariant else ANY_H
    m = notation(rows, gamma)
    A = m.I / 2 + m.L
    Q = [np.linalg.matrix_power(m.L, order)[-1] for order in range(m.N)]
    P = m.N * sum(
        (-1) ** (a + b) * math.comb(a + b, b) * np.outer(Q[a], Q[b])
        for a, b in itertools.product(range(m.N), repeat=2)
    )
    assert same(A, m.C @ (m.J_gamma - m.I / 2) @ m.F)
    assert same(P @ A + A.T @ P, m.N * np.outer(m.last, m.last))
    assert same(P @ m.one, m.last) == same(P, m.G / m.N) == invariant
    assert (certificates(m, gamma) == paper_certificates(rows)) == invariant

    Y = np.array(by_definition(rows, lambda y: y**2 + 1, Fraction(1, 3)))
    Z = Y**2 + 1
    r = Y[-1] - Z[-1]
    assert (2 * r * Y[0] - m.N * r**2 == Y @ P @ Y - Z @ P @ Z) == invariant


@each_gamma
def test_the_factor_from_its_last_row(gamma):
    for rows, invariant in [(ANY_H, False), (invariant_but_not_optimal(gamma), True)]:
        m = notation(rows, gamma)
        B = m.I - inverse(m.I + m.L)
        f = [m.V / m.u[-1] ** 2 * m.last @ (m.I - gamma**2 * B)]
        while len(f) < m.N:
            f.insert(0, f[0] @ B)
        assert same(np.sum(f, axis=1), m.one) == invariant
        assert same(np.array(f) * m.u[:, None], m.F) == invariant


@each_gamma
def test_the_gram_pass(gamma):
    arcs = [4, 6, 5, 7, 6, 7]
    m = notation(ph.vertex(arcs, gamma).H_exact, gamma)
    K = m.F.diagonal()[:, None] * m.C * np.outer(m.u, 1 / m.u)
    gram, mass = 0 * m.I, 0 * m.one
    for j in range(m.N - 1, 0, -1):  # from 0, so the term of node j gives the shares at j − 1
        weighted = np.array([gamma ** (2 * (k - j)) * K[k, j] for k in range(m.N)])
        gram += np.outer(weighted, K[:, j])
        mass += weighted
        end = arcs[j - 1] - 1
        assert same(K[j:, j - 1], gram[end, j:] / mass[end])


def test_the_instance_that_attains_the_sharp_bound():
    """The shift is cut off where the geometric tail of y_0 is below rounding."""
    method, epsilon, size = ph.vertex([3, 4, 4]), 0.5, 400
    N, rho = method.N, float(method.rho)
    S, v = np.eye(size, k=-(N + 1)), np.eye(size)[: N + 1]

    def run(y0):
        images = []

        def T(y):
            images.append(S @ y + math.sqrt(epsilon / 2) * (v[len(images)] - v[N]))
            return images[-1]

        points = by_definition(method.H, T, y0)
        T(points[-1])
        return np.array(points), np.array(images)

    c = (1 + math.sqrt(1 + N * epsilon * (1 + rho))) / N
    Y, Z = run(np.zeros(size))
    linear_part = (np.eye(size) - np.linalg.matrix_power(S, N)) / N
    y0 = np.linalg.solve(c * np.eye(size) - linear_part, Y[-1] - Z[-1])
    Y, Z = run(y0)
    assert y0 @ y0 == pytest.approx(1)
    assert np.sum((Y[-1] - Z[-1]) ** 2) == pytest.approx(ph.theory.sharp_bound(N, rho, epsilon))
    assert np.linalg.matrix_rank(Y) == N
    for (y, z), (other_y, other_z) in itertools.combinations([*zip(Y, Z, strict=True), (0, 0)], 2):
        assert np.sum((z - other_z) ** 2) - np.sum((y - other_y) ** 2) == pytest.approx(epsilon)
