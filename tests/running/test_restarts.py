import itertools

import numpy as np
import pytest
from PEPit import PEP
from PEPit.operators import LipschitzOperator
from support import by_definition

import pepit_hinv as ph

#: Not a vertex, so it runs from H. Its checkpoints are 1, 4, 7, 10 and 13.
MIXTURE = ph.mixture([dict.fromkeys(range(j + 1, j - (j - 1) % 3 + 4), 1) for j in range(1, 13)])
NAMES = [
    "ohm:60",
    "rdo:60,period=4",
    "fsdm:64",
    "fsdm:45",
    "ohm:40,gamma=99/100",
    "vertex:3,4,4,6,7,7,9,10,10,12,13,13",
    MIXTURE,
]


def rotation(angle, gamma=1.0):
    return lambda y: gamma * np.exp(1j * angle) * y


def by_hand(method, T, y):
    """The iterates and the restarts, with each start run anew from H."""
    points, restarts, own = [y], [], method.checkpoints
    while True:
        start, fresh = len(points) - 1, by_definition(method.H, T, points[-1])
        reached = [c for c in own if start + c <= method.N]
        norms = [np.linalg.norm(y - T(y)) for y in fresh]
        halved = [c for c in reached if norms[c - 1] <= norms[0] / 2]
        if not halved or start + halved[0] - 1 + own[1] > method.N:
            return points + list(fresh[1 : reached[-1]]), restarts
        points += list(fresh[1 : halved[0]])
        restarts.append(len(points) - 1)


@pytest.mark.parametrize("name", NAMES, ids=str)
@pytest.mark.parametrize("angle", [0.3, 1.0, 2.0])
def test_a_restarted_run_is_the_method_run_again(name, angle):
    method, calls, y0 = ph.get_method(name), [], np.array([0.6, 0.8j])
    T = rotation(np.array([angle, 2.5]), float(method.gamma))
    result = ph.run(method, lambda y: calls.append(y) or T(y), y0, restart=True)
    points, restarts = by_hand(method, T, y0)
    assert (list(result.restarts), len(calls)) == (restarts, len(points))
    assert np.allclose([*calls, result.y], [*points, points[-1]], rtol=1e-7, atol=0)
    assert max(result.checkpoints) == len(result.residuals) <= method.N
    assert all(result.residuals[n - 1] <= tau for n, tau in result.checkpoints.items())


def test_guarantees_count_from_the_last_start():
    result = ph.run("rdo:13,period=2", rotation(0.9), [1 + 0j], restart=True)
    assert result.restarts == (4, 8)
    own = {3: 3, 5: 5, 7: 3, 9: 5, 11: 3, 13: 5}
    assert result.checkpoints == {1: 4} | {n: 4 / c**2 for n, c in own.items()}


def test_a_restart_loses_the_rate_of_the_whole_run():
    # The fast half makes the method restart, and the slow half pays for it.
    T, y0 = rotation(np.array([np.pi, 0.1])), np.array([0.1, 0.99**0.5], complex)
    result = ph.run("ohm:30", T, y0, restart=True)
    assert result.restarts
    assert 4 / 30**2 < result.residuals[-1] <= result.checkpoints[30]


def test_the_run_ends_at_a_checkpoint():
    T, y0 = rotation(np.array([np.pi, 0.01])), np.ones(2, complex)
    result = ph.run(ph.design(12, [2, 6]), T, y0, restart=True)
    assert (len(result.residuals), result.restarts) == (7, (1,))


@pytest.mark.parametrize("checkpoints", [[2], [10], [2, 10], [2, 499]])
def test_a_restart_that_could_waste_half_the_budget_is_declined(checkpoints):
    T, y0 = rotation(np.array([np.pi, 0.02])), np.array([1, 0.01], complex)
    method = ph.design(1000, checkpoints)
    plain, again = (ph.run(method, T, y0, restart=on) for on in (False, True))
    assert plain.residuals[checkpoints[0] - 1] < plain.residuals[0] / 4
    assert not again.restarts or again.restarts[0] == 498
    assert np.array_equal(again.residuals[:499], plain.residuals[:499])
    assert len(again.residuals) > 500


@pytest.mark.parametrize("angle", [0.05, 0.7, 2.0])
def test_every_design_uses_over_half_of_its_budget(angle):
    T, y0 = rotation(np.array([np.pi, angle])), np.ones(2, complex)
    for checkpoints in itertools.combinations(range(2, 14), 2):
        assert 7 < len(ph.run(ph.design(14, checkpoints), T, y0, restart=True).residuals) <= 14


@pytest.mark.parametrize("name", ["dual-ohm:20", "km:20", "km:20,alpha=1/3", "ohm:1"])
def test_methods_that_a_restart_cannot_change(name):
    plain, again = (ph.run(name, rotation(2.5), [1 + 0j], restart=on) for on in (False, True))
    assert np.array_equal(plain.residuals, again.residuals)
    assert bool(again.restarts) == (name == "km:20")  # whose second iterate is a checkpoint


def test_a_fixed_point_is_no_reason_to_restart():
    assert ph.run("ohm:9", lambda y: -y, [1.0], restart=True).restarts == (1,)


@pytest.mark.parametrize("gamma", [1, 0.99])
@pytest.mark.parametrize(
    ("family", "options", "name"),
    [
        ("ohm", dict, "ohm:128"),
        ("fsdm", dict, "fsdm:128"),
        ("rdo", lambda: {"period": 3}, "rdo:127,period=3"),
        ("rdo", lambda: {"schedule": itertools.count(2, 20)}, "rdo:129,schedule=2+22+42+62"),
    ],
)
@pytest.mark.parametrize("restart", [False, True])
def test_iterate_is_the_start_of_a_long_run(family, options, name, gamma, restart):
    T, y0 = rotation(np.array([0.5, 3]), gamma), np.ones(2, complex)
    finite = ph.run(f"{name},gamma={gamma}", T, y0, restart=restart, stop=lambda k, *_: k == 39)
    endless = ph.iterate(family, T, y0, gamma=gamma, restart=restart, **options())
    steps = list(itertools.islice(endless, 40))
    assert bool(finite.restarts) == restart
    assert [step.residual for step in steps] == pytest.approx(finite.residuals, rel=1e-9, abs=0)
    assert {s.k + 1: s.guarantee for s in steps if s.guarantee} == finite.checkpoints


def farthest(method):
    """The worst case of ‖y_{N−1} − y⋆‖ for R = 1, by a plain PEPit script."""
    problem = PEP()
    T = problem.declare_function(LipschitzOperator, L=float(method.gamma))
    fixed, y0 = T.fixed_point()[0], problem.set_initial_point()
    problem.set_initial_condition((y0 - fixed) ** 2 <= 1)
    problem.set_performance_metric((method.iterates(T, y0)[-1] - fixed) ** 2)
    return problem.solve(solver="CLARABEL", verbose=0) ** 0.5


def test_a_checkpoint_is_no_farther_from_a_fixed_point():
    for name in ("rdo:6,schedule=3+2", "vertex:3,5,4,6,6", ph.mixture([{2: 1, 3: 1}, {3: 1}])):
        assert farthest(ph.get_method(name)) == pytest.approx(1, rel=1e-4)
    assert farthest(ph.fsdm(4, gamma="1/2")) == pytest.approx(15 / 85, rel=1e-4)  # U/V
    assert farthest(ph.km(3, alpha=1.5)) == pytest.approx(4, rel=1e-4)
