"""The relative width and the time of proofs for random and extreme methods."""

from collections.abc import Iterator

import numpy as np
from measure import finish, random_arcs, target, timed

import pepit_hinv as ph


def cases(N: int, draws: int) -> Iterator[tuple[str, ph.Method]]:
    generator = np.random.default_rng(N)
    for alpha in ("1/20", "1", "1/3", "3/2", "1e-6"):
        yield "Krasnosel'skii–Mann", ph.km(N, alpha)
    for seed in range(draws):
        vertex = ph.vertex(random_arcs(N, seed))
        yield "dual of a crossing vertex", vertex.dual()
        yield "vertex rounded to 4 decimals", ph.Method(vertex.H.round(4))
        H = np.tril(generator.uniform(-1, 1, (N - 1, N - 1)))
        yield "random, entries in [−1, 1]", ph.Method(H)
        H = np.tril(generator.integers(-2, 7, (N - 1, N - 1))) / 8
        H[generator.choice(N - 1, N // 4, replace=False)] = 0
        yield "random, with repeated iterates", ph.Method(H)


def main() -> None:
    print("| N | methods | count | widest | slowest |")
    for N, draws in ((4, 5), (8, 10), (12, 10), (16, 10), (32, 3)):
        found: dict[str, list[tuple[float, float]]] = {}
        for kind, method in cases(N, draws):
            seconds, proof = timed(lambda method=method: ph.prove(method))
            found.setdefault(kind, []).append((float(proof.upper / proof.lower - 1), seconds))
        for kind, results in found.items():
            width, seconds = np.max(results, axis=0)
            print(f"| {N} | {kind} | {len(results)} | {width:.0e} | {seconds:.1f} s |", flush=True)
            target(width <= 1e-6, f"a width of 1e-6: {kind}, N={N}")
    finish()


if __name__ == "__main__":
    main()
