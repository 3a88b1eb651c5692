"""Plain data to text, and safe writing. These modules know nothing of `Method` or PEPit."""
