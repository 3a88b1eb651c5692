"""MOSEK, which needs a licence."""

from importlib import import_module

from pepit_hinv.pep.solvers.base import Solver


def _licence_fault() -> str | None:
    mosek = import_module("mosek")
    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pton)
    except mosek.Error as error:
        detail = " ".join(str(error).split())[:120].rstrip(":.")
        return f"it has no valid licence ({detail})."
    return None


SOLVER = Solver(
    "MOSEK",
    limited=lambda count: {"mosek_params": {"MSK_IPAR_INTPNT_MAX_ITERATIONS": count}},
    fault=_licence_fault,
)
