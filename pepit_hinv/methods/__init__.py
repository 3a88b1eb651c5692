"""Methods: any H, the vertices, the named families, and how each is named, traced and run."""
