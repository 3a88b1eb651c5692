"""The named families, one a file, which run without forming H.

A file's `FAMILIES` gives the function that makes the `Method` for each name.
"""
