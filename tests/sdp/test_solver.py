"""The structured solver on problems that carry their values, and against a general solver."""

import itertools

import cvxpy
import numpy as np
import pytest
from support import random_arcs

import pepit_hinv as ph
from pepit_hinv.measures import checked_question
from pepit_hinv.sdp import interior, newton, solver, steps
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.sdp.polish import polished
from pepit_hinv.sdp.program import Program


def solved(H, gamma=1.0, epsilon=0.0, **settings):
    formulation = Formulation(np.asarray(H, dtype=float), checked_question(gamma, epsilon))
    return solver.solve(formulation.program, solver.Settings(formulation, **settings))


def assert_encloses(bracket, value, width=1e-7):
    assert bracket.lower <= value * (1 + 1e-11)
    assert bracket.upper >= value * (1 - 1e-11)
    assert bracket.width <= width


def by_clarabel(H, gamma, epsilon):
    """The program as it is defined, in the Gram matrix of y_0 and the residuals."""
    N = len(H) + 1
    basis = np.eye(N + 1)
    points = np.vstack([0 * basis[0], basis[0], basis[0] - np.cumsum(H, axis=0) @ basis[1:N]])
    images = points - np.vstack([0 * basis[0], basis[1:]])
    k, j = np.triu_indices(N + 1, 1)
    G = cvxpy.Variable((N + 1, N + 1), PSD=True)

    def squares(X):
        return cvxpy.sum(cvxpy.multiply((X[k] - X[j]) @ G, X[k] - X[j]), axis=1)

    constraints = [G[0, 0] <= 1, squares(images) <= gamma**2 * squares(points) + epsilon]
    return cvxpy.Problem(cvxpy.Maximize(G[N, N]), constraints).solve(solver="CLARABEL")


def lieder(N, alpha):
    """Krasnosel'skii–Mann's worst case, for 1/2 ≤ α ≤ 1."""
    n = N - 1
    if alpha <= (1 + np.sqrt(n / N)) / 2:
        return (n / N) ** n / (N * alpha * (1 - alpha))
    return 4 * (2 * alpha - 1) ** (2 * n)


def unit_diagonal(C):
    """Maximise ⟨C, G⟩ with no diagonal entry of G above 1."""
    n = len(C)
    return Program(np.eye(n), -np.eye(n), np.ones(n), C)


@pytest.mark.parametrize("N", [2, 5, 24, 48])
@pytest.mark.parametrize("alpha", [0.5, 0.9, 0.99, 1])
def test_lieders_values(N, alpha):
    assert_encloses(solved(alpha * np.eye(N - 1)), lieder(N, alpha))


@pytest.mark.parametrize(("N", "alpha"), [(16, 1.5), (8, 30), (4, 1e6), (16, -0.5), (8, -1e-6)])
def test_steps_for_which_the_reflection_is_worst(N, alpha):
    assert_encloses(solved(alpha * np.eye(N - 1)), 4 * (2 * alpha - 1) ** (2 * N - 2))


@pytest.mark.parametrize("alpha", [1e-2, 1e-6, 1e-10])
def test_tiny_steps(alpha):
    bracket = solved(alpha * np.eye(11))
    # The reflection reaches the first, and no averaged step lengthens a residual.
    assert 4 * (1 - 2 * alpha) ** 22 * (1 - 1e-9) <= bracket.lower <= 4
    assert bracket.width < 1e-7


def test_a_repeated_iterate_changes_nothing():
    H = np.zeros((5, 5))
    H[np.ix_([1, 2, 4], [1, 2, 4])] = ph.ohm(4).H  # y_1 = y_0 and y_4 = y_3
    assert_encloses(solved(H), 1 / 4)
    assert_encloses(solved(H, epsilon=0.01), ph.theory.sharp_bound(4, 5, 0.01))
    assert_encloses(solved([[0.5, 0], [-0.5, 0]], 0.5), 2.25)  # back at y_0, with T = −I/2


def test_park_and_ryus_value():
    bracket = solved(ph.get_method("ohm:11,gamma=10/11").H, 10 / 11)
    assert (bracket.lower, bracket.upper) == pytest.approx((0.010613232458,) * 2, rel=1e-8)


@pytest.mark.parametrize(("gamma", "epsilon"), [(1, 0), (1, 0.01), (0.9, 0), (0.99, 0.001)])
def test_random_matrices_against_clarabel(gamma, epsilon):
    generator = np.random.default_rng(0)
    for n in (1, 2, 3, 4, 5, 6, 7):
        H = np.tril(generator.uniform(-0.3, 0.8, (n, n)))
        bracket = solved(H, float(gamma), float(epsilon))
        assert bracket.width < 1e-7
        assert bracket.lower == pytest.approx(by_clarabel(H, gamma, epsilon), rel=2e-5)


