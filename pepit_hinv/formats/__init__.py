"""Text in and out. These modules work on plain data, and know nothing of `Method` or PEPit."""
