"""The named families, one a file, each with the recurrence that runs it without forming H.

A file's `FAMILIES` gives the function that makes the `Method` for each name.
"""
