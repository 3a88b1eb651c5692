"""The search for an optimal method close to a float H, such as one that was rounded.

An optimal method is given by its mixing weights, as in `construction`. The search reads weights
off H's columns, fits them by least squares, and rounds them to small integers. So what it finds
is optimal by construction, but need not be the closest. docs/own-method.md says more.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from pepit_hinv.theory.construction import Construction
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array

#: The farthest that an entry of a method may be from H's, if the method is to count as near.
RADIUS = 0.01
#: What floats may hide of a distance.
NOISE = 1e-12
#: The weights that are read off H are a first guess, so they get more room than `RADIUS`.
_GUESS_RADIUS = 0.05
#: A mixture can always fit better than a vertex. It wins only if it is this many times as close.
_VERTEX_PREFERENCE = 10
#: Small integer weights may be this many times as far from H as the fitted ones.
_SHORTNESS_PREFERENCE = 1.25
#: The bounds on the integer weights, in the order in which they are tried.
_WEIGHT_BOUNDS = (3, 5, 10, 20, 50, 100, 300, 1000, 10_000)
#: Each step of the fit builds one method for each weight, so it is left out if the number of
#: weights times N is above this.
_MOST_FIT_WORK = 2000
_MOST_FIT_STEPS = 8


class Nearby(NamedTuple):
    """An optimal method, and the largest difference between its entries and those of H.

    `weights[j − 1]` is {k: weight} for the nodes k to which node j is joined.
    """

    weights: list[dict[int, int]]
    distance: float

    @property
    def diagram(self) -> Diagram | None:
        """The diagram if the method is a vertex, and else None."""
        if any(len(mixed) > 1 for mixed in self.weights):
            return None
        return Diagram(k for mixed in self.weights for k in mixed)


def optimal_near(H: Array, gamma: float = 1.0) -> Nearby | None:
    """Return a method that is optimal at γ and within `RADIUS` of a float H, if one is found."""
    with np.errstate(all="ignore"):
        if not _is_plausible(H, gamma):
            return None
        found = _vertex_near(H, gamma)
        if found is None or found.distance > _rounding_error(H):
            mixture = _mixture_near(H, gamma)
            if _is_better(mixture, found):
                found = mixture
    return found


def _is_plausible(H: Array, gamma: float) -> bool:
    """Whether H nearly has two invariants of every optimal method, which is a quick first test.

    At γ = 1 they say that the diagonal has the product 1/N, and all entries the sum (N − 1)/2.
    """
    diagonal = H.diagonal()
    steps = np.arange(len(H) + 1)
    fading = gamma ** (2.0 * steps)
    least_product = np.prod(np.maximum(diagonal - RADIUS, 0))
    most_product = np.prod(diagonal + RADIUS)
    if not ((diagonal > 0).all() and least_product <= 1 / fading.sum() <= most_product):
        return False
    due_sum = len(H) - steps @ fading / fading.sum()
    return bool(abs(H.sum() - due_sum) <= _GUESS_RADIUS * len(H))


def _is_better(mixture: Nearby | None, vertex: Nearby | None) -> bool:
    if mixture is None:
        return False
    return vertex is None or _VERTEX_PREFERENCE * mixture.distance <= vertex.distance


def _rounding_error(H: Array) -> float:
    """Return half a unit in the last decimal place that H's entries use, from the second on."""
    for decimals in range(2, 12):
        if np.abs(H.round(decimals) - H).max(initial=0) <= NOISE / 100:
            return 0.5 * 10.0**-decimals + NOISE
    return NOISE


def _vertex_near(H: Array, gamma: float) -> Nearby | None:
    """Rounding may hide the arcs of small entries, so OHM and Dual-OHM are always tried too.

    At a small γ several vertices can round to one H, and these two are then preferred.
    """
    N = len(H) + 1
    ohm = np.eye(N - 1, N, k=1)
    dual_ohm = np.zeros((N - 1, N))
    dual_ohm[:, -1] = 1
    guesses = [ohm, dual_ohm, _read_weights(H, gamma, _nearest_column)]
    vertices = []
    for weights in guesses:
        if weights is not None:
            vertices.append(_rounded(H, gamma, weights, bound=1))
            if vertices[-1].distance <= _rounding_error(H):
                return vertices[-1]
    near = [vertex for vertex in vertices if vertex.distance <= RADIUS]
    return min(near, key=lambda vertex: vertex.distance, default=None)


