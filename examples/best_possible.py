"""The README's picture: the worst case against N under a perturbation, from the closed forms."""

from matplotlib.figure import Figure

import pepit_hinv as ph

EPSILON = 0.01
SIZES = range(3, 65)


def worst_cases(family: str) -> list[float]:
    """Return an optimal family's worst case at each size, which is its sharp bound."""
    return [ph.theory.sharp_bound(N, ph.get_method(f"{family}:{N}").rho, EPSILON) for N in SIZES]


def main() -> None:
    least = [ph.theory.least_worst_case(N, epsilon=EPSILON) for N in SIZES]
    ax = Figure(figsize=(8, 2.9), layout="constrained").add_subplot()
    ax.loglog(SIZES, worst_cases("ohm"), "--", label="optimal Halpern (ohm)")
    ax.loglog(SIZES, worst_cases("dual-ohm"), "-.", label="its dual (dual-ohm)")
    ax.loglog(SIZES, least, "k-", label="the best possible (robust)")
    ax.loglog(SIZES, [4 / N**2 for N in SIZES], ":", color="0.5", label="4/N², the best at ε = 0")
    ax.set(xlabel="evaluations N", ylabel="worst case of ‖y − Ty‖²", ylim=(5e-3, 0.6))
    ax.set_xticks([4, 8, 16, 32, 64], labels=["4", "8", "16", "32", "64"])
    ax.set_xticks([], minor=True)
    ax.legend(title=f"at ε = {EPSILON}", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    ph.plots.save(ax, "best-possible.png")
    print(f"At N={SIZES[-1]} the least worst case is {least[-1]:.5f}. See best-possible.png.")


if __name__ == "__main__":
    main()
