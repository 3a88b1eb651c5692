"""A user's file to rows of numbers."""
