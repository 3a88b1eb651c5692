"""Many vertices: enumeration in chunks, workers, and the store of results."""
