"""All that touches PEPit: the operator class, the wrapper, the problem, and verification."""

import sys
from importlib import import_module
from importlib.util import find_spec

# CVXPY looks for the solver MPAX by importing JAX first, which is two thirds of the time that
# CVXPY takes to load. If MPAX is not installed, JAX is hidden from it for that moment.
if "jax" not in sys.modules and not find_spec("mpax"):
    sys.modules["jax"] = None  # type: ignore[assignment]
    try:
        import_module("cvxpy")
    finally:
        del sys.modules["jax"]
