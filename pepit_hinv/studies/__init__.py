"""Questions that take several solves or proofs, and their answers as text to publish."""
