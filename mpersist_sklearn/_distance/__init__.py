"""Layer 4: the matching distance, from one line to a whole collection."""
