"""The semidefinite program of an H and a class, and its solver. Arrays in, arrays out.

Nothing here knows the theory, which is what makes the program's value an independent witness.
"""
