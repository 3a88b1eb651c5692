"""The ways to write a matrix in a file, one a module.

Each has `SUFFIXES`, by which a name is known to be a file's, and `read(source)`. That gives the
rows, or None for a file in another dialect, and raises `InputError` for a bad one in its own.
"""
