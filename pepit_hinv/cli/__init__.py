"""Argument parsing and tables. There is no mathematics here."""
