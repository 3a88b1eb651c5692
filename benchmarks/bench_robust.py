"""`robust` against `least_worst_case`, and that no other method is proved below it."""

import itertools

import numpy as np
from corpus import corpus
from measure import finish, target, timed

import pepit_hinv as ph

SIZES = (2, 4, 8, 16, 32, 64)
GAMMAS = (1, 0.99, 0.9)
EPSILONS = (1e-6, 1e-4, 1e-2, 1)
CLASSES = ((1, 1e-4), (1, 0.01), (0.9, 0.01), (0.99, 1))


def robust_attains_the_least() -> None:
    """Print, for each N, how far the proved bounds of `robust` are from the formula."""
    print("N    largest relative distance of a proved bound from least_worst_case")
    for N in SIZES:
        distances = []
        for gamma, epsilon in itertools.product(GAMMAS, EPSILONS):
            least = ph.theory.least_worst_case(N, gamma, epsilon)
            proof = ph.prove(ph.robust(N, epsilon, gamma), epsilon=epsilon)
            distances += [abs(float(bound) / least - 1) for bound in (proof.lower, proof.upper)]
        print(f"{N:<4} {max(distances):.1e}", flush=True)
        target(max(distances) <= 1e-6, f"robust at N={N} is within 1e-6 of the least")


def random_methods(gamma: float, epsilon: float) -> list[ph.Method]:
    """Seeded perturbations of the best H, from wild ones to some that are hardly worse."""
    generator = np.random.default_rng(0)
    return [
        ph.Method(
            ph.robust(N, epsilon, gamma).H + size * np.tril(generator.normal(size=(N - 1,) * 2))
        )
        for N in (2, 3, 5, 8)
        for size in (1, 0.1, 1e-2, 1e-3, 1e-4)
    ]


def nothing_is_below() -> None:
    """Print, for each class, the least proved upper bound of other methods over the formula."""
    print("γ     ε       methods  least upper bound, over least_worst_case, less 1")
    for gamma, epsilon in CLASSES:
        methods = [*random_methods(gamma, epsilon), *corpus(16).values()]
        excess = min(
            float(ph.prove(method, gamma, epsilon).upper)
            / ph.theory.least_worst_case(method.N, gamma, epsilon)
            - 1
            for method in methods
        )
        print(f"{gamma:<5} {epsilon:<7} {len(methods):<8} {excess:.1e}", flush=True)
        target(excess >= 0, f"no method is proved below the least at γ={gamma}, ε={epsilon}")


if __name__ == "__main__":
    seconds, _ = timed(lambda: ph.theory.least_worst_case(10**6, 1, 1e-9))
    print(f"least_worst_case at N=10^6: {1000 * seconds:.0f} ms")
    robust_attains_the_least()
    nothing_is_below()
    finish()
