"""The mathematics of optimal methods, as functions of plain numbers, matrices and dictionaries.

These are the formulas of Yoon and Grimmer's paper, and bounds under perturbation. Nothing here
knows of PEPit, files or printing.
"""

from pepit_hinv.theory.duality import dual_lambda_matrix, lambda_matrix
from pepit_hinv.theory.gluing import glue_certificates
from pepit_hinv.theory.least import least_worst_case
from pepit_hinv.theory.qfunctions import (
    certificates_from_q,
    h_from_q,
    is_invariant,
    q_from_diagram,
    q_functions,
)
from pepit_hinv.theory.robustness import linear_bound, sharp_bound

__all__ = [
    "certificates_from_q",
    "dual_lambda_matrix",
    "glue_certificates",
    "h_from_q",
    "is_invariant",
    "lambda_matrix",
    "least_worst_case",
    "linear_bound",
    "q_from_diagram",
    "q_functions",
    "sharp_bound",
]
