"""The gradient of the worst case, and the search for the best member of a family."""
