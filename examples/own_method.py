"""From a loop of one's own to a checked proof and a table to publish. It writes two files."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import pepit_hinv as ph


def anchored(N: int, shift: int = 3) -> ph.Method:
    """Return Halpern's iteration with the weight 1/(k + shift) on y_0. OHM has shift = 2."""

    def loop(T: Callable[[Any], Any], y0: Any) -> Any:
        y = y0
        for k in range(N - 1):
            beta = Fraction(1, k + shift)
            y = beta * y0 + (1 - beta) * T(y)
        return y

    return ph.trace(loop)


if __name__ == "__main__":
    ph.register("anchored", anchored)
    print(ph.verify("anchored:6").reason)

    ph.prove("anchored:6").save("anchored.proof.json")
    print(ph.check("anchored.proof.json"))

    table = ph.compare(["anchored:6", "anchored:6,shift=2", "dual-ohm:6", "km:6"])
    print(table[["method", "worst_case", "ratio", "rho", "better_than"]].to_string())
    Path("comparison.tex").write_text(ph.export(table, "latex"), encoding="utf-8")
