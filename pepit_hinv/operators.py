"""Operators to try a method on: those of the paper's experiments."""

from pepit_hinv.running.operators import contraction, hashed_perturbation, signed_shift

__all__ = ["contraction", "hashed_perturbation", "signed_shift"]
