"""Filtered complexes, their interpolants and their subdivisions."""
