"""Reducing cubical complexes by discrete Morse theory, without their whole matrices."""
