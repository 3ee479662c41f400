"""Layer 2: where complexes and their values come from."""
