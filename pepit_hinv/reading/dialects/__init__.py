"""The ways to write a matrix in a file, one a module.

Each has `read(source)`, which gives the rows, or None for a file in another dialect. It raises
`InputError` for a bad file in its own.
"""
