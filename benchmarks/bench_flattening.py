"""The search for a worst case in few dimensions: our own steps against SciPy's `least_squares`."""

from unittest import mock

import numpy as np
from corpus import anchored
from measure import finish, target, timed
from scipy.optimize import least_squares

import pepit_hinv as ph
from pepit_hinv.sdp.program import Array, Program
from pepit_hinv.studies import flattening
from pepit_hinv.studies.repair import gradient_sizes


class SciPyRepair:
    """`Repair`, by SciPy's trust-region method with the exact Jacobian."""

    def __init__(self, program: Program, factor: Array, tight: Array) -> None:
        sizes = gradient_sizes(program, factor)
        self.program = Program(program.U / sizes[:, None], program.V, program.b / sizes, program.C)
        self.tight = tight

    def repaired(self, factor: Array) -> Array:
        program = self.program

        def violations(entries: Array) -> Array:
            slacks = program.slacks(entries.reshape(factor.shape))
            return np.where(self.tight, slacks, np.minimum(slacks, 0))

        def jacobian(entries: Array) -> Array:
            F = entries.reshape(factor.shape)
            U = program.U * (self.tight | (program.slacks(F) < 0))[:, None]
            V = program.V
            gradients = U[:, :, None] * (V @ F)[:, None] + V[:, :, None] * (U @ F)[:, None]
            return gradients.reshape(len(U), -1)

        stops = {"max_nfev": 100, "ftol": 1e-4, "xtol": 1e-15, "gtol": 1e-15}
        try:
            return least_squares(violations, factor.ravel(), jacobian, **stops).x.reshape(
                factor.shape
            )
        except np.linalg.LinAlgError:  # its SVD does not always converge
            return factor


def main() -> None:
    print("| method, at ε = 0.01 | ours | SciPy's | ratio |")
    for name, method in (("KM", ph.km(32)), ("Halpern, shift 3", anchored(32, 1, 3))):
        ours, found = timed(lambda method=method: ph.worst_case(method, epsilon=0.01))
        with mock.patch.object(flattening, "Repair", SciPyRepair):
            theirs, other = timed(lambda method=method: ph.worst_case(method, epsilon=0.01))
        cells = f"{ours:.2g} s, {found.dimension}-d | {theirs:.2g} s, {other.dimension}-d"
        print(f"| {name} | {cells} | {theirs / ours:.1f} |", flush=True)
        target(theirs >= 2 * ours, f"twice as fast as SciPy, which is why we keep ours: {name}")
    finish()


if __name__ == "__main__":
    main()
