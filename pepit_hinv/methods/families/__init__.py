"""The named families, one a file, each with the recurrence that runs it without forming H."""
