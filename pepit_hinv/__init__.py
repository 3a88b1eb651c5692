"""Optimal fixed-point methods for PEPit: build, verify, prove, compare and run them."""
