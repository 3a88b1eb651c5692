"""Proofs of the distance and of the best iterate on the corpus, against those of the residual."""

from corpus import corpus
from measure import finish, target, timed

import pepit_hinv as ph

CLASSES = [("1", "1/100"), ("9/10", "0")]


def proved(methods: list[ph.Method], gamma: str, epsilon: str, measure: str) -> tuple[float, float]:
    """Return the seconds that the proofs take together, and the largest relative width."""
    seconds, proofs = timed(lambda: [ph.prove(m, gamma, epsilon, measure=measure) for m in methods])
    return seconds, max(float(proof.upper / proof.lower - 1) for proof in proofs)


def main() -> None:
    ph.prove("km:3")  # imports are not timed
    print("| N | γ, ε | measure | seconds | over the residual's | widest |")
    for N in (16, 32):
        for gamma, epsilon in CLASSES:
            seconds = {}
            for measure in ("residual", "distance", "best"):
                methods = list(corpus(N).values())  # anew, so that nothing is cached
                seconds[measure], width = proved(methods, gamma, epsilon, measure)
                ratio = seconds[measure] / seconds["residual"]
                cells = f"{measure} | {seconds[measure]:.2g} | {ratio:.2f} | {width:.0e}"
                print(f"| {N} | {gamma}, {epsilon} | {cells} |", flush=True)
                target(width <= 1e-6, f"a width of 1e-6: {measure}, N={N}, ({gamma}, {epsilon})")
            both = seconds["distance"] + seconds["best"]
            where = f"N={N}, ({gamma}, {epsilon})"
            target(both <= 3 * seconds["residual"], f"both in 3 times the residual's time: {where}")
    finish()


if __name__ == "__main__":
    main()
