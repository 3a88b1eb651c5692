"""`snap` of vertices and of random mixtures that were rounded to four decimals."""

import random
from collections.abc import Callable

import numpy as np
from measure import finish, target, timed

import pepit_hinv as ph

DECIMALS = 4
LARGEST_VERTEX = 6
MIXTURE_SIZES = range(3, 13)
DRAWS = 10  # of each kind of mixture, at each N
CLOSE = 1e-3


def rounded(method: ph.Method) -> ph.Method:
    return ph.Method(method.H.round(DECIMALS), gamma=method.gamma)


def sparse_weights(N: int, generator: random.Random) -> list[dict[int, float]]:
    """Up to three arcs from each node, with weights from 1 to 9."""
    weights = []
    for j in range(1, N):
        ends = generator.sample(range(j + 1, N + 1), min(generator.randint(1, 3), N - j))
        weights.append({k: generator.randint(1, 9) for k in ends})
    return weights


def dense_weights(N: int, generator: random.Random) -> list[dict[int, float]]:
    """Every arc, with a uniform weight."""
    return [{k: generator.random() for k in range(j + 1, N + 1)} for j in range(1, N)]


def vertices(gamma: str) -> None:
    methods = [m for N in range(1, LARGEST_VERTEX + 1) for m in ph.vertices(N, gamma=gamma)]
    returned = 0
    for method in methods:
        snapped = ph.snap(rounded(method))
        if snapped is not None and snapped.H_exact == method.H_exact:
            returned += 1
    print(f"Vertices to N={LARGEST_VERTEX} at γ = {gamma}: {returned} of {len(methods)} come back")
    target(returned == len(methods), f"every vertex itself at γ = {gamma}")


def mixtures(kind: str, draw: Callable[[int, random.Random], list[dict[int, float]]]) -> None:
    generator = random.Random(0)
    distances, times = [], []
    for N in MIXTURE_SIZES:
        for _ in range(DRAWS):
            given = rounded(ph.mixture(draw(N, generator)))
            seconds, snapped = timed(lambda given=given: ph.snap(given))
            distances.append(np.inf if snapped is None else np.abs(snapped.H - given.H).max())
            times.append(seconds)
    share = np.mean(np.array(distances) <= CLOSE)
    print(
        f"{len(distances)} {kind} mixtures to N={MIXTURE_SIZES[-1]}: {share:.0%} within {CLOSE:g}; "
        f"distance: median {np.median(distances):.1e}, at most {max(distances):.1e}; "
        f"time: median {np.median(times):.2f} s, at most {max(times):.2f} s"
    )
    target(share >= 0.95, f"95% of the {kind} mixtures within {CLOSE:g}")


def main() -> None:
    vertices("1")
    vertices("9/10")
    mixtures("sparse", sparse_weights)
    mixtures("dense", dense_weights)
    finish()


if __name__ == "__main__":
    main()
