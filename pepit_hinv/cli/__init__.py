"""The commands, one a file and named after it. There is no mathematics here."""