@pytest.mark.parametrize("epsilon", [0, 0.01])
def test_a_working_set_gives_points_that_hold_for_every_pair(epsilon):
    method, rows = ph.vertex(random_arcs(60)), set()
    bracket = solved(method.H, 1.0, epsilon, watcher=lambda steps, count, width: rows.add(count))
    program = bracket.program
    assert len(rows) > 1
    assert min(rows) < len(program.b) / 5
    assert_encloses(bracket, ph.theory.sharp_bound(60, method.rho, epsilon))
    assert program.slacks(bracket.lowers[-1].point).min() >= 0
    assert np.linalg.eigvalsh(program.dual_matrix(bracket.uppers[-1].point)).min() > 0


def test_a_program_with_no_guide():
    # The relaxed largest cut of the 5-cycle, and the multipliers that its symmetry forces.
    ring = np.roll(np.eye(5), 1, axis=0)
    bracket = solver.solve(unit_diagonal((2 * np.eye(5) - ring - ring.T) / 4), solver.Settings())
    value = 5 * (1 + np.cos(np.pi / 5)) / 2
    assert_encloses(bracket, value)
    assert bracket.uppers[-1].point == pytest.approx([value / 5] * 5, rel=1e-5)


def test_an_unbounded_program_gets_no_upper_bound():
    free = Program(np.eye(2)[:1], -np.eye(2)[:1], np.ones(1), np.eye(2))
    assert solver.solve(free, solver.Settings()).upper == np.inf


def test_an_infeasible_program_gets_no_lower_bound():
    negative = Program(np.eye(2), -np.eye(2), np.array([1.0, -1.0]), np.eye(2))
    assert solver.solve(negative, solver.Settings()).lower == -np.inf


def test_a_solve_that_is_cut_short_still_gives_true_bounds():
    for limit in range(1, 9):
        assert_encloses(solved(np.eye(9) / 2, max_iters=limit), lieder(10, 0.5), np.inf)
    assert solved(np.eye(9) / 2, max_iters=2).width > 1e-3


def test_a_bracket_takes_only_feasible_points():
    bracket, rows = Bracket(unit_diagonal(np.ones((2, 2)))), np.arange(2)  # its value is 4
    bracket.offer_instance(np.full((2, 1), 1.1))
    for multipliers in ([1.9, 2.0], [-1.0, 100.0], [np.nan, 9.0]):
        bracket.offer_multipliers(np.array(multipliers), rows)
    assert not bracket.offer_inside(np.eye(2))
    assert (bracket.lower, bracket.upper) == (-np.inf, np.inf)
    assert bracket.offer_inside(np.eye(2) / 2)
    bracket.offer_instance(np.full((2, 1), 1.1))  # now it can be mended
    bracket.offer_multipliers(np.array([2.0, 2.1]), rows)
    assert 3 < bracket.lower < 4 < bracket.upper == 4.1
    assert bracket.program.slacks(bracket.lowers[-1].point).min() >= 0
    assert (bracket.holds(4), bracket.holds(4.2), bracket.holds(3)) == (True, False, False)


def test_only_multipliers_of_a_single_square_are_polished():
    bracket = solved(ph.ohm(4).H)
    found = polished(bracket.program, bracket.uppers[-1].point)
    assert sorted(found[found > 0]) == pytest.approx([1 / 4, 1 / 4, 1 / 2, 3 / 4, 3 / 2], rel=1e-9)
    assert polished(unit_diagonal(np.ones((3, 3))), np.full(3, 3.0)) is None


@pytest.mark.parametrize(("single", "error"), [(False, 1e-9), (True, 1e-2)])
@pytest.mark.parametrize("at_once", [10**6, 0])
def test_the_newton_system_is_that_of_the_outer_products(at_once, single, error, monkeypatch):
    monkeypatch.setattr(newton, "_MOST_AT_ONCE", at_once)
    generator = np.random.default_rng(1)
    U, V = generator.normal(size=(2, 700, 6))
    diagonal, right = 0.1 + generator.random((2, 700))
    outer = U[:, :, None] * V[:, None, :]
    flat = ((outer + outer.transpose(0, 2, 1)) / 2).reshape(700, -1)
    system = newton.NewtonSystem(700, single)
    system.factorise(U, V, diagonal)
    matrix = flat @ flat.T + np.diag(diagonal)
    assert matrix @ system.solve(right) == pytest.approx(right, abs=error)
    assert system.is_single == single
    with pytest.raises(np.linalg.LinAlgError):
        system.factorise(U, V, -diagonal)


