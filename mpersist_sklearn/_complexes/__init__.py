"""Layer 1: filtered complexes, their interpolants and their subdivisions."""
