"""The minimiser alone, on functions whose minima are known."""

import numpy as np
import pytest

from pepit_hinv.tuning.descent import Cut, Descent


def minimised(function, start, low=-np.inf, high=np.inf):
    start = np.array(start, float)
    low, high = np.broadcast_to(low, start.shape), np.broadcast_to(high, start.shape)
    descent = Descent(Cut(start, *function(start)), np.ones(len(start)), low, high)
    for _ in range(400):
        point = descent.ask()
        if point is None:
            return descent
        assert (low <= point).all()
        assert (point <= high).all()
        found = function(point)
        descent.tell(found and Cut(point, *found))
    pytest.fail("The descent did not end.")


def valley(point):
    """Rosenbrock's curved valley, with a kink along its floor. The minimum is 1, at (1, 1)."""
    x, y = point
    side = 8 * np.sign(y - x * x)
    return 1 + (1 - x) ** 2 + side * (y - x * x), np.array([2 * (x - 1) - 2 * x * side, side])


def test_a_curved_kink():
    descent = minimised(valley, [-1.2, 1])
    assert descent.best.value == pytest.approx(1, abs=1e-6)
    assert not descent.is_blocked


def test_bounds():
    assert minimised(valley, [0, 0.5], high=[0.5, 2]).best.point == pytest.approx([0.5, 0.25])
    fixed = minimised(valley, [0.3, 0.49], low=[0, 0.49], high=[2, 0.49])
    assert fixed.best.point == pytest.approx([0.7, 0.49])


def test_rejected_points_block_it():
    def hemmed(point):
        return None if point[0] > 0.6 else (2 - point[0], np.array([-1.0]))

    descent = minimised(hemmed, [0])
    assert descent.best.point == pytest.approx([0.6])
    assert descent.is_blocked


def test_a_flat_function_ends_at_once():
    assert minimised(lambda point: (1.0, np.zeros(2)), [1, 2]).best.point.tolist() == [1, 2]
