"""All that touches PEPit: the operator class, the wrapper, the problem, and verification."""
