"""The objects in the sample pickles. Run under a release, this file writes that release's sample.

python tests/pickled.py tests/samples/pickle-NAME.pickle
"""

import itertools
import os
import pickle
import sys
import tempfile
from fractions import Fraction

import pepit_hinv as ph


class Tagged(ph.Method):
    """A user's subclass, with an attribute of its own."""

    def __init__(self, rows, tag):
        super().__init__(rows)
        self._tag = tag


def methods():
    found = {
        "ohm": ph.ohm(5),
        "long ohm": ph.ohm(10**6),
        "dual-ohm": ph.dual_ohm(5),
        "rdo": ph.rdo(7, period=4),
        "one node": ph.dual_ohm(1),
        "fsdm": ph.fsdm(6).renamed("mine"),
        "km": ph.km(4, "2/3"),
        "decimal km": ph.km(4, "0.1000000000000000000000001"),
        "vertex": ph.vertex([3, 4, 4]),
        "crossing dual": ph.vertex([3, 4, 4]).renamed("crossing").dual(),
        "exact": ph.Method([["1/2"], ["1/3", 2]], name="exact"),
        "floats": ph.Method([[0.1], [0.25, 0.7]]),
        "dual": ph.Method([["1/2"], ["1/3", 2]]).renamed("other").dual(),
        "mixture": ph.mixture([{2: 1, 3: Fraction(1, 2)}, {3: 1}]),
        "glued": ph.glue(ph.mixture([{2: 1, 3: 2}, {3: 1}]), "ohm:2"),
        "subclass": Tagged([["1/2"]], tag="first"),
    }
    if hasattr(ph.Method, "in_class"):
        found |= {
            "contraction": ph.fsdm(5, gamma="9/10"),
            "judged elsewhere": ph.ohm(4).in_class(0.9),
            "km in a class": ph.km(4, 0.3, gamma="1/2"),
            "rows in a class": ph.Method([[1]], gamma="1/2"),
        }
    if hasattr(ph, "robust"):
        found |= {
            "robust": ph.robust(4, epsilon=0.01),
            "halpern": ph.halpern(["1/2", "1/4"]).renamed(ph.plots.Math("$w_k$")),
            "mann": ph.mann([0.5, 0.6]),
            "with notes": ph.trace(lambda T, y: (y + T(y)) / 2 + 0 * T(T(y))),
        }
    for method in found.values():  # so that what they cache is pickled too
        if method.N < 10:
            _ = method.H, method.H_exact, method.rho, method.checkpoints
    return found


def results():
    proof = ph.prove("km:3")
    with tempfile.TemporaryDirectory() as folder:
        proof.save(os.path.join(folder, "proof.json"))
        checked = ph.check(os.path.join(folder, "proof.json"))
    run = ph.run("ohm:3", lambda y: -y, [3.0])
    _ = run.checkpoints
    found = {
        "proof": proof,
        "optimal proof": ph.prove("ohm:3"),
        "check": checked,
        "run": run,
        "step": list(itertools.islice(ph.iterate("ohm", lambda y: -y, [3.0]), 3))[-1],
        "report": ph.verify("ohm:3", checkpoints=True),
        "sweep": ph.sweep(3, jobs=1),
        "diagram": ph.Diagram([3, 4, 4]),
    }
    if hasattr(ph, "worst_case"):
        found["worst case"] = ph.worst_case("km:4")
        found["proof in a class"] = ph.prove("km:3", "9/10", "1/100")
    if hasattr(ph, "tune"):
        found["proof of a measure"] = ph.prove("km:3", measure="best")
        found["tuning"] = ph.tune(lambda alpha: ph.km(2, alpha), {"alpha": 0.4})
    return found


if __name__ == "__main__":
    import pickled  # so that `Tagged` is not pickled as a class of __main__

    # There is no table among them: pandas pickles those, and a sample would depend on its version.
    with open(sys.argv[1], "wb") as file:
        pickle.dump(pickled.methods() | pickled.results(), file)
