"""Methods at work on real operators."""
