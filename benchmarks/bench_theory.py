"""Time H and λ* at N=1024, in seconds and against one product of two such matrices."""

import numpy as np
from measure import finish, random_arcs, target, timed

import pepit_hinv as ph

N = 1024
FAMILIES = [f"ohm:{N}", f"dual-ohm:{N}", f"rdo:{N},period=33", f"fsdm:{N}"]
#: Up to this N, no diagram's exact H may be refused.
ALWAYS_EXACT_N = 48
#: The number of random diagrams whose exact H is tried, for each N.
DRAWS = {ALWAYS_EXACT_N: 300, 64: 20, 128: 20, N: 5}


def lyapunov_error(method: ph.Method) -> float:
    """Return the largest entry of P A + Aᵀ P − N E, relative to the largest entry of P."""
    P = -ph.theory.lambda_matrix(method.certificates).astype(float)
    A = np.eye(N) / 2
    A[1:, :-1] += np.cumsum(method.H, axis=0)
    error = P @ A + A.T @ P
    error[-1, -1] -= N
    return np.abs(error).max() / np.abs(P).max()


def report_floats(label: str, arcs: list[int], product_seconds: float) -> None:
    """Print one row of the table: the times for this vertex in floats, and their accuracy."""
    method = ph.vertex(arcs)
    matrix_seconds, H = timed(lambda: method.H)
    diagram_seconds, _ = timed(lambda: method.certificates)
    bare = ph.Method(H)
    bare_seconds, _ = timed(lambda: ph.Method(H).certificates)

    times = [matrix_seconds, diagram_seconds, bare_seconds]
    error = max(lyapunov_error(method), lyapunov_error(bare))
    cells = " | ".join(f"{seconds:.2f} s ({seconds / product_seconds:.0f}×)" for seconds in times)
    print(f"| {label} | {cells} | {error:.0e} |")
    target(max(times) <= 2 and error <= 1e-10, f"2 s and 1e-10 for {label}")


def time_exact_matrix(method: ph.Method) -> tuple[float, bool]:
    """Return the seconds until the exact H was built or refused, and whether it was built."""

    def attempt() -> bool:
        try:
            return method.H_exact is not None
        except ph.TooLargeError:
            return False

    return timed(attempt)


def report_exact(size: int, draws: int) -> None:
    """Print the times for the exact H of `draws` random diagrams with `size` nodes."""
    outcomes = [time_exact_matrix(ph.vertex(random_arcs(size, seed))) for seed in range(draws)]
    times = [seconds for seconds, _ in outcomes]
    refusals = [seconds for seconds, built in outcomes if not built]
    print(
        f"Exact H, {draws} random diagrams at N={size}: median {np.median(times):.2f} s, "
        f"at most {max(times):.1f} s; {len(refusals)} refused, "
        f"within {max(refusals, default=0):.2f} s"
    )
    if size <= ALWAYS_EXACT_N:
        target(not refusals, f"every exact H at N={size}")


def main() -> None:
    """Print every figure, and fail if a target is missed."""
    square = np.random.default_rng(0).random((N, N))
    product_seconds, _ = timed(lambda: square @ square, repeats=5)
    print(f"One matrix product: {product_seconds:.3f} s")
    print("| diagram | H | λ* | λ* from H | identity |")
    report_floats("random crossing", random_arcs(N), product_seconds)
    report_floats("k(j) = j + 2", [min(j + 2, N) for j in range(1, N)], product_seconds)
    for name in FAMILIES:
        report_floats(name, list(ph.get_method(name).diagram.arcs), product_seconds)

    slowest = max(time_exact_matrix(ph.get_method(name))[0] for name in FAMILIES)
    print(f"Exact H of a named family at N={N}: at most {slowest:.1f} s")
    for size, draws in DRAWS.items():
        report_exact(size, draws)
    finish()


if __name__ == "__main__":
    main()