def test_a_program_that_needs_more_rows_than_fit_gives_up_with_true_bounds(monkeypatch):
    H = np.eye(39) / 2
    whole = solved(H, 1.0, 0.01)
    monkeypatch.setattr(solver, "MOST_ROWS", 300)
    partial = solved(H, 1.0, 0.01)
    assert partial.lower < whole.lower < whole.upper < partial.upper
    assert partial.width > 1e-3


@pytest.mark.parametrize(("size", "diagonal"), [(1, 1e-10), (1e15, 1e55)])
def test_a_matrix_that_single_precision_cannot_hold_is_factorised_in_double(size, diagonal):
    """Three equal rows give size⁴ times a matrix of ones, of which (1, −1, 0) is a null vector."""
    rows = np.full((3, 1), float(size))
    system = newton.NewtonSystem(3, single=True)
    with np.errstate(all="ignore"):
        system.factorise(rows, rows, np.full(3, diagonal))
    assert not system.is_single
    assert diagonal * system.solve(np.array([1.0, -1, 0])) == pytest.approx([1, -1, 0], abs=1e-3)


def steps_to_converge(program, bold):
    run = interior.iterates(program, np.ones(program.order), bold=bold)
    return next((count, at) for count, at in enumerate(run, 1) if at.gap < 1e-8)


@pytest.mark.parametrize("epsilon", [0, 0.01])
def test_bold_steps_reach_the_same_value_in_half_as_many(epsilon):
    program = Formulation(np.eye(23) / 2, checked_question(1, epsilon)).program
    bold_count, bold = steps_to_converge(program, bold=True)
    cautious_count, cautious = steps_to_converge(program, bold=False)
    assert program.value(bold.factor) == pytest.approx(program.value(cautious.factor), rel=1e-7)
    assert bold_count <= cautious_count / 2


def stall_bold_steps(monkeypatch, after):
    bold_step, calls = steps.Linearisation.bold_step, itertools.count()

    def stalling(self):
        if next(calls) >= after:
            raise np.linalg.LinAlgError
        return bold_step(self)

    monkeypatch.setattr(steps.Linearisation, "bold_step", stalling)


def test_cautious_steps_follow_bold_ones_that_stall(monkeypatch):
    stall_bold_steps(monkeypatch, after=2)
    counts = []
    bracket = solved(np.eye(9) / 2, watcher=lambda count, rows, width: counts.append(count))
    assert_encloses(bracket, lieder(10, 0.5), 1e-8)
    assert counts == list(range(1, len(counts) + 1))


def test_both_tries_share_the_limit_on_steps_and_the_best_bounds(monkeypatch):
    first = solved(np.eye(5) / 2, max_iters=4)
    stall_bold_steps(monkeypatch, after=4)
    counts = []
    both = solved(np.eye(5) / 2, max_iters=5, watcher=lambda count, *_: counts.append(count))
    assert counts == [1, 2, 3, 4, 5]
    assert both.upper == first.upper < np.inf


def test_conjugate_gradients_make_up_for_a_poor_factorisation(monkeypatch):
    monkeypatch.setattr(newton, "_SHIFTS", (1e-8,))
    refined = solved(np.eye(5) / 2, 1.0, 0.01)
    monkeypatch.setattr(steps, "_ACCURACY", np.inf)
    unrefined = solved(np.eye(5) / 2, 1.0, 0.01)
    assert refined.width < 1e-8
    assert unrefined.width > 1e-7


def test_a_relaxed_runs_sizes_do_not_spoil_the_run_on_all_the_pairs():
    bracket = solved(ph.fsdm(32).H.round(4))
    assert bracket.width < 1e-8
    assert 4 / 32**2 < bracket.lower < 1.1 * 4 / 32**2


@pytest.mark.parametrize(("gap", "stalls"), [(5e-8, True), (2e-7, True), (1e-3, False)])
def test_a_run_that_gains_nothing_ends_early_only_near_the_solution(monkeypatch, gap, stalls):
    iterates = interior.iterates

    def stuck(program, sizes, **options):
        for at in iterates(program, sizes, **options):
            yield at
            if program.C.any() and at.gap < 1e-2:
                yield from itertools.repeat(at._replace(gap=gap))

    monkeypatch.setattr(interior, "iterates", stuck)
    program = Formulation(ph.km(4).H, checked_question()).program
    seen = []
    bracket = solver.solve(program, solver.Settings(watcher=lambda step, *_: seen.append(step)))
    assert 1e-6 < bracket.width < 1
    assert (len(seen) < 100) == stalls
    assert (len(seen) < 30) == (gap < 1e-7)  # nearer the solution, both tries give up sooner
