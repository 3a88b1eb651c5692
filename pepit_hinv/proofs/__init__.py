"""Exact bounds on a worst case: making them, and a checker that needs no solver."""