def _mixture_near(H: Array, gamma: float) -> Nearby | None:
    guess = _read_weights(H, gamma, _nearest_blend)
    if guess is None or not _distance(H, gamma, guess) <= _GUESS_RADIUS:
        return None
    weights = _fitted(H, gamma, guess)
    fitted_distance = _distance(H, gamma, weights)
    if not fitted_distance <= RADIUS:
        return None
    close_enough = min(max(_SHORTNESS_PREFERENCE * fitted_distance, _rounding_error(H)), RADIUS)
    for bound in _WEIGHT_BOUNDS:
        mixture = _rounded(H, gamma, weights, bound)
        if mixture.distance <= close_enough:
            break
    return mixture if mixture.distance <= RADIUS else None


def _read_weights(H: Array, gamma: float, choose: Callable[[Array, Array], Array]) -> Array | None:
    """Return weights[j − 1, k − 1] from node j to node k, or None if a column of H fits none.

    This is the loop of `Construction`, in its names. Once the later nodes are settled, each arc
    from node j gives one candidate for column j of H, and a mixture gives a convex combination
    of them. `choose(candidates, column)` returns the share of each candidate.
    """
    N = len(H) + 1
    fading = gamma ** (2.0 * np.arange(1, N))
    C = np.eye(N)
    weights = np.zeros((N - 1, N))
    for j in range(N - 1, 0, -1):
        later = C[j:, j:]
        totals = later.sum(axis=1)
        d = later * fading[: N - j] / totals[:, None]  # a row for each end of the arc
        remainders = 1 - (np.cumsum(d, axis=1) - d)
        scales = np.cumprod(H.diagonal()[j - 1 :])  # s_j/s_k, since h_{j,j} = s_j/s_{j+1}
        candidates = np.diff(scales[:, None] * (later @ remainders.T), axis=0, prepend=0)
        if not np.isfinite(candidates).all():
            return None
        column = H[j - 1 :, j - 1]
        shares = choose(candidates, column)
        if not np.abs(candidates @ shares - column).max() <= _GUESS_RADIUS:
            return None
        weights[j - 1, j:] = shares / totals
        C[j:, j - 1] = later @ (shares @ d)
    return weights


def _nearest_column(candidates: Array, column: Array) -> Array:
    """Return the share 1 for the candidate that is nearest to the column, and 0 for the others."""
    shares = np.zeros(len(column))
    shares[np.argmin(np.linalg.norm(candidates - column[:, None], axis=0))] = 1
    return shares


def _nearest_blend(candidates: Array, column: Array) -> Array:
    """Return the shares of the convex combination of the candidates that is nearest the column."""
    # The nonnegative x that minimises ‖misses·x‖² + (Σx − 1)² is a multiple of those shares.
    misses = candidates - column[:, None]
    system = np.vstack([misses, np.ones(len(column))])
    target = np.append(np.zeros(len(column)), 1)
    try:
        shares, _ = optimize.nnls(system, target)
    except RuntimeError:  # it did not converge
        return _nearest_column(candidates, column)
    return np.asarray(shares / shares.sum())


def _fitted(H: Array, gamma: float, guess: Array) -> Array:
    """Return the weights after a least-squares fit of those that are positive in the guess."""
    # Only the ratios within a node matter, so its largest weight stays as it is.
    weights: Array = guess / guess.max(axis=1, keepdims=True)
    free = (weights > 0) & (weights < 1)
    if not 0 < free.sum() * (len(H) + 1) <= _MOST_FIT_WORK:
        return weights
    lower_triangle = np.tril_indices(len(H))

    def misses(values: Array) -> Array:
        weights[free] = values
        return np.asarray((_matrix(weights, gamma) - H)[lower_triangle])

    fit = optimize.least_squares(
        misses, weights[free], bounds=(0, np.inf), gtol=None, ftol=1e-3, max_nfev=_MOST_FIT_STEPS
    )
    weights[free] = fit.x
    return weights


def _rounded(H: Array, gamma: float, weights: Array, bound: int) -> Nearby:
    """Return the method whose weights are integers up to `bound`, in about these ratios."""
    integers = np.zeros_like(weights)
    largest = np.arange(1, bound + 1)[:, None]
    for j, row in enumerate(weights):
        ends = np.flatnonzero(row)
        ratios = row[ends] / row.max()
        choices = np.round(largest * ratios)
        errors = np.abs(choices / largest - ratios).max(axis=1)
        integers[j, ends] = choices[np.argmin(errors)]
    mixed = [{int(k) + 1: int(row[k]) for k in np.flatnonzero(row)} for row in integers]
    return Nearby(mixed, _distance(H, gamma, integers))


def _distance(H: Array, gamma: float, weights: Array) -> float:
    return float(np.abs(_matrix(weights, gamma) - H).max(initial=0))


def _matrix(weights: Array, gamma: float) -> Array:
    """Return the float H of the method with these weights, which has a row for each j < N."""
    mixed = [{int(k) + 1: row[k] for k in np.flatnonzero(row)} for row in weights]
    return Construction(mixed, exact=False, gamma=gamma).matrix()
