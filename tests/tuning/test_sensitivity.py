"""The gradient of the worst case, against differences of proved values."""

import numpy as np
import pytest

import pepit_hinv as ph

H = np.array([[0.8, 0, 0], [-0.1, 0.9, 0], [0.15, -0.2, 1.1]])
DIRECTION = np.array([[0.7, 0, 0], [-1.3, 0.4, 0], [0.9, 1.1, -0.6]])


@pytest.mark.parametrize("measure", ["residual", "distance", "best"])
@pytest.mark.parametrize(("gamma", "epsilon"), [(1, 0), (1, 0.01), (0.6, 0), (0.9, 0.05)])
def test_against_differences(measure, gamma, epsilon):
    def worst(step):
        method = ph.Method(H + step * DIRECTION)
        return float(ph.prove(method, gamma, epsilon, measure=measure).upper)

    gradient = ph.sensitivity(ph.Method(H), gamma, epsilon, measure=measure)
    difference = (worst(1e-4) - worst(-1e-4)) / 2e-4
    assert np.vdot(gradient, DIRECTION) == pytest.approx(difference, rel=1e-3, abs=1e-5)
    assert not np.triu(gradient, 1).any()


def test_a_closed_form():
    # On T = γI each step multiplies the distance by 1 − h(1 − γ), and nothing is worse.
    gradient = ph.sensitivity("km:3,alpha=1/2,gamma=0.8", measure="distance")
    assert gradient.diagonal() == pytest.approx([-2 * 0.2 * 0.9**3] * 2, rel=1e-4)


def test_one_evaluation_has_no_entries():
    assert ph.sensitivity("ohm:1").shape == (0, 0)


def test_what_has_no_gradient_is_refused():
    with pytest.raises(ph.InputError, match="y_2 = y_1"):
        ph.sensitivity(ph.mann([0.5, 0, 0.5]))
    with pytest.raises(ph.HinvError, match="cannot follow"):
        ph.sensitivity(ph.mann([1e80] * 3))
    with pytest.raises(ph.TooLargeError):
        ph.sensitivity("km:257")
