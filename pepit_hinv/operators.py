"""The public names of the experiments' operators."""

from pepit_hinv.running.operators import contraction, hashed_perturbation, signed_shift

__all__ = ["contraction", "hashed_perturbation", "signed_shift"]
