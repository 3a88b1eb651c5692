"""The named families, one in each file, which run without forming H.

A file's `FAMILIES` maps each of its names to the function that makes the `Method`.
"""
